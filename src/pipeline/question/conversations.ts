import { z } from 'zod';
import { SECOND } from '../../platform/time.js';
import { Notes, type NoteStores } from '../../storage/notes.js';

const turnSchema = z.object({ question: z.string(), answer: z.string() });
export type Turn = z.infer<typeof turnSchema>;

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

  constructor(stores: NoteStores, ttlSeconds: number) {
    this.#notes = new Notes(stores, 'conversation', z.array(turnSchema), ttlSeconds * SECOND);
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
