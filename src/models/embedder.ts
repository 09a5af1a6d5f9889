import { estimateTokens } from './usage.js';
import { toUnit } from '../knowledge/vectors/arithmetic.js';
import { plainInput, type EmbeddingAdapter, type EmbeddingInput } from './adapter.js';
import { ModelError } from './failure.js';
import { ModelService, type Meter, type ServiceContext } from './service.js';

export const EMBEDDING_BATCH = 100;

export const embeddingTokens = (inputs: readonly EmbeddingInput[]): number =>
  inputs.reduce((sum, input) => sum + estimateTokens(plainInput(input)), 0);

export class Embedder extends ModelService {
  readonly #adapter: EmbeddingAdapter;

  constructor(adapter: EmbeddingAdapter, context: ServiceContext) {
    super(adapter, context);
    this.#adapter = adapter;
  }

  /** Unit vectors, in order. The inputs are all questions or all documents. */
  async embed(inputs: readonly EmbeddingInput[], meter: Meter): Promise<Float32Array[]> {
    // A question can go on by keywords, so it waits briefly; an ingest waits as long as it takes.
    const patient = inputs[0]?.kind === 'document';
    const vectors: Float32Array[] = [];
    for (let start = 0; start < inputs.length; start += EMBEDDING_BATCH) {
      const batch = inputs.slice(start, start + EMBEDDING_BATCH);
      const options = {
        meter,
        patient,
        deadline: patient ? 8 : 0.25,
        estimatedTokens: embeddingTokens(batch),
      };
      const values = await this.call((signal) => this.#adapter.embed(batch, signal), options);
      const width = values[0]?.length;
      if (!width || values.length !== batch.length || values.some((vector) => vector.length !== width)) {
        throw new ModelError('malformed');
      }
      vectors.push(...values.map(toUnit));
    }
    return vectors;
  }
}
