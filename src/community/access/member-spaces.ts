import { z } from 'zod';
import { covers, sameSpaces } from '../../knowledge/spaces/names.js';
import { DAY } from '../../platform/time.js';
import { defineKind, NOTE } from '../../state/kind.js';
import type { Notes } from '../../state/notes.js';
import type { Store } from '../../state/store.js';
import type { ChatSpaces } from './chat-spaces.js';

const CHOICES = defineKind({
  ...NOTE,
  name: 'Which spaces a member of several groups chose to ask about in private, with a hash of their id.',
  key: 'member-choice',
  schema: z.array(z.string()),
  scope: 'bot',
  retention: 365 * DAY,
});

/** What someone sees in private. */
export interface MemberView {
  /** The spaces of all their groups, beginning with the chosen ones. */
  spaces: string[];
  /** The spaces of each of their groups and topics, but for those that another covers. Two leave room for doubt. */
  products: string[][];
  /** One of the products, or all the spaces. */
  chosen: string[] | undefined;
}

/** The spaces that a member's groups give them in private, and which of those they chose to ask about. */
export class MemberSpaces {
  readonly #chatSpaces: ChatSpaces;
  readonly #choices: Notes<string[]>;

  constructor(chatSpaces: ChatSpaces, store: Store) {
    this.#chatSpaces = chatSpaces;
    this.#choices = store.notes(CHOICES);
  }

  /** Whoever is in a forum can ask in each of its topics, and so has their spaces too. */
  async viewOf(user: number, groups: readonly number[]): Promise<MemberView> {
    const all = this.#chatSpaces.within(groups).map(({ spaces }) => spaces);
    const products = all.filter(
      (spaces, at) =>
        all.findIndex((other) => sameSpaces(other, spaces)) === at &&
        !all.some((other) => other.length > spaces.length && covers(other, spaces)),
    );
    const spaces = [...new Set(products.flat())];
    const choice = products.length > 1 ? await this.#choices.get(String(user)) : undefined;
    const chosen = choice && [...products, spaces].find((offered) => covers(offered, choice));
    return { spaces: [...new Set([...(chosen ?? []), ...spaces])], products, chosen };
  }

  /** A choice only narrows what the member's groups give them. */
  choose(user: number, spaces: string[]): Promise<void> {
    return this.#choices.set(String(user), spaces);
  }
}
