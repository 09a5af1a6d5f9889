import { z } from 'zod';
import { jsonCodec } from '../cache/entry.js';
import type { Trace } from '../cache/trace.js';
import { sha256 } from '../hash.js';
import type { Cited } from './citations.js';
import { generate } from './generate.js';
import type { Shown } from './prompts.js';
import type { Question } from './question.js';
import { EVIDENCE, rerank } from './rerank.js';
import { retrievalContext, retrieve } from './retrieve.js';
import type { Run } from './run.js';
import { rewritesOf } from './transform.js';
import { shortlist, validate, VALIDATION, type Scored } from './validate.js';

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

/** Covers every input of the stages inside. */
function keyOf(run: Run, question: Question, live?: Shown): string {
  const { model, models, prompts } = run;
  // With no key, it looks for the answers that were made while there was one.
  const retrieval = retrievalContext(run, models.keyless?.space ?? models.embedder?.id);
  const versions = [prompts.validate, prompts.rerank, prompts.rewrite, prompts.generate].map(
    (prompt) => prompt.version,
  );
  const rules = [model.id, models.reranker?.id, versions, VALIDATION, EVIDENCE];
  return `${question.hash}:${sha256(retrieval, rules, live?.hash, run.corrections.evictions(question.hash))}`;
}

export function cachedResponse(run: Run, question: Question, trace: Trace): Promise<Response | undefined> {
  return run.cache.peek(stage, keyOf(run, question), trace);
}

/** The response stage: retrieve, validate, rerank, generate. `made` tells that it was not found ready. */
export async function respond(
  run: Run,
  question: Question,
  live: Shown | undefined,
  trace: Trace,
): Promise<{ response: Response; made?: Trace }> {
  let made: Trace | undefined;
  const response = await run.cache.one(stage, keyOf(run, question, live), trace, async (inner) => {
    made = inner;
    if (run.models.keyless) inner.degrade();
    const passed = await findRelevant(run, question, !live, inner);
    const evidence = [...(live ? [live] : []), ...(await rerank(run, question, passed, inner))];
    return evidence.length > 0 ? ((await generate(run, question, evidence, inner)) ?? null) : null;
  });
  return { response, made };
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
  for (const query of await rewritesOf(run, question, trace))
    if (passed.length === 0) passed = await lookFor(query);
  return passed;
}
