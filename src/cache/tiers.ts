import { LRUCache } from 'lru-cache';
import type { Settings } from '../platform/settings.js';
import { SECOND } from '../platform/time.js';
import type { Redis } from '../storage/redis/connection.js';
import type { Disk } from './disk.js';
import { isLive, type Codec, type Entry } from './entry.js';

/** What a Map slot, the entry's objects and the cache's own bookkeeping take beside the payload. */
const ENTRY_OVERHEAD_BYTES = 400;

export interface Storage<Value> {
  /** Begins the stage's keys, and names it in the stats. */
  name: string;
  /** In seconds. */
  ttl(settings: Settings): number;
  codec: Codec<Value>;
  /** A tier that these values stay out of. */
  skip?: 'redis' | 'disk';
  /** Rejects a readable value that makes no sense here. */
  accept?: (value: Value) => boolean;
  /** An ingest's values: too many to keep in memory or on disk, and no part of the hit rates. */
  bulk?: boolean;
}

/** Stores entries in this process, in Redis and on disk. No fault of a tier gets out: it is a miss, or a lost write. */
export class Tiers {
  readonly #memory: LRUCache<string, Entry<unknown>>;
  readonly #redis: Redis;
  readonly #disk: Disk | undefined;
  readonly #settings: Settings;

  constructor(redis: Redis, disk: Disk | undefined, settings: Settings) {
    this.#disk = disk;
    this.#settings = settings;
    this.#redis = redis;
    this.#memory = new LRUCache({ maxSize: settings.memoryCacheMb * 2 ** 20 });
  }

  get memoryBytes(): number {
    return this.#memory.calculatedSize;
  }

  local<Value>(key: string, storage: Storage<Value>): Entry<Value> | undefined {
    const entry = this.#memory.get(key) as Entry<Value> | undefined;
    return entry && this.#isUsable(entry, storage) ? entry : undefined;
  }

  read<Value>(key: string, storage: Storage<Value>): Promise<Entry<Value> | undefined> {
    const entry = this.local(key, storage);
    return entry ? Promise.resolve(entry) : this.shared(key, storage);
  }

  /** What other processes can see too: Redis, then the disk. */
  async shared<Value>(key: string, storage: Storage<Value>): Promise<Entry<Value> | undefined> {
    const stored =
      storage.skip === 'redis'
        ? undefined
        : await this.#redis.attempt<string | Buffer | null>(['GET', this.#redis.prefix + key], storage.codec);
    return (
      this.#open(key, stored, storage) ??
      this.#open(key, this.#diskFor(storage)?.get(storage.name, key), storage)
    );
  }

  /** The value is in memory on return. The promise tells when Redis has it, or has failed. */
  write<Value>(key: string, entry: Entry<Value>, storage: Storage<Value>): Promise<unknown> {
    const stored = storage.codec.encode(entry);
    const { made, expires } = entry;
    if (!storage.bulk) this.#keep(key, entry, stored);
    this.#diskFor(storage)?.set({ key, stage: storage.name, made, expires, value: stored });
    if (storage.skip === 'redis') return Promise.resolve();
    const ttl = String(Math.max(1, expires - Date.now()));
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

  #diskFor<Value>({ bulk, skip }: Storage<Value>): Disk | undefined {
    return bulk || skip === 'disk' ? undefined : this.#disk;
  }

  #isUsable<Value>(entry: Entry<Value>, storage: Storage<Value>): boolean {
    return isLive(entry, storage.ttl(this.#settings) * SECOND) && (storage.accept?.(entry.value) ?? true);
  }

  #open<Value>(
    key: string,
    stored: string | Buffer | null | undefined,
    storage: Storage<Value>,
  ): Entry<Value> | undefined {
    if (!stored) return undefined;
    try {
      const entry = storage.codec.decode(stored);
      if (!this.#isUsable(entry, storage)) return undefined;
      if (!storage.bulk) this.#keep(key, entry, stored);
      return entry;
    } catch {
      return undefined;
    }
  }

  #keep(key: string, entry: Entry<unknown>, stored: string | Buffer): void {
    const payload = typeof stored === 'string' ? 2 * stored.length : stored.length;
    this.#memory.set(key, entry, { size: key.length + payload + ENTRY_OVERHEAD_BYTES });
  }
}
