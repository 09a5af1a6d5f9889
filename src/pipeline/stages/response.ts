import { z } from 'zod';
import type { Stage } from '../../cache/cache.js';
import { jsonCodec } from '../../cache/entry.js';
import { Trace } from '../../cache/trace.js';
import type { Snapshot } from '../../knowledge/corpus.js';
import type { Models } from '../../models/open.js';
import { sha256 } from '../../platform/hash.js';
import type { Cited } from '../answer/answer.js';
import { toEvidence, type Evidence, type Prompting } from '../prompts.js';
import type { Question } from '../question/reader.js';
import { generate, type GenerationContext } from './generation.js';
import { RELEVANCY, scoreRelevancy, shortlist, type Scored } from './relevancy.js';
import { EVIDENCE, rerank, rerankStage, type RerankContext } from './rerank.js';
import { retrievalInputs, retrieve, type RetrievalContext } from './retrieval.js';
import { rewritesOf, type RewriteContext } from './transform.js';

/** Null is "not found", which is an answer like any other: the next ingest changes its key. */
export type Response = Cited | null;

const source = z.object({
  path: z.string(),
  title: z.string(),
  url: z.string().optional(),
  page: z.number().optional(),
});
export const responseStage: Stage<Response> = {
  name: 'response',
  codec: jsonCodec<Response>(z.object({ text: z.string(), sources: z.array(source) }).nullable()),
  ttl: (settings) => settings.redisTtlResponse,
  exclusive: true,
};

/** This stage holds the others from retrieval on, and so needs what they do. */
type ResponseContext = RetrievalContext &
  Prompting<'validate'> &
  RerankContext &
  RewriteContext &
  GenerationContext & { models: Models };

/** Most questions share the same inputs, which are then hashed once for each state of the knowledge base. */
const usualInputs = new WeakMap<Snapshot, string>();

/** Covers every input of the stages inside. */
function keyOf(context: ResponseContext, question: Question, live?: Evidence): string {
  const { model, models, prompts, snapshot } = context;
  const evictedAt = context.corrections.evictedAt(question.hash);
  const isUsual = model === models.chat[0] && !context.tags && !live && !evictedAt;
  let inputs = isUsual ? usualInputs.get(snapshot) : undefined;
  if (!inputs) {
    // With no key, it looks for the answers that were made while there was one.
    const retrieval = retrievalInputs(context, models.keyless?.space ?? models.embedder?.id);
    const versions = [prompts.validate, prompts.rerank, prompts.rewrite, prompts.generate].map(
      ({ version }) => version,
    );
    inputs = sha256(
      retrieval,
      model.id,
      models.reranker?.id,
      versions,
      RELEVANCY,
      EVIDENCE,
      live?.hash,
      evictedAt,
    );
    if (isUsual) usualInputs.set(snapshot, inputs);
  }
  return `${question.hash}:${inputs}`;
}

export function cachedResponse(
  context: ResponseContext,
  question: Question,
  trace: Trace,
): Promise<Response | undefined> {
  return context.cache.peek(responseStage, keyOf(context, question), trace);
}

/** Retrieval, relevancy, rerank and generation. `origin` tells how much of it the cache gave. */
export async function respond(
  context: ResponseContext,
  question: Question,
  live: Evidence | undefined,
  trace: Trace,
): Promise<{ response: Response; origin: 'exact' | 'evidence' | 'none' }> {
  let origin: 'exact' | 'evidence' | 'none' = 'exact';
  const response = await context.cache.one(
    responseStage,
    keyOf(context, question, live),
    trace,
    async (inner) => {
      if (context.models.keyless) inner.degrade();
      const evidence = await findEvidence(context, question, live, inner);
      // The last step that a model could be paid for: the writing, or for "not found" the search itself.
      const deciding = evidence.length > 0 ? new Trace(inner) : inner;
      const written = evidence.length > 0 ? await generate(context, question, evidence, deciding) : undefined;
      origin = deciding.spent.calls === 0 && deciding.saved.calls > 0 ? 'evidence' : 'none';
      return written ?? null;
    },
  );
  return { response, origin };
}

/** The passages that a response was written from. It is filed with the rerank orders, and lasts as they do. */
const chosenPassages: Stage<string[]> = { ...rerankStage, skip: 'redis' };

/** With no key the search cannot be repeated, so the passages that it chose before lead to the stored answer. */
async function findEvidence(
  context: ResponseContext,
  question: Question,
  live: Evidence | undefined,
  trace: Trace,
): Promise<Evidence[]> {
  const { cache, knowledge, models } = context;
  const key = keyOf(context, question);
  const chosen = models.keyless && !live ? await cache.peek(chosenPassages, key) : undefined;
  const passages = chosen?.map((hash) => knowledge.corpus.passageByHash(hash));
  if (passages?.every((passage) => passage !== undefined)) {
    return passages.map((passage) => toEvidence(passage));
  }

  const evidence = await rerank(
    context,
    question,
    await findRelevant(context, question, !live, trace),
    trace,
  );
  if (live) return [live, ...evidence];
  if (evidence.length > 0 && !trace.degraded) {
    cache.put(
      chosenPassages,
      key,
      evidence.map(({ passage }) => passage.hash),
    );
  }
  return evidence;
}

async function findRelevant(
  context: ResponseContext,
  question: Question,
  mayRewrite: boolean,
  trace: Trace,
): Promise<Scored[]> {
  const seen = new Set<string>();
  const lookFor = async (query: Question) => {
    const candidates = shortlist(await retrieve(context, query, trace), seen);
    for (const { hash } of candidates) seen.add(hash);
    return scoreRelevancy(context, question, candidates, trace);
  };
  let passed = await lookFor(question);
  if (passed.length > 0 || !mayRewrite || context.snapshot.passages === 0) return passed;
  for (const query of await rewritesOf(context, question, trace)) {
    if (passed.length === 0) passed = await lookFor(query);
  }
  return passed;
}
