import { z } from 'zod';
import type { Stage } from '../../cache/cache.js';
import { jsonCodec } from '../../cache/entry.js';
import type { Trace } from '../../cache/trace.js';
import type { Snapshot } from '../../knowledge/corpus.js';
import { fuse, FUSION } from '../../knowledge/fusion.js';
import { RANKING_VERSION } from '../../knowledge/keywords/keyword-index.js';
import type { Knowledge } from '../../knowledge/open.js';
import { textHash, type Hit, type Passage } from '../../knowledge/passage.js';
import { scopeKey, type Scope, type SearchOptions } from '../../knowledge/scope.js';
import { hasVector } from '../../knowledge/vectors/table.js';
import type { VectorIndex } from '../../knowledge/vectors/vector-index.js';
import { sha256 } from '../../platform/hash.js';
import { unlessDamaged } from '../../storage/faults.js';
import { questionBehind } from '../answer/messages.js';
import type { Matcher } from '../match/matcher.js';
import type { Question } from '../question/reader.js';
import { embedQuestion, type EmbeddingContext } from './embedding.js';

const RETRIEVED = 20;
/** How many times more passages are fetched when some hits were chat replies that `usableFor` rules out. */
const WIDER = 10;
/** The most vectors that are fetched to make up for copies of one passage. */
const MOST_WITH_COPIES = 240;

export const retrievalStage: Stage<string[]> = {
  name: 'retrieval',
  codec: jsonCodec(z.array(z.string())),
  ttl: (settings) => settings.redisTtlRetrieval,
};

export interface RetrievalContext extends EmbeddingContext {
  knowledge: Pick<Knowledge, 'corpus' | 'copies' | 'keywords' | 'vectors'>;
  matcher: Pick<Matcher, 'guards'>;
  snapshot: Snapshot;
  scope: Scope;
}

/**
 * An ingest was published while a question was being answered. The question starts again, so that nothing is cached
 * under one version of the corpus and made from another.
 */
export class CorpusChanged extends Error {}

/** Everything besides the question that decides what is retrieved with the vectors of `embedderId`. */
export function retrievalInputs(
  { snapshot, scope }: RetrievalContext,
  embedderId: string | undefined,
): unknown[] {
  const vectors = embedderId === snapshot.embeddedWith ? [embedderId, snapshot.vectorsMissing] : null;
  return [scopeKey(scope), vectors, RANKING_VERSION, RETRIEVED, FUSION];
}

export async function retrieve(
  context: RetrievalContext,
  question: Question,
  trace: Trace,
): Promise<Passage[]> {
  const { corpus } = context.knowledge;
  const accept = (hashes: string[]) => hashes.every((hash) => corpus.passageByHash(hash));
  const key = `${question.hash}:${sha256(retrievalInputs(context, context.models.embedder?.id))}`;
  const hashes = await context.cache.one({ ...retrievalStage, accept }, key, trace, async (inner) => {
    const hits = await search(context, question, RETRIEVED, inner);
    return hits.map((hit) => hit.passage.hash);
  });
  return inSnapshot(context, () => hashes.flatMap((hash) => corpus.passageByHash(hash) ?? []));
}

/**
 * Gives a test of whether a passage may be used for this question. An admin's reply may not if it answered a question
 * with an address, number or identifier that this one lacks, since it may be about one person's case.
 */
export function usableFor({ matcher }: RetrievalContext, { text }: Question): (passage: Passage) => boolean {
  const covers = matcher.guards.covering(text);
  return (passage) => !questionBehind(passage) || covers(questionBehind(passage));
}

/** The best `k` passages that may be used for this question. */
export async function search(
  context: RetrievalContext,
  question: Question,
  k: number,
  trace: Trace,
): Promise<Hit[]> {
  const isUsable = usableFor(context, question);
  const hits = await rank(context, question, k, trace);
  if (hits.every(({ passage }) => isUsable(passage))) return hits;
  const usable: Hit[] = [];
  for (const hit of hits.length < k ? hits : await rank(context, question, WIDER * k, trace)) {
    if (isUsable(hit.passage) && usable.push(hit) === k) break;
  }
  return usable;
}

/** Keywords and vectors, fused by rank. Without vectors, keywords alone. */
async function rank(context: RetrievalContext, question: Question, k: number, trace: Trace): Promise<Hit[]> {
  const options = { k: Math.max(k, RETRIEVED), scope: context.scope };
  const { keywords, vectors } = context.knowledge;
  let nearest: Hit[] | undefined = [];
  if (
    vectors &&
    context.snapshot.embeddedWith === context.models.embedder?.id &&
    context.snapshot.vectorsMissing < context.snapshot.passages
  ) {
    const embedded = await embedQuestion(context, question, trace);
    nearest = embedded && (await nearestShown(vectors, embedded.vector, options).catch(() => undefined));
    if (!nearest) trace.degrade('Vectors are unavailable, so keywords alone were searched.');
  }
  // Whatever fails here fails again in the search, which deals with it.
  await keywords.prepare(question.text, context.scope).catch(() => {});
  const byKeywords = () => inSnapshot(context, () => keywords.search(question.text, options));
  if (!nearest?.length) return byKeywords().slice(0, k);
  const matching = unlessDamaged(byKeywords);
  if (!matching) {
    trace.degrade('The keyword index is damaged, so vectors alone were searched.');
    return nearest.slice(0, k);
  }
  const { passages, vectorsMissing, embeddedWith } = context.snapshot;
  return fuse(matching, nearest, {
    share: 1 - vectorsMissing / passages,
    has: (passage) =>
      vectorsMissing === 0 || hasVector(context.knowledge.corpus.db, embeddedWith!, textHash(passage)),
  }).slice(0, k);
}

async function nearestShown(
  vectors: VectorIndex,
  vector: Float32Array,
  options: SearchOptions,
): Promise<Hit[]> {
  const { k, scope } = options;
  if (!scope.copies) return vectors.search(vector, options);
  const wider = Math.max(k, Math.min(k * scope.copies.mostCopies, MOST_WITH_COPIES));
  return scope.copies.only(await vectors.search(vector, { k: wider, scope }), options);
}

export function inSnapshot<T>({ knowledge: { corpus }, snapshot }: RetrievalContext, read: () => T): T {
  return corpus.db.read(() => {
    if (corpus.snapshot().revision !== snapshot.revision) throw new CorpusChanged();
    return read();
  });
}
