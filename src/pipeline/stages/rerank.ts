import { z } from 'zod';
import type { Stage } from '../../cache/cache.js';
import { jsonCodec } from '../../cache/entry.js';
import type { Trace } from '../../cache/trace.js';
import { ignoreModelError } from '../../models/failure.js';
import type { Models } from '../../models/open.js';
import { sha256 } from '../../platform/hash.js';
import { numbered, type Evidence, type Prompting } from '../prompts.js';
import type { Question } from '../question/reader.js';
import type { Scored } from './relevancy.js';

/** How many passages the answer is written from. */
export const EVIDENCE = 4;
const WHOLE_ANSWER = 9;

export const rerankStage: Stage<string[]> = {
  name: 'rerank',
  codec: jsonCodec(z.array(z.string())),
  ttl: (settings) => settings.redisTtlRerank,
};

export type RerankContext = Prompting<'rerank'> & { models: Pick<Models, 'reranker'> };

const reply = z.object({ order: z.array(z.number()) });

/** Orders by score, and asks a model only about passages that tie across the cut. */
export async function rerank(
  context: RerankContext,
  question: Question,
  passed: readonly Scored[],
  trace: Trace,
): Promise<Evidence[]> {
  // Ties go by hash: the order of retrieval shifts with every ingest, and would change the answer's key.
  const ranked = passed.toSorted((a, b) => b.score - a.score || (a.hash < b.hash ? -1 : 1));
  const cut = ranked[EVIDENCE]?.score;
  if (cut === undefined || cut < ranked[EVIDENCE - 1]!.score) return ranked.slice(0, EVIDENCE);

  // The scores settle it too when those above the tie answer the question without it.
  const above = ranked.filter(({ score }) => score > cut);
  if (above.length >= 2 || above.some(({ score }) => score >= WHOLE_ANSWER)) return above;

  const tied = ranked.filter(({ score }) => score === cut);
  const order = await settle(context, question, tied, trace).catch(ignoreModelError);
  if (!order) trace.degrade('Reranking failed, so the order of retrieval settled the tie.');
  const settled =
    order?.map((hash) => tied.find((one) => one.hash === hash)!) ??
    passed.filter(({ score }) => score === cut);
  return [...above, ...settled].slice(0, EVIDENCE);
}

function settle(
  context: RerankContext,
  question: Question,
  tied: readonly Evidence[],
  trace: Trace,
): Promise<string[]> {
  const { model, prompts, models } = context;
  const hashes = tied.map(({ hash }) => hash);
  const accept = (order: string[]) => order.toSorted().join() === hashes.join();
  const key = `${question.hash}:${sha256(hashes, models.reranker?.id ?? [model.id, prompts.rerank.version])}`;
  return context.cache.one({ ...rerankStage, accept }, key, trace, async (inner) => {
    const positions = models.reranker
      ? await models.reranker.rank(
          question.text,
          tied.map(({ text }) => text),
          inner,
        )
      : await model
          .decide(prompts.rerank.with([['question', question.text], ...numbered(tied)]), reply, inner, {
            optional: true,
          })
          .then(({ order }) => order.map((id) => id - 1));
    return [...new Set([...positions.flatMap((at) => hashes[at] ?? []), ...hashes])];
  });
}
