import { sees } from '../../knowledge/scope.js';
import type { AccessList } from './access-list.js';
import type { ChatSpaces } from './chat-spaces.js';
import type { ChatPlace } from './spaces-file.js';

/** Where a question was asked. */
export interface Origin {
  place: ChatPlace;
  spaces?: readonly string[] | undefined;
}

/** Where a support chat is a topic, the rest of its forum is an ordinary group. */
export const covers = (support: ChatPlace, { chat, topic }: ChatPlace): boolean =>
  support.chat === chat && (support.topic === undefined || support.topic === topic);

const placeOf = ({ chat, topic }: ChatPlace): ChatPlace => ({ chat, topic });

/** The general support chat and those of the spaces, and what each may be shown. */
export class SupportChats {
  readonly #access: AccessList;
  readonly #chatSpaces: ChatSpaces;

  constructor(access: AccessList, chatSpaces: ChatSpaces) {
    this.#access = access;
    this.#chatSpaces = chatSpaces;
  }

  all(): ChatPlace[] {
    return [...this.#general(), ...[...this.#chatSpaces.supportChats().values()].map(placeOf)];
  }

  /** The spaces whose support chat a place is. */
  supportedAt(place: ChatPlace): string[] {
    return [...this.#chatSpaces.supportChats()].flatMap(([space, own]) => (covers(own, place) ? space : []));
  }

  /** The spaces whose tickets, notices and lists a group or topic may be shown: its own, and those that it supports. */
  shownAt(place: ChatPlace): string[] {
    return [...new Set([...this.#chatSpaces.of(place), ...this.supportedAt(place)])];
  }

  /** Whether a place may be shown all that an answer in these spaces may have drawn on. */
  seesAll(place: ChatPlace, spaces: readonly string[] = []): boolean {
    const shown = this.shownAt(place);
    return spaces.every((space) => shown.includes(space));
  }

  /**
   * The support chat for a question, or undefined when only the admins may read it. A group's questions belong to its
   * first space, as what it teaches does. One from a private chat may be about any of the asker's.
   */
  forQuestion({ place, spaces = [] }: Origin): ChatPlace | undefined {
    const home = place.chat < 0 ? this.#ownOf(spaces.slice(0, 1))[0] : undefined;
    return home ?? [...this.#ownOf(spaces), ...this.#general()].find((one) => this.seesAll(one, spaces));
  }

  /** The support chats that may hear of a source or a curated answer which is in these spaces, the nearest first. */
  forKnowledge(spaces: readonly string[]): ChatPlace[] {
    if (spaces.length === 0) return this.#general();
    const general = this.#general().filter((place) => sees({ spaces: this.shownAt(place) }, spaces));
    return [...this.#ownOf(spaces), ...general];
  }

  #ownOf(spaces: readonly string[]): ChatPlace[] {
    const own = this.#chatSpaces.supportChats();
    return spaces.flatMap((space) => own.get(space) ?? []).map(placeOf);
  }

  #general(): ChatPlace[] {
    const general = this.#access.supportChat();
    return general ? [placeOf(general)] : [];
  }
}
