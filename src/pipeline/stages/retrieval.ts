import { z } from 'zod';
import { jsonCodec } from '../../cache/entry.js';
import type { Trace } from '../../cache/trace.js';
import { sha256 } from '../../platform/hash.js';
import { sortedTags } from '../../knowledge/corpus.js';
import { RANKING_VERSION } from '../../knowledge/keywords/keyword-index.js';
import { byScore, type Hit, type Passage } from '../../knowledge/passage.js';
import { embedQuestion } from './embedding.js';
import type { Question } from '../question/reader.js';
import { CorpusChanged, type Run } from '../context.js';

const RETRIEVED = 20;
/** Small, so that the top of either list stays near the top; the usual 60 favours what both find mediocre. */
const RANK_OFFSET = 5;

const codec = jsonCodec(z.array(z.string()));

/** Everything besides the question that decides what is retrieved with the vectors of `space`. */
export function retrievalContext({ snapshot, tags }: Run, space: string | undefined): unknown[] {
  const vectors = space === snapshot.vectorSpace ? [space, snapshot.vectorsMissing] : null;
  return [snapshot.version, sortedTags(tags), vectors, RANKING_VERSION, RETRIEVED, RANK_OFFSET];
}

/** The retrieval stage. */
export async function retrieve(run: Run, question: Question, trace: Trace): Promise<Passage[]> {
  const { corpus } = run.knowledge;
  const accept = (hashes: string[]) => hashes.every((hash) => corpus.passageByHash(hash));
  const key = `${question.hash}:${sha256(retrievalContext(run, run.models.embedder?.id))}`;
  const hashes = await run.cache.one({ name: 'retrieval', codec, accept }, key, trace, async (inner) =>
    (await search(run, question, RETRIEVED, inner)).map((hit) => hit.passage.hash),
  );
  return inSnapshot(run, () => hashes.flatMap((hash) => corpus.passageByHash(hash) ?? []));
}

/** Keywords and vectors, fused by rank. Without vectors, keywords alone. */
export async function search(run: Run, question: Question, k: number, trace: Trace): Promise<Hit[]> {
  const options = { k: Math.max(k, RETRIEVED), tags: run.tags };
  const { keywords, vectors } = run.knowledge;
  let nearest: Hit[] | undefined = [];
  if (
    vectors &&
    run.snapshot.vectorSpace === run.models.embedder?.id &&
    run.snapshot.vectorsMissing < run.snapshot.passages
  ) {
    const embedded = await embedQuestion(run, question, trace);
    nearest = embedded && (await vectors.search(embedded.vector, options).catch(() => undefined));
    if (!nearest) trace.degrade('Vectors are unavailable, so keywords alone were searched.');
  }
  const matching = inSnapshot(run, () => keywords.search(question.text, options));
  return (nearest?.length ? fuse([matching, nearest]) : matching).slice(0, k);
}

function fuse(rankings: Hit[][]): Hit[] {
  const fused = new Map<string, Hit>();
  for (const [list, ranking] of rankings.entries()) {
    ranking.forEach(({ passage }, rank) => {
      const hit = fused.get(passage.hash) ?? { passage, score: 0 };
      // Keywords come first and win a tie: they found the very words.
      hit.score += 1 / (RANK_OFFSET + rank + 1 + list / 2);
      fused.set(passage.hash, hit);
    });
  }
  return [...fused.values()].sort(byScore);
}

function inSnapshot<T>({ knowledge: { corpus }, snapshot }: Run, read: () => T): T {
  return corpus.db.read(() => {
    if (corpus.snapshot().revision !== snapshot.revision) throw new CorpusChanged();
    return read();
  });
}
