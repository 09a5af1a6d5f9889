import { z } from 'zod';
import { ANSWER_KINDS } from './kinds.js';

const givenSchema = z.object({
  /** Names the answer in votes. */
  id: z.string(),
  kind: z.enum(ANSWER_KINDS),
  /** The question's. */
  hash: z.string(),
  matched: z.object({ text: z.string(), hash: z.string() }).optional(),
  personal: z.boolean().optional(),
  /** The paths that it cites, by which `erase` finds it. */
  pages: z.array(z.string()).optional(),
  /** It was given to someone else than who goes on from it. */
  toAnother: z.boolean().optional(),
});

export const turnSchema = z.object({
  /** It stands alone. */
  question: z.string(),
  answer: z.string(),
  /** How it goes on from the turn before. `choice` answers the bot's own question. Missing for a new matter. */
  continues: z.enum(['problem', 'correction', 'wrong', 'human', 'choice']).optional(),
  /** The member's own words, where it goes on from another turn. */
  said: z.string().optional(),
  /** Missing where the documents were not asked. */
  given: givenSchema.optional(),
});

export type Given = z.infer<typeof givenSchema>;
export type Turn = z.infer<typeof turnSchema>;

/** Enough for a question, its clarification and every round of troubleshooting. */
const KEPT = { turns: 8, characters: 2000 };

export function recentTurns(history: readonly Turn[], { turns, characters } = KEPT): Turn[] {
  const cut = (text: string) => text.slice(0, characters).toWellFormed();
  return history.slice(-turns).map(({ question, answer, continues, said, given }) => ({
    question: cut(question),
    answer: cut(answer),
    ...(continues && { continues, said: cut(said ?? '') }),
    ...(given && { given }),
  }));
}

export const asksBack = (turn: Turn | undefined): boolean => turn?.given?.kind === 'clarify';
