import { sees } from '../../knowledge/scope.js';
import { covers } from '../../knowledge/spaces/names.js';
import type { AccessList } from './access-list.js';
import type { ChatSpaces } from './chat-spaces.js';
import type { ChatPlace } from './spaces-file.js';

/** Where a question was asked. */
export interface Origin {
  place: ChatPlace;
  spaces?: readonly string[] | undefined;
}

/** Where a support chat is a topic, the rest of its forum is an ordinary group. */
export const contains = (support: ChatPlace, { chat, topic }: ChatPlace): boolean =>
  support.chat === chat && (support.topic === undefined || support.topic === topic);

/**
 * The space that a question belongs to, as a list of one or none. That is a group's first. Undefined for a private
 * chat with several, where it may be about any of them.
 */
export const homeOf = ({ place, spaces = [] }: Origin): string[] | undefined =>
  place.chat < 0 || spaces.length < 2 ? spaces.slice(0, 1) : undefined;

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
    return [...this.#chatSpaces.supportChats()].flatMap(([space, own]) =>
      contains(own, place) ? space : [],
    );
  }

  /** The spaces whose tickets, notices and lists a group or topic may be shown: its own, and those that it supports. */
  shownAt(place: ChatPlace): string[] {
    return [...new Set([...this.#chatSpaces.of(place), ...this.supportedAt(place)])];
  }

  /** Whether a place may be shown all that an answer in these spaces may have drawn on. */
  seesAll(place: ChatPlace, spaces: readonly string[] = []): boolean {
    return covers(this.shownAt(place), spaces);
  }

  /** The space that a group or topic teaches into, as `homeOf` gives it. A support chat may have none of its own. */
  teachesInto(place: ChatPlace): string[] | undefined {
    const [own, supported] = [this.#chatSpaces.of(place), this.supportedAt(place)];
    return own.length > 0 ? own.slice(0, 1) : supported.length < 2 ? supported : undefined;
  }

  /**
   * The support chat for a question, or undefined when only the admins may read it. It must see all the asker's spaces,
   * since a rewritten follow-up or a chosen button may repeat any of them.
   */
  forQuestion({ spaces = [] }: Origin): ChatPlace | undefined {
    return [...this.#ownOf(spaces), ...this.#general()].find((one) => this.seesAll(one, spaces));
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
