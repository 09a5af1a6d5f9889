import { z } from 'zod';
import type { Stage } from '../../cache/cache.js';
import { jsonCodec } from '../../cache/entry.js';
import { Trace } from '../../cache/trace.js';
import type { Snapshot } from '../../knowledge/corpus.js';
import type { Passage } from '../../knowledge/passage.js';
import { scopeKey } from '../../knowledge/scope.js';
import { ModelError } from '../../models/failure.js';
import type { Models } from '../../models/open.js';
import { sha256 } from '../../platform/hash.js';
import type { Written } from '../answer/answer.js';
import { CHECK_VERSION } from '../answer/check.js';
import { EVIDENCE } from '../answer/evidence.js';
import type { Evidence } from '../prompts.js';
import type { Question } from '../question/reader.js';
import { curatedPassageByHash, curatedVersion } from './curated-evidence.js';
import { evidenceFrom, EvidenceSearch, type SearchContext } from './evidence-search.js';
import { generate, type GenerationContext } from './generation.js';
import { RELEVANCY } from './relevancy.js';
import { rerankStage } from './rerank.js';
import { retrievalInputs } from './retrieval.js';
import { rewritesOf, type RewriteContext } from './transform.js';

/** Null is "not found", which is an answer like any other: the next ingest or curated answer changes its key. */
export type CachedResponse = Written | null;

const source = z.object({
  path: z.string(),
  title: z.string(),
  url: z.string().optional(),
  page: z.number().optional(),
});
export const responseStage: Stage<CachedResponse> = {
  name: 'response',
  codec: jsonCodec<CachedResponse>(
    z
      .object({
        text: z.string(),
        sources: z.array(source),
        cut: z.boolean().optional(),
        asksBack: z.boolean().optional(),
      })
      .nullable(),
  ),
  // A response holds the written answer, and must not outlive it.
  ttl: (settings) => Math.min(settings.redisTtlResponse, settings.redisTtlGeneration),
  exclusive: true,
  isPersonal: (response) => response?.personal === true,
};

/** The response stage runs all stages from retrieval on, and so needs all that they need. */
type ResponseContext = SearchContext & RewriteContext & GenerationContext & { models: Models };

/** Most questions share the same inputs, which are then hashed once for each asker's view of the knowledge base. */
const usualInputs = new WeakMap<Snapshot, Map<string, string>>();

/** Covers every input of the stages inside. */
function keyOf(context: ResponseContext, question: Question, live?: Evidence): string {
  const { model, models, prompts, snapshot } = context;
  const evictedAt = context.corrections.evictedAt(question.hash);
  const { style, ofNow, direct } = context;
  const isUsual = model === models.chat[0] && !live && !evictedAt && !style && !ofNow && !direct;
  const usual = usualInputs.get(snapshot) ?? usualInputs.set(snapshot, new Map()).get(snapshot)!;
  const view = scopeKey(context.scope) + prompts.generate.version;
  let inputs = isUsual ? usual.get(view) : undefined;
  if (!inputs) {
    // Without an API key, the key names the embedder that a key would bring, so that earlier answers are still found.
    const retrieval = retrievalInputs(context, models.keyless?.embedderId ?? models.embedder?.id);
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
      style,
      ofNow,
      direct,
      CHECK_VERSION,
    );
    if (isUsual) usual.set(view, inputs);
  }
  const taught = curatedVersion(context);
  return `${question.hash}:${taught ? sha256(inputs, taught) : inputs}`;
}

export function cachedResponse(
  context: ResponseContext,
  question: Question,
  trace: Trace,
): Promise<CachedResponse | undefined> {
  return context.cache.peek(responseStage, keyOf(context, question), trace);
}

/** Retrieval, relevancy, rerank and generation. `origin` tells how much of it the cache gave. */
export async function respond(
  context: ResponseContext,
  question: Question,
  live: Evidence | undefined,
  trace: Trace,
): Promise<{ response: CachedResponse; origin: 'exact' | 'evidence' | 'none' }> {
  let origin: 'exact' | 'evidence' | 'none' = 'exact';
  const response = await context.cache.one(
    responseStage,
    keyOf(context, question, live),
    trace,
    async (inner) => {
      if (context.models.keyless) inner.degrade();
      const { written, wasFree } = await searchAndWrite(context, question, live, inner);
      origin = wasFree ? 'evidence' : 'none';
      return written ?? null;
    },
  );
  return { response, origin };
}

/**
 * The passages that an answer was written from, so that it can be found again without an API key. They are stored
 * under the rerank stage, with its TTL.
 */
const passedPassages: Stage<string[]> = { ...rerankStage, skip: 'redis' };

/** When nothing passes, or the writer finds no answer in what did, the question is searched for in other words. */
async function searchAndWrite(
  context: ResponseContext,
  question: Question,
  live: Evidence | undefined,
  trace: Trace,
): Promise<{ written: Written | undefined; wasFree: boolean }> {
  const { cache, knowledge, models, snapshot } = context;
  const key = keyOf(context, question, live);
  const search = new EvidenceSearch(context, question, trace);
  const writing = new Trace(trace);
  const write = (passages: Passage[]) =>
    generate(
      { ...context, unvalidated: search.unvalidated },
      question,
      [...(live ? [live] : []), ...evidenceFrom(context, passages)],
      writing,
    );
  const writeFromPassed = async () => {
    const passages = (await search.ranked()).map(({ passage }) => passage);
    const written = await write(passages);
    if (written && !trace.degraded) {
      cache.put(
        passedPassages,
        key,
        passages.map(({ hash }) => hash),
      );
    }
    return written;
  };

  // Without an API key, validation cannot be repeated. The passages that passed earlier give the stored answer's key.
  const stored =
    models.keyless &&
    (await cache.peek(passedPassages, key))?.map(
      (hash) => knowledge.corpus.passageByHash(hash) ?? curatedPassageByHash(context.curated, hash),
    );
  let written: Written | undefined;
  if (stored?.every((passage) => passage !== undefined)) written = await write(stored);
  else if ((await search.lookFor(question)) || live) written = await writeFromPassed();
  if (!written && !live && !search.unvalidated && snapshot.passages + context.curated.size > 0) {
    const queries = (await rewritesOf(context, question, trace).catch(withoutRewrites(trace))) ?? [];
    if (await search.lookFor(...queries)) written = await writeFromPassed();
  }
  // The answer counts as cached if its last paid step came from the cache: the writing, or for "not found" the
  // search.
  const { spent, saved } = written ? writing : trace;
  return { written, wasFree: spent.calls === 0 && saved.calls > 0 };
}

/** After an unreadable reply the answer is still "not found", and not a quotation, but it is not cached. */
const withoutRewrites = (trace: Trace) => (error: unknown) => {
  if (!(error instanceof ModelError && error.kind === 'malformed')) throw error;
  trace.degrade('The rewrites could not be read.');
  return undefined;
};
