import type { CacheCounters } from '../cache/cache.js';
import { tokensOf, type Usage } from '../models/usage.js';
import type { Counters } from './counters.js';
import { TIME_STEP } from './stats.js';

/** Turns look-ups and answers into the counts that the stats are made from. */
export class StatsRecorder implements CacheCounters {
  readonly #counters: Counters;
  readonly #servesManual: () => boolean;

  constructor(counters: Counters, servesManual: () => boolean) {
    this.#servesManual = servesManual;
    this.#counters = counters;
  }

  countLookups(stage: string, hits: number, misses: number, saved: Usage): void {
    if (this.#servesManual()) return;
    this.#counters.add(`${stage}.hits`, hits);
    this.#counters.add(`${stage}.misses`, misses);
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
