import type { Cache, Stage } from '../../cache/cache.js';
import { vectorCodec } from '../../cache/entry.js';
import type { Trace } from '../../cache/trace.js';
import type { EmbeddingInput } from '../../models/adapter.js';
import type { Embedder } from '../../models/embedder.js';
import { ignoreModelError } from '../../models/failure.js';
import type { Models } from '../../models/open.js';
import { sha256 } from '../../platform/hash.js';
import type { Embedded } from '../match/nominate.js';
import type { Question } from '../question/reader.js';

export const embeddingStage: Stage<Float32Array> = {
  name: 'embedding',
  codec: vectorCodec,
  ttl: (settings) => settings.redisTtlEmbedding,
};

/** By question hash. Several stages want a question's vector, which is looked up, or given up on, only once. */
export type QuestionVectors = Map<string, Promise<Embedded | undefined>>;

export interface EmbeddingContext {
  cache: Cache;
  models: Pick<Models, 'embedder'>;
  vectors: QuestionVectors;
}

export const embeddingKey = (embedder: Embedder, input: EmbeddingInput): string =>
  sha256(embedder.id, input.kind === 'document' ? input.title : null, input.text);

/** Questions and ingests share this stage. */
export function embedCached(
  cache: Cache,
  embedder: Embedder,
  inputs: readonly EmbeddingInput[],
  trace: Trace,
): Promise<Float32Array[]> {
  const stage = { ...embeddingStage, bulk: inputs[0]?.kind === 'document' };
  const hashes = inputs.map((input) => embeddingKey(embedder, input));
  return cache.all(stage, hashes, trace, (missing, inner) =>
    embedder.embed(
      missing.map((at) => inputs[at]!),
      inner,
    ),
  );
}

/** Undefined when there is no embedding model, or it is down. */
export function embedQuestion(
  { cache, models: { embedder }, vectors }: EmbeddingContext,
  { text, hash }: Question,
  trace: Trace,
): Promise<Embedded | undefined> {
  if (!embedder) return Promise.resolve(undefined);
  const embedded =
    vectors.get(hash) ??
    embedCached(cache, embedder, [{ kind: 'query', text }], trace).then(
      ([vector]) => vector && { embedderId: embedder.id, vector },
      ignoreModelError,
    );
  vectors.set(hash, embedded);
  return embedded;
}
