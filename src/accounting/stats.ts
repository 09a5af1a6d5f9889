import type { CacheCounters } from '../cache/cache.js';
import { STAGE_NAMES, type StageName } from '../cache/stages.js';
import type { ModelHealth } from '../models/service.js';
import type { Answer } from '../pipeline/answer/answer.js';
import type { RedisState } from '../storage/redis/connection.js';
import { tokensOf, type Usage } from '../models/usage.js';
import type { Counts, Ledger, Periods } from './counters.js';

export interface Stats {
  /** Greetings and thanks are not counted. */
  questions: number;
  /** The share of questions answered from the cache, from 0 to 1. */
  hitRate: number;
  hits: { exact: number; paraphrase: number; evidence: number };
  stages: Record<string, { hits: number; misses: number }>;
  tokens: { spent: number; saved: number };
  /** Null when the chat model has no known price. */
  dollars: { spent: number; saved: number; today: number } | null;
  /** To within 5%. Null until there is one. */
  medianMs: { hit: number | null; miss: number | null };
  /** The last 48 hours that had questions, oldest first. */
  hours: { hour: string; questions: number; hits: number }[];
  redis: RedisState;
  models: ModelHealth[];
}

/** Times are counted in buckets this much apart, which add up across replicas as medians would not. */
const TIME_STEP = 1.1;

/** The names of each stage's counts. */
const STAGE_COUNTS = Object.fromEntries(
  STAGE_NAMES.map((stage) => [stage, { hits: `${stage}.hits`, misses: `${stage}.misses` }]),
) as Record<StageName, { hits: string; misses: string }>;

/** Turns what happens into the ledger's counts, and enforces the daily budget on them. */
export class Tally implements CacheCounters {
  readonly #ledger: Ledger;
  readonly #dailyBudget: number | undefined;

  constructor(ledger: Ledger, dailyBudget: number | undefined) {
    this.#ledger = ledger;
    this.#dailyBudget = dailyBudget;
  }

  countLookups(stage: StageName, hits: number, misses: number, saved: Usage): void {
    this.#ledger.add(STAGE_COUNTS[stage].hits, hits);
    this.#ledger.add(STAGE_COUNTS[stage].misses, misses);
    this.#ledger.add('saved.tokens', tokensOf(saved));
    this.#ledger.add('saved.usd', saved.usd);
  }

  countAnswer({ cache, ms }: Answer): void {
    this.#ledger.add('questions');
    this.#ledger.add(`cache.${cache}`);
    if (cache !== 'none') this.#ledger.add('hits');
    const bucket = Math.round(Math.log(Math.max(ms, 0.1)) / Math.log(TIME_STEP));
    this.#ledger.add(`ms.${cache === 'none' ? 'miss' : 'hit'}.${bucket}`);
  }

  spend(usage: Usage): void {
    this.#ledger.add('spent.calls', usage.calls);
    this.#ledger.add('spent.tokens', tokensOf(usage));
    this.#ledger.add('spent.usd', usage.usd);
    this.#ledger.add('day.usd', usage.usd);
  }

  exhausted(): boolean {
    return this.#dailyBudget !== undefined && this.#ledger.spentToday() >= this.#dailyBudget;
  }
}

export function summarise(periods: Periods, today: number | undefined): Omit<Stats, 'redis' | 'models'> {
  const total = periods.total ?? {};
  const count = (name: string) => total[name] ?? 0;
  const stages = STAGE_NAMES.map(
    (stage) =>
      [stage, { hits: count(STAGE_COUNTS[stage].hits), misses: count(STAGE_COUNTS[stage].misses) }] as const,
  );
  return {
    questions: count('questions'),
    hitRate: count('hits') / (count('questions') || 1),
    hits: {
      exact: count('cache.exact'),
      paraphrase: count('cache.paraphrase'),
      evidence: count('cache.evidence'),
    },
    stages: Object.fromEntries(
      stages.filter(([stage, { hits, misses }]) => hits + misses > 0 || !['route', 'live'].includes(stage)),
    ),
    tokens: { spent: Math.round(count('spent.tokens')), saved: Math.round(count('saved.tokens')) },
    dollars: today === undefined ? null : { spent: count('spent.usd'), saved: count('saved.usd'), today },
    medianMs: { hit: median(total, 'ms.hit.'), miss: median(total, 'ms.miss.') },
    hours: Object.entries(periods)
      .filter(([period]) => period.startsWith('hour:'))
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([period, { questions = 0, hits = 0 }]) => ({
        hour: `${period.slice(5)}:00:00Z`,
        questions,
        hits,
      })),
  };
}

function median(counts: Counts, start: string): number | null {
  const buckets = Object.entries(counts)
    .filter(([name]) => name.startsWith(start))
    .map(([name, count]) => ({ ms: TIME_STEP ** Number(name.slice(start.length)), count }))
    .sort((a, b) => a.ms - b.ms);
  let left = buckets.reduce((sum, { count }) => sum + count, 0) / 2;
  const middle = buckets.find(({ count }) => (left -= count) <= 0);
  return middle ? Number(middle.ms.toPrecision(2)) : null;
}
