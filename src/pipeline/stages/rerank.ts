import { z } from 'zod';
import type { Stage } from '../../cache/cache.js';
import { jsonCodec } from '../../cache/entry.js';
import type { Trace } from '../../cache/trace.js';
import { ignoreModelError } from '../../models/failure.js';
import type { Models } from '../../models/open.js';
import { sha256 } from '../../platform/hash.js';
import { numbered, type Evidence, type Prompting } from '../prompts.js';
import type { Question } from '../question/reader.js';

export const rerankStage: Stage<string[]> = {
  name: 'rerank',
  codec: jsonCodec(z.array(z.string())),
  ttl: (settings) => settings.redisTtlRerank,
};

export type RerankContext = Prompting<'rerank'> & { models: Pick<Models, 'reranker'> };

const reply = z.object({ order: z.array(z.number()) });

/** The passages by how well they answer, best first: by the rerank model if there is one, else by the chat model. */
export async function rerank<T extends Evidence>(
  context: RerankContext,
  question: Question,
  passages: readonly T[],
  trace: Trace,
): Promise<T[]> {
  const { cache, model, prompts, models } = context;
  // The order of retrieval shifts with every ingest, and would change the key.
  const sorted = [...new Map(passages.map((one) => [one.hash, one])).values()].sort((a, b) =>
    a.hash < b.hash ? -1 : 1,
  );
  if (sorted.length < 2) return sorted;
  const hashes = sorted.map(({ hash }) => hash);
  const accept = (order: string[]) => order.toSorted().join() === hashes.join();
  const key = `${question.hash}:${sha256(hashes, models.reranker?.id ?? [model.id, prompts.rerank.version])}`;
  const order = await cache
    .one({ ...rerankStage, accept }, key, trace, async (inner) => {
      const positions = models.reranker
        ? await models.reranker.rank(
            question.text,
            sorted.map(({ text }) => text),
            inner,
          )
        : await model
            .decide(prompts.rerank.with([['question', question.text], ...numbered(sorted)]), reply, inner, {
              optional: true,
            })
            .then(({ order }) => order.map((id) => id - 1));
      return [...new Set([...positions.flatMap((at) => hashes[at] ?? []), ...hashes])];
    })
    .catch(ignoreModelError);
  if (!order) trace.degrade('Reranking failed, so the order of retrieval stands.');
  return order?.map((hash) => sorted[hashes.indexOf(hash)]!) ?? [...passages];
}
