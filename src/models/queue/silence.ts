/** As a multiple of MODEL_TIMEOUT_MS: eleven seconds by default. */
export const LONGEST_SILENCE = 11 / 8;

/**
 * How long one question has waited in vain, for calls that timed out. Its calls share LONGEST_SILENCE, so that a
 * provider that hangs is not waited for at each stage anew. A slow model is not cut off, since only time-outs count.
 */
export class Silence {
  #ms = 0;
  #countedUntil = 0;
  #model: unknown;
  readonly #timedOut = new Set<string>();

  get ms(): number {
    return this.#ms;
  }

  isFrom(modelId: string): boolean {
    return this.#timedOut.has(modelId);
  }

  /** A call that was last heard of at `since`, by `performance.now()`, has timed out. Calls side by side count once. */
  add(modelId: string, since: number): void {
    this.#timedOut.add(modelId);
    const now = performance.now();
    this.#ms += now - Math.max(since, this.#countedUntil);
    this.#countedUntil = now;
  }

  /** The chat model has been heard. */
  end(): void {
    this.#ms = 0;
    this.#timedOut.clear();
  }

  /** A model gets its whole time, however long the question waited for the one before it. */
  turnTo(model: unknown): void {
    if (model !== this.#model) this.end();
    this.#model = model;
  }
}
