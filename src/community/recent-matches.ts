import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import type { Clearable } from '../cache/clearing.js';
import { sha256 } from '../platform/hash.js';
import { DAY } from '../platform/time.js';
import { defineKind } from '../state/kind.js';
import type { EntryLog } from '../state/log.js';
import type { Store } from '../state/store.js';

const matchSchema = z.object({ question: z.string(), matched: z.string(), at: z.number() });

export type RecentMatch = z.infer<typeof matchSchema>;

const KEPT = 50;
const KEPT_MS = 7 * DAY;

export const RECENT_MATCHES = defineKind({
  name: 'Recent pairs of paraphrases, with no id.',
  shape: 'log',
  schema: matchSchema,
  key: 'recent-matches',
  layout: {
    limit: KEPT,
    inRedis: 'list',
    columnsOf: (match) => ({ id: sha256(match.question, match.at), at: match.at }),
  },
  scope: 'bot',
  sharing: 'on-read',
  retention: KEPT_MS,
  backup: false,
});

/** The latest paraphrase hits of a bot's replicas, for an operator to look over. */
export class RecentMatches implements Clearable {
  readonly #log: EntryLog<RecentMatch>;
  /** From a question to its match, so that a popular pair does not push the others out. */
  readonly #added = new LRUCache<string, string>({ max: KEPT, ttl: KEPT_MS });

  constructor(store: Store) {
    this.#log = store.log(RECENT_MATCHES);
  }

  async add(question: string, matched: string): Promise<void> {
    if (this.#added.peek(question) === matched) return;
    this.#added.set(question, matched);
    const at = Date.now();
    this.#log.add(() => ({ question, matched, at }));
    await this.#log.flush();
  }

  /** Newest first. */
  async list(): Promise<RecentMatch[]> {
    await this.#log.exchange();
    const latest = new Map(this.#log.all().map((match) => [match.question, match]));
    return [...latest.values()].sort((a, b) => b.at - a.at);
  }

  clearLocal(): void {
    this.#added.clear();
    void this.#log.clearLocal();
  }

  clearShared(): Promise<void> {
    return this.#log.clearShared();
  }
}
