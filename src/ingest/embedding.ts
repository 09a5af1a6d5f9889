import type { EmbeddingInput } from '../models/adapter.js';
import { batchLength, PLAIN_PASSAGE, type BatchSize } from '../models/embedder.js';
import type { FailureKind } from '../models/failure.js';

export interface EmbeddingFault {
  kind: FailureKind;
  message: string;
}

/** Plain data, so that it can cross to a child process. `size` is the most that the next batch should hold. */
export type EmbeddingReply = { size: BatchSize } & ({ vectors: Float32Array[] } | { fault: EmbeddingFault });

export interface PendingPassage {
  hash: string;
  path: string;
  input: EmbeddingInput & { kind: 'document' };
}

export interface RefusedPassage {
  path: string;
  heading: string;
  reason: string;
}

interface Steps {
  embed(inputs: EmbeddingInput[]): Promise<EmbeddingReply>;
  store(vectors: [hash: string, vector: Float32Array][]): Promise<void>;
}

/** Failures that a single text can cause, so that halving the batch may find it. */
const ABOUT_A_TEXT: FailureKind[] = ['rejected', 'small-context', 'blocked'];
/**
 * A 429 that persists after its wait may mean that the batch is too large, so the batch is halved. After this many in
 * a row, the ingest stops instead.
 */
const MOST_RATE_LIMITS = 2;

/**
 * Embeds passages in batches. A refused batch is halved until it shows whether its size or one passage is the cause.
 */
export class PassageEmbedding {
  /** The hashes of the passages that got a vector. */
  readonly embedded = new Set<string>();
  readonly refused: RefusedPassage[] = [];
  readonly #steps: Steps;
  #size: BatchSize | undefined;
  #mostTexts = Infinity;
  #rateLimits = 0;

  constructor(steps: Steps) {
    this.#steps = steps;
  }

  /** Gives the fault that stopped it, if one did. */
  async run(passages: readonly PendingPassage[]): Promise<EmbeddingFault | undefined> {
    for (let at = 0; at < passages.length;) {
      const { texts, tokens } = (this.#size ??= (await this.#steps.embed([])).size);
      const next = passages.slice(at, at + Math.max(1, Math.min(texts, this.#mostTexts)));
      const batch = next.slice(0, batchLength(inputsOf(next), { texts, tokens }));
      const fault = await this.#embed(batch);
      if (fault) return fault;
      at += batch.length;
    }
    return undefined;
  }

  async #embed(batch: PendingPassage[]): Promise<EmbeddingFault | undefined> {
    const reply = await this.#steps.embed(inputsOf(batch));
    this.#size = reply.size;
    if ('vectors' in reply) {
      await this.#steps.store(batch.map(({ hash }, at) => [hash, reply.vectors[at]!]));
      for (const { hash } of batch) this.embedded.add(hash);
      this.#rateLimits = 0;
      return undefined;
    }
    const { fault } = reply;
    const aboutAText = ABOUT_A_TEXT.includes(fault.kind);
    if (batch.length === 1) return aboutAText ? this.#skip(batch[0]!, fault) : fault;
    if (fault.kind === 'rate-limit') {
      if (batchLength(inputsOf(batch), reply.size) < batch.length) return this.run(batch);
      return ++this.#rateLimits > MOST_RATE_LIMITS ? fault : this.#halve(batch);
    }
    // Half a batch may still fit the budget.
    return aboutAText || fault.kind === 'budget' ? this.#halve(batch) : fault;
  }

  async #halve(batch: PendingPassage[]): Promise<EmbeddingFault | undefined> {
    const [half, refusedBefore] = [Math.ceil(batch.length / 2), this.refused.length];
    const fault = (await this.run(batch.slice(0, half))) ?? (await this.run(batch.slice(half)));
    // Both halves went through, so the batch was refused for its size. Later batches are kept that small.
    if (this.refused.length === refusedBefore) this.#mostTexts = Math.min(this.#mostTexts, half);
    return fault;
  }

  async #skip({ path, input }: PendingPassage, fault: EmbeddingFault): Promise<EmbeddingFault | undefined> {
    // A wrong setting makes a model refuse every text. A harmless text is tried first, so that this stops the ingest
    // instead of skipping every passage.
    if (this.embedded.size + this.refused.length === 0) {
      const reply = await this.#steps.embed([PLAIN_PASSAGE]);
      if ('fault' in reply) return reply.fault;
    }
    this.refused.push({ path, heading: input.title, reason: fault.message });
    return undefined;
  }
}

const inputsOf = (passages: readonly PendingPassage[]) => passages.map(({ input }) => input);
