import { z } from 'zod';
import type { Scope } from '../../knowledge/scope.js';
import { SECOND } from '../../platform/time.js';
import { defineKind, NOTE } from '../../state/kind.js';
import type { Notes } from '../../state/notes.js';
import type { Store } from '../../state/store.js';
import { recentTurns, turnSchema, type Turn } from '../answer/turns.js';

export const CONVERSATIONS = defineKind({
  ...NOTE,
  name: "A conversation's last eight turns, with a hash of the chat and user.",
  key: 'conversation',
  schema: z.array(turnSchema.extend({ audience: z.string().optional() })),
  scope: 'bot',
  retention: { setting: 'REDIS_TTL_CONVERSATION', ms: (set) => set.redisTtlConversation * SECOND },
});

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
