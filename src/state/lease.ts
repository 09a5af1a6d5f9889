import type { Redis } from '../storage/redis/connection.js';

/** `unshared`: Redis is off or did not answer, so the caller decides alone. */
export type Acquired = { kind: 'won' } | { kind: 'lost'; holder: string } | { kind: 'unshared' };

/** ARGV: the owner, the TTL. Gives the holder, or 1 when there was none. */
const ACQUIRE = `return redis.call('SET', KEYS[1], ARGV[1], 'NX', 'PX', ARGV[2]) and 1 or redis.call('GET', KEYS[1])`;
/** ARGV: the owner, the TTL. */
const EXTEND = `if redis.call('GET', KEYS[1]) == ARGV[1] then return redis.call('PEXPIRE', KEYS[1], ARGV[2]) end`;

/** Lets one process at a time have a name, which is a key in Redis. Ask it before any local write. */
export class Leases {
  readonly #redis: Redis;

  constructor(redis: Redis) {
    this.#redis = redis;
  }

  async acquire(name: string, owner: string, ttlMs: number): Promise<Acquired> {
    const holder = await this.#redis.attempt<1 | string>(['EVAL', ACQUIRE, '1', name, owner, String(ttlMs)]);
    if (holder === undefined) return { kind: 'unshared' };
    return holder === 1 ? { kind: 'won' } : { kind: 'lost', holder };
  }

  /** Does nothing once the lease has passed to another owner. */
  async renew(name: string, owner: string, ttlMs: number): Promise<void> {
    await this.#redis.attempt(['EVAL', EXTEND, '1', name, owner, String(ttlMs)]);
  }

  /** Takes the name whoever has it, for work that is under way or done, and that Redis may not have heard of. */
  async hold(name: string, owner: string, ttlMs: number): Promise<void> {
    await this.#redis.attempt(['SET', name, owner, 'PX', String(Math.max(1, Math.round(ttlMs)))]);
  }

  release(name: string, owner: string): Promise<void> {
    return this.renew(name, owner, 0);
  }
}
