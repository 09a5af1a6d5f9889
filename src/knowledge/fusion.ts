import { byScore, type Hit, type Passage } from './passage.js';

export const FUSION = {
  /** Small, so that the top of either list stays near the top; the usual 60 favours what both find mediocre. */
  rankOffset: 5,
  /**
   * While less than this share of passages has a vector, the nearest vector is often a poor match, so keywords lead.
   */
  leastEmbedded: 0.9,
};

/** How much of the corpus has vectors, and which passages. */
interface VectorCoverage {
  share: number;
  has(passage: Passage): boolean;
}

/** Fuses the keyword ranking and that of the vectors by rank. No passage loses for lacking a vector. */
export function fuse(matching: readonly Hit[], nearest: readonly Hit[], embedded: VectorCoverage): Hit[] {
  const fused = new Map<string, Hit>();
  const vote = (passage: Passage, rank: number) => {
    const hit = fused.get(passage.hash) ?? { passage, score: 0 };
    hit.score += 1 / (FUSION.rankOffset + rank + 1);
    fused.set(passage.hash, hit);
  };
  const [byWords, byVectors] = [distinct(matching), distinct(nearest)];
  byWords.forEach(vote);
  if (embedded.share < FUSION.leastEmbedded) {
    // The keywords' order stands, and vectors only add to its end.
    for (const passage of byVectors) if (!fused.has(passage.hash)) vote(passage, fused.size);
  } else {
    // Half a rank lower, so that keywords win a tie: they found the very words.
    byVectors.forEach((passage, rank) => vote(passage, rank + 0.5));
    const found = new Set(nearest.map(({ passage }) => passage.hash));
    byWords.forEach((passage, rank) => {
      if (!found.has(passage.hash) && !embedded.has(passage)) vote(passage, rank + 0.5);
    });
  }
  return [...fused.values()].sort(byScore);
}

/** A document may repeat a passage word for word, and that must not count twice. */
const distinct = (hits: readonly Hit[]): Passage[] => [
  ...new Map(hits.map(({ passage }) => [passage.hash, passage])).values(),
];
