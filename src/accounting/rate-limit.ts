import { LRUCache } from 'lru-cache';
import { sha256 } from '../platform/hash.js';
import { MINUTE } from '../platform/time.js';
import type { Redis } from '../storage/redis/connection.js';

/** `warn` comes once in a window, for the first attempt past the limit. */
export type Allowance = 'allowed' | 'warn' | 'refused';

export interface Attempt {
  /** When it was made, which for a backlog is long before it is counted. */
  at?: number;
  /** An attempt that is counted again under the same id, as after a restart, gets the same allowance. */
  id?: string;
}

/** A minute that begins with a subject's first attempt. It is stored under the clock's minute in which it begins. */
interface Window {
  start: number;
  count: number;
  places: Map<string, number>;
}

const KEPT_MS = 3 * MINUTE;

/** The same steps as `#countLocally`. KEYS: the windows of the minute before and of this one. ARGV: time, id, limit. */
const COUNT = `
local start = redis.call('HGET', KEYS[1], 'start')
local key = start and tonumber(ARGV[1]) < start + ${MINUTE} and KEYS[1] or KEYS[2]
local place = ARGV[2] ~= '' and redis.call('HGET', key, 'id:' .. ARGV[2])
if place then return tonumber(place) end
place = redis.call('HINCRBY', key, 'count', 1)
if place == 1 then
  redis.call('HSET', key, 'start', ARGV[1])
  redis.call('PEXPIRE', key, ${KEPT_MS})
end
if ARGV[2] ~= '' and place <= ARGV[3] + 1 then redis.call('HSET', key, 'id:' .. ARGV[2], place) end
return place`;

/** Limits each subject's attempts in a minute. It counts in Redis and in memory, and the higher count decides. */
export class RateLimit {
  readonly #redis: Redis;
  readonly #name: string;
  readonly #perMinute: number;
  readonly #windows = new LRUCache<string, Window>({ max: 20_000, ttl: KEPT_MS });

  /** 0 is no limit. */
  constructor(redis: Redis, name: string, perMinute: number) {
    this.#redis = redis;
    this.#name = name;
    this.#perMinute = perMinute;
  }

  async take(subject: string, { at = Date.now(), id = '' }: Attempt = {}): Promise<Allowance> {
    if (this.#perMinute === 0) return 'allowed';
    const name = `${this.#redis.botPrefix}limit:{${sha256(this.#name, subject)}}`;
    const minute = Math.floor(at / MINUTE);
    const keys = [`${name}:${minute - 1}`, `${name}:${minute}`] as const;
    const own = this.#countLocally(keys, at, id);
    const values = [String(at), id, String(this.#perMinute)];
    const shared = await this.#redis.attempt<number>(['EVAL', COUNT, '2', ...keys, ...values]);
    const over = Math.max(own, shared ?? 0) - this.#perMinute;
    return over <= 0 ? 'allowed' : over === 1 ? 'warn' : 'refused';
  }

  /** Gives the attempt's place in its window, from 1. */
  #countLocally([before, current]: readonly [string, string], at: number, id: string): number {
    const earlier = this.#windows.get(before);
    let window = earlier && at < earlier.start + MINUTE ? earlier : this.#windows.get(current);
    if (!window) this.#windows.set(current, (window = { start: at, count: 0, places: new Map() }));
    const place = window.places.get(id) ?? ++window.count;
    if (id && place <= this.#perMinute + 1) window.places.set(id, place);
    return place;
  }
}
