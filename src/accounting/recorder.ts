import type { CacheCounters } from '../cache/cache.js';
import type { Step } from '../cache/trace.js';
import { tokensOf, type Usage } from '../models/usage.js';
import { prefixOf } from './by-space.js';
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

  countAnswer({ cache, ms }: { cache: string; ms: number }, spaces: readonly string[]): void {
    const bucket = Math.round(Math.log(Math.max(ms, 0.1)) / Math.log(TIME_STEP));
    for (const prefix of spaces.length > 0 ? ['', prefixOf(spaces)] : ['']) {
      this.#counters.add(`${prefix}questions`);
      this.#counters.add(`${prefix}cache.${cache}`);
      if (cache !== 'none') this.#counters.add(`${prefix}hits`);
      this.#counters.add(`${prefix}ms.${cache === 'none' ? 'miss' : 'hit'}.${bucket}`);
    }
  }

  /** Gives an asker's spaces their part of the look-ups and the spend, which the whole bot's counts hold already. */
  attribute(spaces: readonly string[], steps: readonly Step[], cost: Record<'spent' | 'saved', Usage>): void {
    if (spaces.length === 0) return;
    const prefix = prefixOf(spaces);
    const addUsage = (account: keyof typeof cost) => {
      this.#counters.add(`${prefix}${account}.tokens`, tokensOf(cost[account]));
      this.#counters.add(`${prefix}${account}.usd`, cost[account].usd);
    };
    addUsage('spent');
    if (this.#servesManual()) return;
    addUsage('saved');
    for (const { stage, hits, misses } of steps) {
      this.#counters.add(`${prefix}${stage}.hits`, hits);
      this.#counters.add(`${prefix}${stage}.misses`, misses);
    }
  }
}
