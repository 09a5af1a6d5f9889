import { toUnit } from '../knowledge/vectors/arithmetic.js';
import { MINUTE, SECOND } from '../platform/time.js';
import { plainInput, type EmbeddingAdapter, type EmbeddingInput } from './adapter.js';
import { ModelError } from './failure.js';
import { LOW_PRIORITY_SHARE } from './queue/call-queue.js';
import { DailyQuota } from './queue/daily-quota.js';
import { BRIEF_WAIT_MS } from './queue/urgency.js';
import { ModelService, type CallOptions, type Meter, type ServiceContext } from './service.js';
import { estimateTokens } from './usage.js';

export interface BatchSize {
  texts: number;
  tokens: number;
}

/** Under a free Gemini key's 100 texts and 30,000 tokens a minute, so that even the first batch leaves room. */
const LARGEST_BATCH: BatchSize = { texts: 80, tokens: 20_000 };

/** Any working model embeds this, so it tells a fault of some text from a fault of the model. */
export const PLAIN_PASSAGE: EmbeddingInput = { kind: 'document', title: '', text: 'A short text.' };

/** A question can fall back on keywords, so it waits only briefly for its vector. */
const FOR_QUESTIONS = { deadline: 0.25, waitMs: BRIEF_WAIT_MS };
/** Long enough for a per-minute limit that questions have filled twice. */
const FOR_INGEST = { deadline: 8, waitMs: 2 * MINUTE + 10 * SECOND, priority: 'ingest' } as const;

export const embeddingTokens = (inputs: readonly EmbeddingInput[]): number =>
  inputs.reduce((sum, input) => sum + estimateTokens(plainInput(input)), 0);

/** How many of the inputs, from the first on, make one batch. It is at least one. */
export function batchLength(inputs: readonly EmbeddingInput[], { texts, tokens }: BatchSize): number {
  const over = inputs.slice(0, texts).findIndex((input) => (tokens -= embeddingTokens([input])) < 0);
  return Math.max(1, over < 0 ? Math.min(texts, inputs.length) : over);
}

export class Embedder extends ModelService {
  readonly #adapter: EmbeddingAdapter;
  readonly #daily = new DailyQuota();

  constructor(adapter: EmbeddingAdapter, context: ServiceContext) {
    super(adapter, context);
    this.#adapter = adapter;
  }

  /** The most that one request should hold, by what the provider has said of its quotas. */
  batchSize(): BatchSize {
    const most = (unit: keyof BatchSize) =>
      Math.min(LARGEST_BATCH[unit], Math.floor(this.quota.limitOf(unit) * LOW_PRIORITY_SHARE));
    return { texts: Math.max(1, Math.min(most('texts'), this.#daily.left)), tokens: most('tokens') };
  }

  /** Unit vectors, in order. The inputs are all questions or all documents. */
  async embed(inputs: readonly EmbeddingInput[], meter: Meter): Promise<Float32Array[]> {
    const vectors: Float32Array[] = [];
    while (vectors.length < inputs.length) {
      const left = inputs.slice(vectors.length);
      const batch = left.slice(0, batchLength(left, this.batchSize()));
      const options = { meter, texts: batch.length, estimatedTokens: embeddingTokens(batch) };
      const values = await (batch[0]!.kind === 'document'
        ? this.#embedPassages(batch, { ...options, ...FOR_INGEST })
        : this.call((signal) => this.#attempt(batch, signal), { ...options, ...FOR_QUESTIONS }));
      const width = values[0]?.length;
      if (!width || values.length !== batch.length || values.some((vector) => vector.length !== width)) {
        throw new ModelError('malformed');
      }
      vectors.push(...values.map(toUnit));
    }
    return vectors;
  }

  async #embedPassages(batch: readonly EmbeddingInput[], options: CallOptions): Promise<number[][]> {
    if (batch.length > this.#daily.left) {
      throw new ModelError('daily-limit', { code: 'the last of it is kept for questions' });
    }
    let serverErrors = 0;
    const values = await this.call(
      (signal) =>
        this.#attempt(batch, signal).catch(async (error: unknown) => {
          // llama.cpp answers 500 to a text that is too long, and a broken server answers 500 to any text. After a
          // second 500, a short text is sent to tell which it is.
          const repeated =
            error instanceof ModelError && error.details.code === 'HTTP 500' && ++serverErrors > 1;
          if (!repeated) throw error;
          await this.#attempt([PLAIN_PASSAGE], signal);
          throw new ModelError('rejected', error.details);
        }),
      options,
    );
    this.#daily.count(batch.length);
    return values;
  }

  async #attempt(batch: readonly EmbeddingInput[], signal: AbortSignal) {
    try {
      return await this.#adapter.embed(batch, signal);
    } catch (error) {
      if (error instanceof ModelError) this.#daily.learn(error);
      throw error;
    }
  }
}
