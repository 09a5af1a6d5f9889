import { z } from 'zod';
import type { Redis } from '../../../storage/redis/connection.js';
import { vectorBytes } from '../arithmetic.js';
import { vectorKey, type Element, type VectorStore } from './vector-store.js';

const ids = z.array(z.string());

const ADD = `
  for i = 1, #ARGV, 3 do
    redis.call('VADD', KEYS[1], 'FP32', ARGV[i + 1], ARGV[i], 'SETATTR', ARGV[i + 2])
    redis.call('SADD', KEYS[2], ARGV[i])
  end`;
const REMOVE = `
  for _, id in ipairs(ARGV) do
    redis.call('VREM', KEYS[1], id)
    redis.call('SREM', KEYS[2], id)
  end`;
const DROP_IF_UNEVEN = `
  if redis.call('VCARD', KEYS[1]) ~= redis.call('SCARD', KEYS[2]) then redis.call('UNLINK', unpack(KEYS)) end`;

/** A Redis 8 vector set. Redis 8.0 cannot page through one, so a plain set beside it holds the ids. */
export class VectorSet implements VectorStore {
  readonly #redis: Redis;
  readonly #vectors: string;
  readonly #ids: string;

  constructor(redis: Redis, vectorsId: string) {
    this.#redis = redis;
    this.#vectors = vectorKey(redis.prefix, `${vectorsId}:set`);
    this.#ids = vectorKey(redis.prefix, `${vectorsId}:ids`);
  }

  async size(): Promise<number> {
    return z.number().parse(await this.#redis.call(['VCARD', this.#vectors]));
  }

  async *ids(): AsyncIterable<string[]> {
    // One of the two keys may have been evicted.
    await this.#script(DROP_IF_UNEVEN, []);
    let cursor = '0';
    do {
      const reply = await this.#redis.call(['SSCAN', this.#ids, cursor, 'COUNT', '2000']);
      const [next, page] = z.tuple([z.string(), ids]).parse(reply);
      yield page;
      cursor = next;
    } while (cursor !== '0');
  }

  add(elements: Element[]): Promise<void> {
    const args = elements.flatMap(({ id, source, vector }) => [
      id,
      vectorBytes(vector),
      JSON.stringify({ source }),
    ]);
    return this.#script(ADD, args);
  }

  remove(gone: string[]): Promise<void> {
    return this.#script(REMOVE, gone);
  }

  async nearest(vector: Float32Array, count: number, sources: string[] | undefined): Promise<string[]> {
    // By default a filtered search gives up after 100 candidates a result, and misses a small source.
    const filter = sources ? ['FILTER', `.source in ${JSON.stringify(sources)}`, 'FILTER-EF', '1000000'] : [];
    const query = ['FP32', vectorBytes(vector), 'COUNT', String(count), 'EF', String(Math.max(count, 200))];
    return ids.parse(await this.#redis.call(['VSIM', this.#vectors, ...query, ...filter]));
  }

  async drop(): Promise<void> {
    await this.#redis.call(['UNLINK', this.#vectors, this.#ids]);
  }

  async #script(source: string, args: (string | Buffer)[]): Promise<void> {
    await this.#redis.call(['EVAL', source, '2', this.#vectors, this.#ids, ...args]);
  }
}
