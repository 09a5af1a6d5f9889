import { EventEmitter } from 'node:events';
import { z } from 'zod';
import { DAY } from '../platform/time.js';
import { readHash, redisKeyOf, writeHash, type Backing } from './backing.js';
import { defineKind } from './kind.js';
import type { Watch } from '../storage/redis/changes.js';

const KEPT_MS = 30 * DAY;

const SIGNALS = defineKind({
  name: 'When the cache was last cleared and the stats reset. The file keeps the latest times.',
  shape: 'note',
  schema: z.number(),
  key: 'signals',
  scope: 'ids',
  sharing: 'announced',
  retention: KEPT_MS,
  backup: false,
});

/**
 * Tells every process that shares the Redis or the DATA_DIR that something happened. It is stored as well as
 * announced, so a process that was cut off hears it late instead of never.
 */
export class Signals extends EventEmitter<{ raised: [name: string] }> {
  readonly #backing: Backing;
  readonly #key: string;
  readonly #watch: Watch;
  readonly #latest = new Map<string, number>();

  constructor(backing: Backing) {
    super();
    this.#backing = backing;
    this.#key = redisKeyOf(backing, SIGNALS);
    this.#watch = backing.redis.watch(SIGNALS.key);
  }

  /** When it was last raised, or 0. */
  time(name: string): number {
    return this.#latest.get(name) ?? 0;
  }

  async raise(...names: string[]): Promise<void> {
    const { state, redis } = this.#backing;
    await this.poll();
    const at = Math.max(Date.now(), ...names.map((name) => this.time(name) + 1));
    await state.write(() =>
      names.forEach((name) => state.run('INSERT OR REPLACE INTO signals VALUES (?, ?)', name, at)),
    );
    await writeHash(
      this.#backing,
      this.#key,
      names.map((name) => [name, String(at)]),
      KEPT_MS,
    );
    await redis.announce(SIGNALS.key);
    for (const name of names) this.#hear(name, at);
  }

  /** For a timer: as `poll`, but it asks Redis only when something may have changed there. */
  check(): Promise<void> {
    return this.poll(this.#watch.due());
  }

  async poll(asksRedis = true): Promise<void> {
    const { state } = this.#backing;
    for (const { name, at } of state.all<{ name: string; at: number }>('SELECT name, at FROM signals')) {
      this.#hear(name, at);
    }
    if (!asksRedis) return;
    const shared = await readHash(this.#backing, this.#key);
    if (!shared) return this.#watch.wake();
    for (const [name, at] of shared) this.#hear(name, Number(at));
  }

  #hear(name: string, at: number): void {
    if (!(at > this.time(name))) return;
    this.#latest.set(name, at);
    this.emit('raised', name);
  }
}
