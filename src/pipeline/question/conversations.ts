import { z } from 'zod';
import { SECOND } from '../../platform/time.js';
import { defineKind, NOTE } from '../../state/kind.js';
import type { Notes } from '../../state/notes.js';
import type { Store } from '../../state/store.js';

const turnSchema = z.object({ question: z.string(), answer: z.string() });
export type Turn = z.infer<typeof turnSchema>;

export const CONVERSATIONS = defineKind({
  ...NOTE,
  name: "A conversation's last three turns, with a hash of the chat and user.",
  key: 'conversation',
  schema: z.array(turnSchema),
  scope: 'bot',
  retention: { setting: 'REDIS_TTL_CONVERSATION', ms: (set) => set.redisTtlConversation * SECOND },
});

const TURNS = 3;
/** Enough to resolve "it" and "the second one"; more would only cost tokens. */
const CHARACTERS = 600;

export const recentTurns = (turns: readonly Turn[]): Turn[] =>
  turns.slice(-TURNS).map(({ question, answer }) => ({
    question: question.slice(0, CHARACTERS).toWellFormed(),
    answer: answer.slice(0, CHARACTERS).toWellFormed(),
  }));

/** The last few turns of each conversation. */
export class Conversations {
  readonly #notes: Notes<Turn[]>;

  constructor(store: Store) {
    this.#notes = store.notes(CONVERSATIONS);
  }

  async history(chat: string): Promise<Turn[]> {
    return (await this.#notes.get(chat)) ?? [];
  }

  keep(chat: string, turns: readonly Turn[]): Promise<void> {
    return this.#notes.set(chat, recentTurns(turns));
  }

  /**
   * Writes an empty history instead of deleting. If Redis is down now, its older copy then cannot bring the turns
   * back.
   */
  reset(chat: string): Promise<void> {
    return this.keep(chat, []);
  }
}
