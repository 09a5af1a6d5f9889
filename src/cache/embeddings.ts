import { sha256 } from '../platform/hash.js';
import type { EmbeddingInput } from '../models/adapter.js';
import type { Embedder } from '../models/embedder.js';
import type { Cache } from './cache.js';
import { vectorCodec } from './entry.js';
import type { Trace } from './trace.js';

/** The embedding stage, which questions and ingests share. */
export function embedCached(
  cache: Cache,
  embedder: Embedder,
  inputs: readonly EmbeddingInput[],
  trace: Trace,
): Promise<Float32Array[]> {
  const stage = { name: 'embedding', codec: vectorCodec, bulk: inputs[0]?.kind === 'document' } as const;
  const hashes = inputs.map((input) =>
    sha256(embedder.id, input.kind === 'document' ? input.title : null, input.text),
  );
  return cache.all(stage, hashes, trace, (missing, inner) =>
    embedder.embed(
      missing.map((at) => inputs[at]!),
      inner,
    ),
  );
}
