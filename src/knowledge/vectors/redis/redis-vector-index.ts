import { within } from '../../../platform/time.js';
import type { Corpus } from '../../corpus.js';
import { byScore, type Hit } from '../../passage.js';
import type { SearchOptions } from '../../scope.js';
import type { SyncLoop } from '../../sync-loop.js';
import type { VectorIndex } from '../vector-index.js';
import { shortId } from './elements.js';
import type { IndexCopy } from './index-copy.js';

/** Extra candidates, since the server's order is approximate. */
const MARGIN = 10;
const MOST_CANDIDATES = 1000;

/** Redis nominates the nearest passages, and the SQLite file gives their text and exact scores. */
export class RedisVectorIndex implements VectorIndex {
  readonly #corpus: Corpus;
  readonly #copy: IndexCopy;
  readonly #loop: SyncLoop;
  readonly #timeoutMs: number;

  constructor(corpus: Corpus, copy: IndexCopy, loop: SyncLoop, timeoutMs: number) {
    this.#corpus = corpus;
    this.#copy = copy;
    this.#loop = loop;
    this.#timeoutMs = timeoutMs;
  }

  refresh(): Promise<void> {
    return this.#loop.now();
  }

  search(vector: Float32Array, options: SearchOptions): Promise<Hit[]> {
    return within(this.#timeoutMs, this.#search(vector, options)).catch((error: unknown) => {
      // Nobody announces an eviction, so a search is the first to notice it.
      this.#loop.wake();
      throw error;
    });
  }

  async close(): Promise<void> {
    await this.#loop.stop();
  }

  async #search(vector: Float32Array, { k, scope }: SearchOptions): Promise<Hit[]> {
    const { elements, registry } = this.#copy;
    const view = elements.view();
    const sources = [...scope.sources].map(shortId);
    // The search module would take an empty filter for none.
    if (sources.length === 0) return [];
    const filter = scope.isNarrow ? sources : undefined;
    const store = await this.#copy.store();
    const behind = new Error('The vector index in Redis is behind the documents.');
    const [mark, size] = await Promise.all([registry.markOf(view), store.size()]);
    if (!mark || size < mark.size) throw behind;
    if (mark.own === 0) return [];

    // Passages that only other replicas have take up places, so ask for more until there are enough.
    for (let count = k + MARGIN; ; count = Math.min(count * 4, MOST_CANDIDATES)) {
      const ids = await store.nearest(vector, count, size > mark.own ? sources : filter);
      const hits = this.#corpus.db.read(() => {
        if (elements.view() !== view) throw behind;
        // A source may have been published since the scope was made, and an unfiltered search finds it too.
        const inScope = ids.filter((id) => sources.includes(id.split(':')[0]!));
        return inScope.flatMap((id) => elements.hit(id, vector) ?? []);
      });
      if (hits.length >= k || ids.length < count) return hits.sort(byScore).slice(0, k);
      if (count >= MOST_CANDIDATES) throw behind;
    }
  }
}
