import type { ModelError } from '../failure.js';
import type { Urgency } from './urgency.js';

/**
 * The order in which a question tries the chat models. It does not wait long for one model's quota while another is
 * left to try. When all have failed, a patient question goes back to the first that was only over its per-minute
 * limit, and waits for it.
 */
export class ModelTurns<Model> implements Iterable<Model> {
  readonly #models: readonly Model[];
  readonly #urgency: Urgency | undefined;
  #limited: Model | undefined;

  constructor(models: readonly Model[], urgency: Urgency | undefined) {
    this.#models = models;
    this.#urgency = urgency;
  }

  failed(model: Model, { kind }: ModelError): void {
    if (kind === 'rate-limit') this.#limited ??= model;
  }

  *[Symbol.iterator](): Iterator<Model> {
    for (const model of this.#inOrder()) {
      this.#urgency?.silence.turnTo(model);
      yield model;
    }
  }

  *#inOrder(): Iterable<Model> {
    const urgency = this.#urgency;
    if (!urgency?.patient || this.#models.length === 1) return yield* this.#models;
    urgency.hasAlternative = true;
    yield* this.#models;
    urgency.hasAlternative = false;
    if (this.#limited) yield this.#limited;
  }
}
