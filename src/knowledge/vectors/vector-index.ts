import type { Hit } from '../passage.js';
import type { SearchOptions } from '../scope.js';

/** Finds the published passages nearest to a unit vector, among the vectors of one model and width. */
export interface VectorIndex {
  /** Catches up with the corpus. `search` does so too; calling it early spares a question the wait. */
  refresh(): Promise<void>;
  /** Scores are cosines. Rejects when the index cannot be reached or is behind the corpus. */
  search(vector: Float32Array, options: SearchOptions): Promise<Hit[]>;
  close(): Promise<void>;
}
