import type { Spaces } from '../../knowledge/spaces/spaces.js';
import type { AccessList } from './access-list.js';
import type { AssignedPlace, ChatSpaces, NamedPlace } from './chat-spaces.js';
import type { ChatPlace } from './spaces-file.js';

export const isSamePlace = (a: ChatPlace, b: ChatPlace): boolean => a.chat === b.chat && a.topic === b.topic;

/** The changes that an admin makes to spaces and that touch the chats too. */
export class SpaceSetup {
  readonly #spaces: Spaces;
  readonly #chatSpaces: ChatSpaces;
  readonly #access: AccessList;

  constructor(spaces: Spaces, chatSpaces: ChatSpaces, access: AccessList) {
    this.#spaces = spaces;
    this.#chatSpaces = chatSpaces;
    this.#access = access;
  }

  /** The groups and topics that the bot knows by a choice or a setting, in an order that no choice changes. */
  places(): NamedPlace[] {
    const groups = new Map(this.#access.groups().map(({ id, name }) => [id, name]));
    const known: (NamedPlace | undefined)[] = [
      ...[...groups.keys()].map((chat) => ({ chat })),
      ...this.#chatSpaces.list(),
      this.#access.supportChat(),
      ...this.#spaces.names().map((space) => this.#chatSpaces.supportChat(space)),
    ];
    return known
      .flatMap((one) =>
        one && one.chat < 0
          ? { chat: one.chat, topic: one.topic, name: groups.get(one.chat) ?? one.name }
          : [],
      )
      .sort((a, b) => b.chat - a.chat || (a.topic ?? 0) - (b.topic ?? 0))
      .filter((place, at, all) => at === 0 || !isSamePlace(place, all[at - 1]!));
  }

  /** What a place was given itself, without what a topic has from its group. */
  given(place: ChatPlace): Pick<AssignedPlace, 'spaces' | 'fixed'> {
    return (
      this.#chatSpaces.within([place.chat]).find(({ topic }) => topic === place.topic) ?? {
        spaces: [],
        fixed: [],
      }
    );
  }

  /** Giving a group a space allows it, and it stays allowed when it has none again. */
  async give(place: NamedPlace, spaces: readonly string[]): Promise<void> {
    await this.#chatSpaces.assign(place, spaces);
    if (spaces.length > 0) await this.#access.allowGroup({ id: place.chat, name: place.name });
  }

  /** False when spaces.yaml names it. A later space of the same name does not inherit its chats. */
  async delete(space: string): Promise<boolean> {
    if (this.#spaces.isInFile(space)) return false;
    for (const place of this.#chatSpaces.list().filter(({ spaces }) => spaces.includes(space))) {
      const others = place.spaces.filter((one) => one !== space && !place.fixed.includes(one));
      await this.#chatSpaces.assign(place, others);
    }
    await this.#chatSpaces.setSupportChat(space, undefined);
    return this.#spaces.delete(space);
  }
}
