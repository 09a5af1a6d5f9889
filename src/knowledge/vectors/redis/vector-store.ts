export interface Element {
  /** `<source id>:<passage hash>`, the same in every replica that has the passage. */
  id: string;
  source: string;
  vector: Float32Array;
}

/** The vectors of one embedding model in Redis. Stores only store; `RedisVectorIndex` decides what they hold. */
export interface VectorStore {
  /** How many vectors a search can find. */
  size(): Promise<number>;
  /** Batches of ids, perhaps with repeats. */
  ids(): AsyncIterable<string[]>;
  add(elements: Element[]): Promise<void>;
  remove(ids: string[]): Promise<void>;
  /** The ids of the nearest, among these source ids if given. */
  nearest(vector: Float32Array, count: number, sources: string[] | undefined): Promise<string[]>;
  drop(): Promise<void>;
}

/** The braces keep all these keys on one node of a cluster. */
export const vectorKey = (prefix: string, name: string): string => `${prefix}knowledge:{vectors}:${name}`;
