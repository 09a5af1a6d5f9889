import { z } from 'zod';
import { sha256 } from '../../platform/hash.js';
import { parseJson } from '../../platform/json.js';
import type { Redis } from '../../storage/redis/connection.js';

export const ID_LENGTH = 10;
/** A bucket keeps its newest ids. A word common enough to overflow it tells little anyway. */
export const BUCKET_SIZE = 128;

export const rememberedSchema = z.object({
  text: z.string(),
  hash: z.string(),
  terms: z.array(z.string()),
  vector: z.object({ space: z.string(), sketch: z.string() }).optional(),
  /** Who may be matched to it, as in `Scope.audiences`. */
  audience: z.string().optional(),
  made: z.number().optional(),
  expires: z.number(),
});

export type Remembered = z.infer<typeof rememberedSchema>;

/** A remembered question, with the buckets that it is filed under. */
export type PoolEntry = Remembered & { buckets: number[] };

export const idOf = ({ hash, audience }: Pick<Remembered, 'hash' | 'audience'>): string =>
  (audience ? sha256(hash, audience) : hash).slice(0, ID_LENGTH);

/** Questions filed under buckets. A look-up reads a fixed number of short buckets, however many there are. */
export interface Pool {
  /** The ids in each bucket, newest first, and how many questions the pool holds. */
  buckets(names: readonly number[]): Promise<{ ids: string[][]; size: number }>;
  /** Those that are still there, expired or not. */
  get(ids: readonly string[]): Promise<Remembered[]>;
  add(question: PoolEntry): void;
}

export type ReadablePool = Omit<Pool, 'add'>;

export class MemoryPool implements Pool {
  readonly #limit: number;
  readonly #questions = new Map<string, PoolEntry>();
  readonly #buckets = new Map<number, string[]>();

  constructor(limit: number) {
    this.#limit = limit;
  }

  buckets(names: readonly number[]): Promise<{ ids: string[][]; size: number }> {
    return Promise.resolve({
      ids: names.map((name) => this.#buckets.get(name) ?? []),
      size: this.#questions.size,
    });
  }

  get(ids: readonly string[]): Promise<Remembered[]> {
    return Promise.resolve(ids.flatMap((id) => this.#questions.get(id) ?? []));
  }

  add(question: PoolEntry): void {
    const id = idOf(question);
    this.#remove(id);
    this.#questions.set(id, question);
    for (const name of question.buckets) {
      const ids = this.#buckets.get(name);
      if (!ids) this.#buckets.set(name, [id]);
      else if (ids.unshift(id) > BUCKET_SIZE) ids.pop();
    }
    if (this.#questions.size > this.#limit) this.#remove(this.#questions.keys().next().value!);
  }

  clear(): void {
    this.#questions.clear();
    this.#buckets.clear();
  }

  #remove(id: string): void {
    for (const name of this.#questions.get(id)?.buckets ?? []) {
      const ids = this.#buckets.get(name) ?? [];
      if (ids.includes(id)) ids.splice(ids.indexOf(id), 1);
      if (ids.length === 0) this.#buckets.delete(name);
    }
    this.#questions.delete(id);
  }
}

const REMOVE = `
local function remove(id)
  local ok, old = pcall(cjson.decode, redis.call('HGET', KEYS[1], 'q' .. id))
  for _, name in ipairs(ok and type(old) == 'table' and old.buckets or {}) do
    local rest = string.gsub(redis.call('HGET', KEYS[1], 'b' .. name) or '', id .. ' ', '')
    if rest == '' then redis.call('HDEL', KEYS[1], 'b' .. name) else redis.call('HSET', KEYS[1], 'b' .. name, rest) end
  end
  redis.call('HDEL', KEYS[1], 'q' .. id)
  redis.call('ZREM', KEYS[2], id)
end`;

/** KEYS: the hash, the expiry order. ARGV: now. Gives how many went. */
const FORGET = `${REMOVE}
local expired = redis.call('ZRANGE', KEYS[2], '-inf', ARGV[1], 'BYSCORE', 'LIMIT', 0, 50)
for _, id in ipairs(expired) do remove(id) end
return #expired`;

/** KEYS: the hash, the expiry order. ARGV: id, JSON, now, limit, TTL. Each addition also retires the oldest. */
const ADD = `${REMOVE}
local question = cjson.decode(ARGV[2])
if redis.call('EXISTS', KEYS[1], KEYS[2]) == 1 then redis.call('UNLINK', KEYS[1], KEYS[2]) end
redis.call('ZADD', KEYS[2], question.expires, ARGV[1])
remove(ARGV[1])
for _ = 1, 8 do
  local oldest = redis.call('ZRANGE', KEYS[2], 0, 0, 'WITHSCORES')
  if not oldest[1] or (tonumber(oldest[2]) > tonumber(ARGV[3]) and redis.call('ZCARD', KEYS[2]) < tonumber(ARGV[4])) then break end
  remove(oldest[1])
end
redis.call('ZADD', KEYS[2], question.expires, ARGV[1])
redis.call('HSET', KEYS[1], 'q' .. ARGV[1], ARGV[2])
for _, name in ipairs(question.buckets) do
  local ids = ARGV[1] .. ' ' .. (redis.call('HGET', KEYS[1], 'b' .. name) or '')
  redis.call('HSET', KEYS[1], 'b' .. name, string.sub(ids, 1, ${BUCKET_SIZE * (ID_LENGTH + 1)}))
end
redis.call('PEXPIRE', KEYS[1], ARGV[5])
redis.call('PEXPIRE', KEYS[2], ARGV[5])`;

const keysUnder = (prefix: string): [string, string] => [
  `${prefix}{questions}:index`,
  `${prefix}{questions}:order`,
];

/**
 * The questions in Redis. They are in two keys of one cluster slot, so one script can enforce the limit and one
 * command clears them.
 */
export class RedisPool implements Pool {
  readonly #redis: Redis;
  readonly #limit: number;

  constructor(redis: Redis, limit: number) {
    this.#redis = redis;
    this.#limit = limit;
  }

  get #keys(): [index: string, order: string] {
    return keysUnder(this.#redis.botPrefix);
  }

  async buckets(names: readonly number[]): Promise<{ ids: string[][]; size: number }> {
    const [buckets, size = 0] = await Promise.all([
      this.#fields('b', names),
      this.#redis.attempt<number>(['ZCARD', this.#keys[1]]),
    ]);
    return { ids: names.map((_, at) => buckets[at]?.trimEnd().split(' ') ?? []), size };
  }

  async get(ids: readonly string[]): Promise<Remembered[]> {
    return (await this.#fields('q', ids)).flatMap((json) => parseJson(rememberedSchema, json) ?? []);
  }

  add(question: PoolEntry): void {
    const now = Date.now();
    const values = [idOf(question), JSON.stringify(question), now, this.#limit, question.expires - now].map(
      String,
    );
    this.#redis.later(this.#redis.attempt(['EVAL', ADD, '2', ...this.#keys, ...values]));
  }

  /** Each addition renews the expiry of both keys in Redis, so old questions never expire by themselves. */
  async forgetExpired(): Promise<void> {
    while (await this.#redis.attempt(['EVAL', FORGET, '2', ...this.#keys, String(Date.now())]));
  }

  /** It also clears the keys without a bot's id, where the first release kept the questions of all bots together. */
  async clear(): Promise<void> {
    await this.#redis.call(['UNLINK', ...this.#keys, ...keysUnder(this.#redis.prefix)]);
  }

  async #fields(kind: 'b' | 'q', names: readonly (string | number)[]): Promise<(string | null)[]> {
    if (names.length === 0) return [];
    return (
      (await this.#redis.attempt<(string | null)[]>([
        'HMGET',
        this.#keys[0],
        ...names.map((name) => kind + name),
      ])) ?? []
    );
  }
}
