import type { KeyedQueue } from './keyed-queue.js';

/** Counts the work that only waits, so that whoever limits the work under way can leave it out. */
export class Waits {
  #count = 0;

  get count(): number {
    return this.#count;
  }

  async during<T>(wait: Promise<T>): Promise<T> {
    this.#count++;
    try {
      return await wait;
    } finally {
      this.#count--;
    }
  }

  /** Runs `work` in a queue, and counts the time until its turn comes. */
  inQueue<Key, T>(queue: KeyedQueue<Key>, key: Key, work: () => Promise<T>): Promise<T> {
    this.#count++;
    return queue.run(key, () => {
      this.#count--;
      return work();
    });
  }
}
