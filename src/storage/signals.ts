import { EventEmitter } from 'node:events';
import { DAY } from '../platform/time.js';
import type { NoteStores } from './notes.js';
import type { Watch } from './redis/changes.js';

/**
 * Tells every process that shares the Redis or the DATA_DIR that something happened. It is stored as well as
 * announced, so a process that was cut off hears it late instead of never.
 */
export class Signals extends EventEmitter<{ raised: [name: string] }> {
  readonly #stores: NoteStores;
  readonly #key: string;
  readonly #watch: Watch;
  readonly #latest = new Map<string, number>();

  constructor(stores: NoteStores) {
    super();
    this.#stores = stores;
    this.#key = `${stores.redis.prefix}signals`;
    this.#watch = stores.redis.watch('signals');
  }

  /** When it was last raised, or 0. */
  time(name: string): number {
    return this.#latest.get(name) ?? 0;
  }

  async raise(...names: string[]): Promise<void> {
    const { state, redis } = this.#stores;
    await this.poll();
    const at = Math.max(Date.now(), ...names.map((name) => this.time(name) + 1));
    await state.write(() =>
      names.forEach((name) => state.run('INSERT OR REPLACE INTO signals VALUES (?, ?)', name, at)),
    );
    await redis.attempt(['HSET', this.#key, ...names.flatMap((name) => [name, String(at)])]);
    await redis.attempt(['PEXPIRE', this.#key, String(30 * DAY)]);
    await redis.announce('signals');
    for (const name of names) this.#hear(name, at);
  }

  /** For a timer: as `poll`, but it asks Redis only when something may have changed there. */
  check(): Promise<void> {
    return this.poll(this.#watch.due());
  }

  async poll(asksRedis = true): Promise<void> {
    const { state, redis } = this.#stores;
    for (const { name, at } of state.all<{ name: string; at: number }>('SELECT name, at FROM signals')) {
      this.#hear(name, at);
    }
    if (!asksRedis) return;
    const shared = await redis.attempt<string[]>(['HGETALL', this.#key]);
    if (!shared) return this.#watch.wake();
    for (let at = 0; at < shared.length; at += 2) this.#hear(shared[at]!, Number(shared[at + 1]));
  }

  #hear(name: string, at: number): void {
    if (!(at > this.time(name))) return;
    this.#latest.set(name, at);
    this.emit('raised', name);
  }
}
