import type { CacheCounters } from '../cache/cache.js';
import { tokensOf, type Usage } from '../models/usage.js';
import type { Counters } from './counters.js';
import { TIME_STEP } from './stats.js';

/** Turns look-ups and answers into the counts that the stats are made from. */
export class StatsRecorder implements CacheCounters {
  readonly #counters: Counters;
  readonly #servesManual: () => boolean;
  /** By stage. A name that is built anew must be hashed anew, on every hit. */
  readonly #names: Record<string, { hits: string; misses: string }> = {};

  constructor(counters: Counters, servesManual: () => boolean) {
    this.#servesManual = servesManual;
    this.#counters = counters;
  }

  countLookups(stage: string, hits: number, misses: number, saved: Usage): void {
    if (this.#servesManual()) return;
    const names = (this.#names[stage] ??= { hits: `${stage}.hits`, misses: `${stage}.misses` });
    this.#counters.add(names.hits, hits);
    this.#counters.add(names.misses, misses);
    this.#counters.add('saved.tokens', tokensOf(saved));
    this.#counters.add('saved.usd', saved.usd);
  }

  countAnswer({ cache, ms }: { cache: string; ms: number }): void {
    this.#counters.add('questions');
    this.#counters.add(`cache.${cache}`);
    if (cache !== 'none') this.#counters.add('hits');
    const bucket = Math.round(Math.log(Math.max(ms, 0.1)) / Math.log(TIME_STEP));
    this.#counters.add(`ms.${cache === 'none' ? 'miss' : 'hit'}.${bucket}`);
  }
}
