import type { Redis } from '../../../storage/redis/connection.js';
import { batches } from '../../../platform/concurrency/batches.js';
import type { Corpus } from '../../corpus.js';
import type { Copy } from '../../sync-loop.js';
import { chooseStore, type StoreClass } from './choose-store.js';
import { Elements, shortId } from './elements.js';
import { IndexRegistry } from './registry.js';
import type { VectorStore } from './vector-store.js';

/** The server links each vector into its graph on its main thread, while the cache's commands wait. */
const ELEMENTS_PER_CALL = 16;
const PASSES = 5;

/**
 * Keeps the vectors of the SQLite file in Redis. The store holds the union of what live processes need, so that
 * replicas with different corpora never undo each other; the rest is deleted once they all have the same.
 */
export class IndexCopy implements Copy {
  readonly name = 'the vector index in Redis';
  readonly elements: Elements;
  readonly registry: IndexRegistry;
  readonly #corpus: Corpus;
  readonly #redis: Redis;
  readonly #url: string;
  readonly #vectorsId: string;
  readonly #catchUp: () => Promise<void>;
  #Store: StoreClass | undefined;

  /** `catchUp` brings the file up to date with the shared documents, if there are any. */
  constructor(corpus: Corpus, embedderId: string, redis: Redis, url: string, catchUp: () => Promise<void>) {
    this.#catchUp = catchUp;
    this.elements = new Elements(corpus, embedderId);
    this.registry = new IndexRegistry(redis);
    this.#corpus = corpus;
    this.#redis = redis;
    this.#url = url;
    this.#vectorsId = shortId(embedderId);
    // After a reconnection another server may answer, so the kind of store is chosen again.
    redis.on('up', () => (this.#Store = undefined));
  }

  undelivered(): boolean {
    return false;
  }

  async store(vectorsId = this.#vectorsId): Promise<VectorStore> {
    const Store = (this.#Store ??= await chooseStore(this.#redis, this.#url));
    return new Store(this.#redis, vectorsId);
  }

  async sync(signal: AbortSignal): Promise<void> {
    const store = await this.store();
    // A file that has yet to get its first documents must not clear the index.
    if (this.#corpus.snapshot().revision === 0) return;
    for (let pass = 0; pass < PASSES; pass++) {
      const view = this.elements.view();
      const [{ alone, otherVectors }, mark, size] = await Promise.all([
        this.registry.renew(view, this.#vectorsId),
        this.registry.markOf(view),
        store.size(),
      ]);
      if (alone && otherVectors.length > 0) {
        if (!(await this.#isCurrent(view))) continue;
        for (const vectorsId of otherVectors) await this.#dropVectors(vectorsId, view);
      }
      if (mark?.size === size && !(alone && size > mark.own)) return;
      if (await this.#reconcile(store, view, signal)) return;
    }
    throw new Error('it keeps changing, or Redis keeps evicting it');
  }

  /** False if something else changed the store or the file meanwhile, so that the result is in doubt. */
  async #reconcile(store: VectorStore, view: string, signal: AbortSignal): Promise<boolean> {
    const missing = await this.elements.rows(signal);
    const own = missing.size;
    const present = new Set<string>();
    const surplus: string[] = [];
    for await (const ids of store.ids()) {
      for (const id of ids) {
        if (!present.has(id) && !missing.delete(id)) surplus.push(id);
        present.add(id);
      }
    }
    const renew = () => (signal.throwIfAborted(), this.registry.renew(view, this.#vectorsId));
    let size = present.size + missing.size;
    for (const batch of batches(missing, ELEMENTS_PER_CALL)) {
      const elements = batch.flatMap(([id, row]) => this.elements.element(id, row) ?? []);
      if (elements.length < batch.length) return false;
      await Promise.all([renew(), store.add(elements)]);
    }
    for (const ids of batches(surplus, ELEMENTS_PER_CALL)) {
      if (!(await renew()).alone || !(await this.#isCurrent(view))) break;
      await store.remove(ids);
      await this.registry.unmarkOthers(view);
      size -= ids.length;
    }
    if ((await store.size()) !== size || this.elements.view() !== view) return false;
    await this.registry.mark(view, { size, own });
    if ((await renew()).alone) await this.registry.unmarkOthers(view);
    return true;
  }

  /**
   * Whether this file still has the latest shared documents. Call it after finding no other live process: an ingest
   * that has exited has shared its documents by then, and their vectors must not be taken for surplus.
   */
  async #isCurrent(view: string): Promise<boolean> {
    await this.#catchUp();
    return this.elements.view() === view;
  }

  async #dropVectors(vectorsId: string, view: string): Promise<void> {
    await this.registry.unmarkOthers(view);
    await (await this.store(vectorsId)).drop();
    await this.registry.forgetVectors(vectorsId);
  }
}
