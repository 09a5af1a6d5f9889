import { FluentRedisVectorStore, Tag, type FluentRedisVectorStoreConfig } from '@langchain/redis';
import { z } from 'zod';
import { messageOf } from '../../../platform/errors.js';
import type { Redis } from '../../../storage/redis/connection.js';
import { vectorKey, type Element, type VectorStore } from './vector-store.js';

const NO_INDEX = /unknown index|no such index|index not found/i;

const refuse = () => Promise.reject(new Error('This store is given vectors, never text.'));
const NO_EMBEDDINGS = { embedDocuments: refuse, embedQuery: refuse };

/** An HNSW index of the search module, through @langchain/redis. Import this file on use: that one is slow to load. */
export class SearchModuleStore implements VectorStore {
  readonly #redis: Redis;
  readonly #index: string;
  readonly #keyPrefix: string;

  constructor(redis: Redis, vectorsId: string) {
    this.#redis = redis;
    this.#index = vectorKey(redis.prefix, vectorsId);
    this.#keyPrefix = `${this.#index}:passage:`;
  }

  async size(): Promise<number> {
    return (await this.#indexed()) ?? 0;
  }

  async *ids(): AsyncIterable<string[]> {
    // Keys may outlive their index. Adding them again makes a new one.
    if ((await this.#indexed()) === undefined) return;
    for await (const keys of this.#redis.scan(this.#keyPrefix)) {
      yield keys.map((key) => key.slice(this.#keyPrefix.length));
    }
  }

  async add(elements: Element[]): Promise<void> {
    const vectors = elements.map((element) => Array.from(element.vector));
    // Search results do not include their key, so the id is stored as the content. LangChain warns of a tag unless it
    // is a list.
    const documents = elements.map(({ id, source }) => ({ pageContent: id, metadata: { source: [source] } }));
    const keys = elements.map(({ id }) => this.#keyPrefix + id);
    const add = () => this.#withStore((store) => store.addVectors(vectors, documents, { keys }));
    await add().catch((error: unknown) => {
      if (!/already exists/i.test(messageOf(error))) throw error;
      return add();
    });
  }

  remove(ids: string[]): Promise<void> {
    return this.#withStore((store) => store.delete({ ids }));
  }

  async nearest(vector: Float32Array, count: number, sources: string[] | undefined): Promise<string[]> {
    const found = await this.#withStore((store) =>
      store.similaritySearchVectorWithScore(Array.from(vector), count, sources && Tag('source').eq(sources)),
    );
    return z.array(z.string()).parse(found.map(([document]) => document.pageContent));
  }

  /** In batches: dropping the index with its documents would hold the server for as long as that takes. */
  async drop(): Promise<void> {
    for await (const keys of this.#redis.scan(this.#keyPrefix)) await this.#redis.call(['UNLINK', ...keys]);
    await this.#withStore((store) => store.dropIndex());
  }

  async #indexed(): Promise<number | undefined> {
    try {
      const info = z.array(z.unknown()).parse(await this.#redis.call(['FT.INFO', this.#index]));
      return z.coerce.number().parse(info[info.indexOf('num_docs') + 1]);
    } catch (error) {
      if (NO_INDEX.test(messageOf(error))) return undefined;
      throw error;
    }
  }

  #withStore<T>(work: (store: FluentRedisVectorStore) => Promise<T>): Promise<T> {
    return this.#redis.withClient((client) => {
      const config = {
        indexName: this.#index,
        keyPrefix: this.#keyPrefix,
        indexOptions: { ALGORITHM: 'HNSW', DISTANCE_METRIC: 'COSINE', EF_RUNTIME: 200 },
        customSchema: [{ name: 'source', type: 'tag' }],
        redisClient: client,
      };
      // Its types name the client and the enums of node-redis 4. It runs on those of 6.
      return work(
        new FluentRedisVectorStore(NO_EMBEDDINGS, config as unknown as FluentRedisVectorStoreConfig),
      );
    });
  }
}
