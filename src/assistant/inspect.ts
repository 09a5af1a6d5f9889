import { countsFor } from '../accounting/by-space.js';
import { summarise, type Stats } from '../accounting/stats.js';
import { fail, type Finding } from '../evaluation/doctor/finding.js';
import { checkModels } from '../evaluation/doctor/models.js';
import { checkKnowledge, checkRedis } from '../evaluation/doctor/storage.js';
import { checkTools } from '../evaluation/doctor/tools.js';
import { filterOf, type SpaceChoice } from '../knowledge/spaces/filter.js';
import { allOf } from '../models/open.js';
import { CORE_STAGE_NAMES, STAGE_NAMES } from '../pipeline/stages/index.js';
import type { Services } from '../services.js';

export interface Status {
  /** Gemini is the chat model and has no key, so answers are quotations. */
  keyless: boolean;
  chatModelUsable: boolean;
  /** Some chat model has no known price, so a budget cannot cap it. */
  unpriced: boolean;
  passages: number;
  memoryCacheBytes: number;
}

export function statusOf({ models, knowledge, cache }: Services): Status {
  return {
    keyless: models.keyless !== undefined,
    chatModelUsable: ['up', 'unused'].includes(models.chat[0].health().state),
    unpriced: models.chat.some((model) => model.priceOf(0) === undefined),
    passages: knowledge.corpus.snapshot().passages,
    memoryCacheBytes: cache.tiers.memoryBytes,
  };
}

export async function statsOf(
  { counters, redis, models, knowledge }: Services,
  choice: SpaceChoice,
): Promise<Stats> {
  const filter = filterOf(knowledge.spaces, choice);
  const { chat, embedder, reranker } = models;
  await Promise.all([counters.stats.exchange(), counters.spend.exchange()]);
  const periods = countsFor(counters.stats.sums(), filter);
  const spent = chat[0].priceOf(0) === undefined ? undefined : counters.spentToday();
  return {
    ...summarise(periods, spent, { all: STAGE_NAMES, always: CORE_STAGE_NAMES }),
    redis: redis.state,
    models: [...chat, embedder, reranker].flatMap((model) => model?.health() ?? []),
  };
}

export function logModelEnds({ models }: Services): void {
  for (const model of allOf(models)) void model.end.check();
}

export async function* diagnose(services: Services): AsyncIterable<Finding> {
  const { settings, models, liveTools, pipeline, redis, knowledge, ingestor } = services;
  yield* checkModels(models, pipeline, settings);
  yield* checkTools(liveTools);
  yield* checkRedis(redis, settings);
  const waiting = knowledge.waiting();
  if (waiting) yield fail('Shared knowledge', waiting.reason, waiting.remedy);
  yield* checkKnowledge(knowledge.corpus, models, () => ingestor.goneFolders());
}
