import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import type { Clearable } from '../cache/clearing.js';
import { spacesField, type SpaceFilter } from '../knowledge/spaces/filter.js';
import { sha256 } from '../platform/hash.js';
import { DAY } from '../platform/time.js';
import { defineKind } from '../state/kind.js';
import type { EntryLog } from '../state/log.js';
import type { Store } from '../state/store.js';

const matchSchema = z.object({
  question: z.string(),
  matched: z.string(),
  at: z.number(),
  /** Those that it was asked in, if any. */
  spaces: z.array(z.string()).optional(),
});

export type RecentMatch = z.infer<typeof matchSchema>;

/** The same question in other spaces is another one. */
const askingOf = ({ question, spaces = [] }: Pick<RecentMatch, 'question' | 'spaces'>) => [
  question,
  ...spaces.toSorted(),
];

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
    columnsOf: (match) => ({ id: sha256(...askingOf(match), match.at), at: match.at }),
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

  async add(question: string, matched: string, spaces: readonly string[]): Promise<void> {
    const match = { question, matched, at: Date.now(), ...spacesField(spaces) };
    const key = askingOf(match).join('\0');
    if (this.#added.peek(key) === matched) return;
    this.#added.set(key, matched);
    this.#log.add(() => match);
    await this.#log.flush();
  }

  /** Newest first. */
  async list(filter?: SpaceFilter): Promise<RecentMatch[]> {
    await this.#log.exchange();
    const matches = this.#log.all().filter(({ spaces = [] }) => filter?.(spaces) ?? true);
    const latest = new Map(matches.map((match) => [askingOf(match).join('\0'), match]));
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
