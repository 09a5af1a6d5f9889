import { z } from 'zod';
import type { Clearable } from '../cache/clearing.js';
import { parseJson } from '../platform/json.js';
import { DAY } from '../platform/time.js';
import type { Redis } from '../storage/redis/connection.js';

const matchSchema = z.object({ question: z.string(), matched: z.string(), at: z.number() });

export type RecentMatch = z.infer<typeof matchSchema>;

const KEPT = 50;

/** The latest paraphrase hits of all replicas, for an operator to look over. */
export class RecentMatches implements Clearable {
  readonly #redis: Redis;
  readonly #key: string;
  #own: RecentMatch[] = [];

  constructor(redis: Redis) {
    this.#redis = redis;
    this.#key = `${redis.prefix}recent-matches`;
  }

  add(question: string, matched: string): void {
    if (this.#own.some((match) => match.question === question && match.matched === matched)) return;
    const match = { question, matched, at: Date.now() };
    this.#own = [match, ...this.#own.slice(0, KEPT - 1)];
    const commands = [
      ['LPUSH', this.#key, JSON.stringify(match)],
      ['LTRIM', this.#key, '0', String(KEPT - 1)],
      ['PEXPIRE', this.#key, String(7 * DAY)],
    ];
    this.#redis.later(Promise.all(commands.map((command) => this.#redis.attempt(command))));
  }

  /** Newest first. */
  async list(): Promise<RecentMatch[]> {
    const shared = (await this.#redis.attempt<string[]>(['LRANGE', this.#key, '0', '-1'])) ?? [];
    const all = [...this.#own, ...shared.flatMap((json) => parseJson(matchSchema, json) ?? [])];
    return [...new Map(all.map((match) => [match.question, match])).values()]
      .sort((a, b) => b.at - a.at)
      .slice(0, KEPT);
  }

  clearLocal(): void {
    this.#own = [];
  }

  async clearShared(): Promise<void> {
    await this.#redis.call(['UNLINK', this.#key]);
  }
}
