import { z } from 'zod';
import type { Clearable } from '../cache/clearing.js';
import { parseJson } from '../platform/json.js';
import { DAY } from '../platform/time.js';
import type { Redis } from '../storage/redis/connection.js';

const matchSchema = z.object({ question: z.string(), matched: z.string(), at: z.number() });

export type RecentMatch = z.infer<typeof matchSchema>;

const KEPT = 50;
const KEPT_MS = 7 * DAY;

/** KEYS: the list, oldest last. ARGV: the time before which pairs go. */
const FORGET = `
while true do
  local oldest = redis.call('LINDEX', KEYS[1], -1)
  if not oldest or cjson.decode(oldest).at > tonumber(ARGV[1]) then return 0 end
  redis.call('RPOP', KEYS[1])
end`;

/** The latest paraphrase hits of a bot's replicas, for an operator to look over. */
export class RecentMatches implements Clearable {
  readonly #redis: Redis;
  #own: RecentMatch[] = [];

  constructor(redis: Redis) {
    this.#redis = redis;
  }

  get #key(): string {
    return `${this.#redis.botPrefix}recent-matches`;
  }

  add(question: string, matched: string): void {
    if (this.#own.some((match) => match.question === question && match.matched === matched)) return;
    const match = { question, matched, at: Date.now() };
    this.#own = [match, ...this.#own.slice(0, KEPT - 1)];
    const commands = [
      ['LPUSH', this.#key, JSON.stringify(match)],
      ['LTRIM', this.#key, '0', String(KEPT - 1)],
      ['PEXPIRE', this.#key, String(KEPT_MS)],
    ];
    this.#redis.later(Promise.all(commands.map((command) => this.#redis.attempt(command))));
  }

  /** Newest first. */
  async list(): Promise<RecentMatch[]> {
    const shared = (await this.#redis.attempt<string[]>(['LRANGE', this.#key, '0', '-1'])) ?? [];
    const all = [...this.#own, ...shared.flatMap((json) => parseJson(matchSchema, json) ?? [])];
    return [...new Map(all.map((match) => [match.question, match])).values()]
      .filter(({ at }) => at > Date.now() - KEPT_MS)
      .sort((a, b) => b.at - a.at)
      .slice(0, KEPT);
  }

  /** Each new pair renews the whole list's expiry in Redis, so old pairs never expire by themselves. */
  async forgetExpired(): Promise<void> {
    const before = Date.now() - KEPT_MS;
    this.#own = this.#own.filter(({ at }) => at > before);
    await this.#redis.attempt(['EVAL', FORGET, '1', this.#key, String(before)]);
  }

  clearLocal(): void {
    this.#own = [];
  }

  async clearShared(): Promise<void> {
    await this.#redis.call(['UNLINK', this.#key]);
  }
}
