import { RateLimiterMemory } from 'rate-limiter-flexible';
import { sha256 } from '../platform/hash.js';
import type { Redis } from '../storage/redis/connection.js';

/** `warn` comes once in a window, for the first attempt past the limit. */
export type Allowance = 'allowed' | 'warn' | 'refused';

const WINDOW_SECONDS = 60;
const COUNT = `local n = redis.call('INCR', KEYS[1]) if n == 1 then redis.call('EXPIRE', KEYS[1], ARGV[1]) end return n`;

/** So many a minute for each subject. It counts in Redis and in memory, and the higher count decides. */
export class RateLimit {
  readonly #redis: Redis;
  readonly #name: string;
  readonly #perMinute: number;
  readonly #local: RateLimiterMemory;

  /** 0 is no limit. */
  constructor(redis: Redis, name: string, perMinute: number) {
    this.#redis = redis;
    this.#name = name;
    this.#perMinute = perMinute;
    this.#local = new RateLimiterMemory({ points: perMinute, duration: WINDOW_SECONDS });
  }

  async take(subject: string): Promise<Allowance> {
    if (this.#perMinute === 0) return 'allowed';
    const key = `${this.#redis.prefix}limit:${sha256(this.#name, subject)}`;
    const [own, shared = 0] = await Promise.all([
      this.#local.penalty(subject),
      this.#redis.attempt<number>(['EVAL', COUNT, '1', key, String(WINDOW_SECONDS)]),
    ]);
    const over = Math.max(own.consumedPoints, shared) - this.#perMinute;
    return over <= 0 ? 'allowed' : over === 1 ? 'warn' : 'refused';
  }
}
