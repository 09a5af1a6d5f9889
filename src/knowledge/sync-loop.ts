import { backOff } from '../platform/back-off.js';
import { KeyedQueue } from '../platform/concurrency/keyed-queue.js';
import { messageOf } from '../platform/errors.js';
import type { Log } from '../platform/log.js';
import { MINUTE, repeat, SECOND, type Repeating } from '../platform/time.js';
import type { Watch } from '../storage/redis/changes.js';
import type { Redis } from '../storage/redis/connection.js';

/** Something in Redis that is kept in step with the SQLite file. */
export interface Copy {
  /** For the log, such as "the shared documents". */
  readonly name: string;
  /** Cheap when nothing has changed. Called while Redis is down too, and rejects then. */
  sync(signal: AbortSignal): Promise<void>;
  /** Whether this file may hold changes that other replicas have yet to get. */
  undelivered(): boolean;
}

/** What triggers a sync in the background. */
export interface Triggers {
  /** Changes in Redis. */
  watch: Watch;
  /** Changes in the file. It must not ask Redis. */
  changedHere: () => boolean;
}

const POLL_MS = SECOND / 2;

/** Runs a copy's `sync` when either side has changed and on demand, never two at once. */
export class SyncLoop {
  readonly copy: Copy;
  /** Whether any run has succeeded. */
  hasSynced = false;
  /** What the last run failed with, if it did. */
  fault: unknown;
  readonly #watch: Watch;
  readonly #redis: Redis;
  readonly #log: Log;
  readonly #stopped = new AbortController();
  readonly #polling: Repeating;
  readonly #runs = new KeyedQueue<'sync'>();
  #failures = 0;
  #restUntil = 0;

  constructor(copy: Copy, redis: Redis, log: Log, { watch, changedHere }: Triggers) {
    this.copy = copy;
    this.#watch = watch;
    this.#redis = redis;
    this.#log = log;
    redis.on('up', () => (this.#restUntil = 0));
    const poll = async () => Date.now() >= this.#restUntil && (watch.due() || changedHere()) && this.now();
    this.#polling = repeat(POLL_MS, poll, () => {});
  }

  /** A run that starts after this call. Its failure is logged as well as thrown. */
  now(): Promise<void> {
    return this.#runs.run('sync', () => this.#run());
  }

  /** Asks for a run in the background. */
  wake(): void {
    this.#watch.wake();
  }

  /** Stops polling, and aborts the sync that is running. */
  async stop(): Promise<void> {
    this.#stopped.abort();
    await Promise.all([this.#polling.stop(), this.#runs.idle()]);
  }

  async #run(): Promise<void> {
    try {
      await this.copy.sync(this.#stopped.signal);
      if (this.#failures > 0) this.#log.info(`Updated ${this.copy.name} again.`);
      this.#failures = this.#restUntil = 0;
      this.hasSynced = true;
      this.fault = undefined;
    } catch (error) {
      this.fault = error;
      this.wake();
      // An outage is reported by the cache's connection, and costs nothing to retry.
      if (this.#redis.state === 'up' && !this.#stopped.signal.aborted) {
        if (this.#failures === 0) this.#log.warn(`Cannot update ${this.copy.name}: ${messageOf(error)}`);
        this.#restUntil = Date.now() + backOff(this.#failures++, { firstMs: POLL_MS, longestMs: MINUTE });
      }
      throw error;
    }
  }
}
