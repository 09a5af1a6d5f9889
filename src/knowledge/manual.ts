import { SECOND } from '../platform/time.js';
import type { Corpus } from './corpus.js';

/** Gives a test of whether askonce's own manual is all that there is to answer from. It is cheap enough for every question. */
export function manualCheck(corpus: Corpus): () => boolean {
  let hadDocumentsAt = -Infinity;
  return () => {
    if (performance.now() - hadDocumentsAt < SECOND) return false;
    const kinds = corpus.db.all<{ kind: string }>('SELECT DISTINCT kind FROM sources');
    if (kinds.every(({ kind }) => kind === 'manual')) return kinds.length > 0;
    hadDocumentsAt = performance.now();
    return false;
  };
}
