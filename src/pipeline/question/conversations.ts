import { z } from 'zod';
import type { Scope } from '../../knowledge/scope.js';
import { SECOND } from '../../platform/time.js';
import { defineKind, NOTE } from '../../state/kind.js';
import type { Notes } from '../../state/notes.js';
import type { Store } from '../../state/store.js';
import { ANSWER_KINDS } from '../answer/answer.js';

const givenSchema = z.object({
  /** Names the answer in votes. */
  id: z.string(),
  kind: z.enum(ANSWER_KINDS),
  /** The question's. */
  hash: z.string(),
  matched: z.object({ text: z.string(), hash: z.string() }).optional(),
  personal: z.boolean().optional(),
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

export const CONVERSATIONS = defineKind({
  ...NOTE,
  name: "A conversation's last eight turns, with a hash of the chat and user.",
  key: 'conversation',
  schema: z.array(turnSchema.extend({ audience: z.string().optional() })),
  scope: 'bot',
  retention: { setting: 'REDIS_TTL_CONVERSATION', ms: (set) => set.redisTtlConversation * SECOND },
});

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

/** The last few turns of each conversation. */
export class Conversations {
  readonly #notes: Notes<z.infer<typeof CONVERSATIONS.schema>>;

  constructor(store: Store) {
    this.#notes = store.notes(CONVERSATIONS);
  }

  /** Turns that were had in another scope are left out, since their answers may hold what this one must not see. */
  async history(chat: string, { audiences: [own] }: Scope): Promise<Turn[]> {
    return recentTurns(((await this.#notes.get(chat)) ?? []).filter(({ audience = '' }) => audience === own));
  }

  keep(chat: string, turns: readonly Turn[], { audiences: [own] }: Scope): Promise<void> {
    return this.#notes.set(
      chat,
      recentTurns(turns).map((turn) => ({ ...turn, audience: own || undefined })),
    );
  }

  /**
   * Writes an empty history instead of deleting. If Redis is down now, its older copy then cannot bring the turns
   * back.
   */
  reset(chat: string): Promise<void> {
    return this.#notes.set(chat, []);
  }
}
