import type { ModelHealth } from '../models/service.js';
import type { Counts, Periods } from '../state/layouts.js';
import type { Sharing } from '../state/store.js';

export interface Stats {
  /** Greetings and thanks are not counted. */
  questions: number;
  /** The share of questions answered from the cache, from 0 to 1. */
  hitRate: number;
  hits: { exact: number; paraphrase: number; evidence: number };
  stages: Record<string, { hits: number; misses: number }>;
  tokens: { spent: number; saved: number };
  /** Null when the chat model has no known price. `today` is what the budget counts, so it is never one space's. */
  dollars: { spent: number; saved: number; today: number } | null;
  /** The part of what was spent that went on embedding documents. `dollars` is 0 when their price is not known. */
  ingest: { calls: number; tokens: number; dollars: number };
  /** To within 5%. Null until there is one. */
  medianMs: { hit: number | null; miss: number | null };
  /** The last 48 hours that had questions, oldest first. */
  hours: { hour: string; questions: number; hits: number }[];
  redis: Sharing;
  models: ModelHealth[];
}

/**
 * The ratio between neighbouring buckets of answer times. Buckets are counted because replicas' medians cannot be added
 * up.
 */
export const TIME_STEP = 1.1;

/** `stageNames`: those to list. A stage that is not in `always` is listed only once it has been used. */
export function summarise(
  periods: Periods,
  today: number | undefined,
  stageNames: { all: readonly string[]; always: readonly string[] },
): Omit<Stats, 'redis' | 'models'> {
  const total = periods.total ?? {};
  const count = (name: string) => total[name] ?? 0;
  const stages = stageNames.all.map(
    (stage) => [stage, { hits: count(`${stage}.hits`), misses: count(`${stage}.misses`) }] as const,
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
      stages.filter(([stage, { hits, misses }]) => hits + misses > 0 || stageNames.always.includes(stage)),
    ),
    tokens: { spent: Math.round(count('spent.tokens')), saved: Math.round(count('saved.tokens')) },
    dollars: today === undefined ? null : { spent: count('spent.usd'), saved: count('saved.usd'), today },
    ingest: { calls: count('ingest.calls'), tokens: count('ingest.tokens'), dollars: count('ingest.usd') },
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
