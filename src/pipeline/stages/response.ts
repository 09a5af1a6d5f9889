import { z } from 'zod';
import { jsonCodec } from '../../cache/entry.js';
import { Trace } from '../../cache/trace.js';
import { sha256 } from '../../platform/hash.js';
import type { Cited } from '../answer/citations.js';
import { generate } from './generation.js';
import type { Shown } from '../prompts.js';
import type { Question } from '../question/reader.js';
import { EVIDENCE, rerank } from './rerank.js';
import { retrievalContext, retrieve } from './retrieval.js';
import type { Run } from '../context.js';
import { rewritesOf } from './transform.js';
import { shortlist, validate, VALIDATION, type Scored } from './relevancy.js';

/** Null is "not found", which is an answer like any other: the next ingest changes its key. */
export type Response = Cited | null;

const source = z.object({
  path: z.string(),
  title: z.string(),
  url: z.string().optional(),
  page: z.number().optional(),
});
const stage = {
  name: 'response',
  codec: jsonCodec<Response>(z.object({ text: z.string(), sources: z.array(source) }).nullable()),
  exclusive: true,
} as const;

/** Most questions share one context, which is then hashed once for each state of the knowledge base. */
const usualContexts = new WeakMap<Run['snapshot'], string>();

/** Covers every input of the stages inside. */
function keyOf(run: Run, question: Question, live?: Shown): string {
  const { model, models, prompts, snapshot } = run;
  const evictedAt = run.corrections.evictedAt(question.hash);
  const isUsual = model === models.chat[0] && !run.tags && !live && !evictedAt;
  let context = isUsual ? usualContexts.get(snapshot) : undefined;
  if (!context) {
    // With no key, it looks for the answers that were made while there was one.
    const retrieval = retrievalContext(run, models.keyless?.space ?? models.embedder?.id);
    const versions = [prompts.validate, prompts.rerank, prompts.rewrite, prompts.generate].map(
      ({ version }) => version,
    );
    context = sha256(
      retrieval,
      model.id,
      models.reranker?.id,
      versions,
      VALIDATION,
      EVIDENCE,
      live?.hash,
      evictedAt,
    );
    if (isUsual) usualContexts.set(snapshot, context);
  }
  return `${question.hash}:${context}`;
}

export function cachedResponse(run: Run, question: Question, trace: Trace): Promise<Response | undefined> {
  return run.cache.peek(stage, keyOf(run, question), trace);
}

/** The response stage: retrieve, validate, rerank, generate. `origin` tells how much of it the cache gave. */
export async function respond(
  run: Run,
  question: Question,
  live: Shown | undefined,
  trace: Trace,
): Promise<{ response: Response; origin: 'exact' | 'evidence' | 'none' }> {
  let origin: 'exact' | 'evidence' | 'none' = 'exact';
  const response = await run.cache.one(stage, keyOf(run, question, live), trace, async (inner) => {
    if (run.models.keyless) inner.degrade();
    const passed = await findRelevant(run, question, !live, inner);
    const evidence = [...(live ? [live] : []), ...(await rerank(run, question, passed, inner))];
    // The last step that a model could be paid for: the writing, or for "not found" the search itself.
    const deciding = evidence.length > 0 ? new Trace(inner) : inner;
    const written = evidence.length > 0 ? await generate(run, question, evidence, deciding) : undefined;
    origin = deciding.spent.calls === 0 && deciding.saved.calls > 0 ? 'evidence' : 'none';
    return written ?? null;
  });
  return { response, origin };
}

async function findRelevant(
  run: Run,
  question: Question,
  mayRewrite: boolean,
  trace: Trace,
): Promise<Scored[]> {
  const seen = new Set<string>();
  const lookFor = async (query: Question) => {
    const candidates = shortlist(await retrieve(run, query, trace), seen);
    for (const { hash } of candidates) seen.add(hash);
    return validate(run, question, candidates, trace);
  };
  let passed = await lookFor(question);
  if (passed.length > 0 || !mayRewrite || run.snapshot.passages === 0) return passed;
  for (const query of await rewritesOf(run, question, trace)) {
    if (passed.length === 0) passed = await lookFor(query);
  }
  return passed;
}
