import { LRUCache } from 'lru-cache';
import type { Redis } from '../storage/redis/connection.js';
import type { Codec, Entry } from './entry.js';

/** What a Map slot, the entry's objects and the cache's own bookkeeping take beside the payload. */
const ENTRY_OVERHEAD_BYTES = 400;

export interface Storage<Value> {
  codec: Codec<Value>;
  /** Rejects a readable value that makes no sense here. */
  accept?: (value: Value) => boolean;
  /** An ingest's values: too many to keep in memory, and no part of the hit rates. */
  bulk?: boolean;
}

/** Stores entries in this process and in Redis. No fault of Redis gets out: it is a miss, or a lost write. */
export class Tiers {
  readonly #memory: LRUCache<string, Entry<unknown>>;
  readonly #redis: Redis;

  constructor(redis: Redis, maxBytes: number) {
    this.#redis = redis;
    this.#memory = new LRUCache({ maxSize: maxBytes });
  }

  get memoryBytes(): number {
    return this.#memory.calculatedSize;
  }

  local<Value>(key: string, { accept }: Storage<Value>): Entry<Value> | undefined {
    const entry = this.#memory.get(key) as Entry<Value> | undefined;
    return entry && entry.expires > Date.now() && (accept?.(entry.value) ?? true) ? entry : undefined;
  }

  read<Value>(key: string, storage: Storage<Value>): Promise<Entry<Value> | undefined> {
    const entry = this.local(key, storage);
    return entry ? Promise.resolve(entry) : this.shared(key, storage);
  }

  async shared<Value>(key: string, storage: Storage<Value>): Promise<Entry<Value> | undefined> {
    const stored = await this.#redis.attempt<string | Buffer | null>(
      ['GET', this.#redis.prefix + key],
      storage.codec,
    );
    if (!stored) return undefined;
    try {
      const entry = storage.codec.decode(stored);
      if (entry.expires <= Date.now() || storage.accept?.(entry.value) === false) return undefined;
      if (!storage.bulk) this.#keep(key, entry, stored);
      return entry;
    } catch {
      return undefined;
    }
  }

  /** The value is in memory on return. The promise tells when Redis has it, or has failed. */
  write<Value>(key: string, entry: Entry<Value>, storage: Storage<Value>): Promise<unknown> {
    const stored = storage.codec.encode(entry);
    if (!storage.bulk) this.#keep(key, entry, stored);
    const ttl = String(Math.max(1, entry.expires - Date.now()));
    const written = this.#redis.attempt(['SET', this.#redis.prefix + key, stored, 'PX', ttl]);
    this.#redis.later(written);
    return written;
  }

  clearLocal(stage: string): void {
    for (const key of [...this.#memory.keys()]) if (key.startsWith(`${stage}:`)) this.#memory.delete(key);
  }

  /** Rejects when Redis is down. Keys of a longer prefix that merely begins like ours are left alone. */
  async clearShared(stages: readonly string[]): Promise<number> {
    const { prefix } = this.#redis;
    const ours = new RegExp(`^(${stages.join('|')})(:[0-9a-f]{64})+$`);
    let deleted = 0;
    await this.#redis.flush();
    for await (const keys of this.#redis.scan(prefix)) {
      const doomed = keys.filter((key) => ours.test(key.slice(prefix.length)));
      await Promise.all(doomed.map((key) => this.#redis.call(['UNLINK', key])));
      deleted += doomed.length;
    }
    return deleted;
  }

  #keep(key: string, entry: Entry<unknown>, stored: string | Buffer): void {
    const payload = typeof stored === 'string' ? 2 * stored.length : stored.length;
    this.#memory.set(key, entry, { size: key.length + payload + ENTRY_OVERHEAD_BYTES });
  }
}
