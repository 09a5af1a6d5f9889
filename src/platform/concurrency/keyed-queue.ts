/** Work under one key runs in order. Different keys run side by side. */
export class KeyedQueue<Key> {
  readonly #tails = new Map<Key, Promise<unknown>>();

  run<T>(key: Key, work: () => Promise<T>): Promise<T> {
    const result = (this.#tails.get(key) ?? Promise.resolve()).then(work);
    const leave = () => this.#tails.get(key) === tail && this.#tails.delete(key);
    const tail: Promise<unknown> = result.then(leave, leave);
    this.#tails.set(key, tail);
    return result;
  }

  has(key: Key): boolean {
    return this.#tails.has(key);
  }

  /** Resolves when all the work that is queued now has ended, well or not. */
  async idle(): Promise<void> {
    await Promise.all(this.#tails.values());
  }
}
