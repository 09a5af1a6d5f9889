import type { Cache } from '../cache/cache.js';
import { Trace } from '../cache/trace.js';
import type { EmbeddingInput } from '../models/adapter.js';
import type { Embedder } from '../models/embedder.js';
import { ModelError } from '../models/failure.js';
import { embedCached } from '../pipeline/stages/embedding.js';
import type { EmbeddingReply } from './embedding.js';

const OVER_BUDGET =
  'Ingest has used its part of DAILY_BUDGET_USD, and leaves the rest for answers until midnight UTC.';

/** Serves a sync's request for vectors. An empty batch only asks how large a batch may be. */
export async function embedBatch(
  cache: Cache,
  embedder: Embedder,
  inputs: EmbeddingInput[],
): Promise<EmbeddingReply> {
  try {
    const vectors = inputs.length > 0 ? await embedCached(cache, embedder, inputs, new Trace()) : [];
    return { vectors, size: embedder.batchSize() };
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
    const { kind, message } = error;
    return {
      fault: { kind, message: kind === 'budget' ? OVER_BUDGET : message },
      size: embedder.batchSize(),
    };
  }
}
