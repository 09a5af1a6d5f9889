import { embedCached } from '../../cache/embeddings.js';
import type { Trace } from '../../cache/trace.js';
import { ignoreModelError } from '../../models/failure.js';
import type { Question } from '../question/reader.js';
import type { Run } from '../context.js';

export interface Embedded {
  space: string;
  vector: Float32Array;
}

/** Undefined when there is no embedding model, or it is down. */
export function embedQuestion(
  run: Run,
  { text, hash }: Question,
  trace: Trace,
): Promise<Embedded | undefined> {
  const { embedder } = run.models;
  if (!embedder) return Promise.resolve(undefined);
  const embedded =
    run.embedded.get(hash) ??
    embedCached(run.cache, embedder, [{ kind: 'query', text }], trace).then(
      ([vector]) => vector && { space: embedder.id, vector },
      ignoreModelError,
    );
  run.embedded.set(hash, embedded);
  return embedded;
}
