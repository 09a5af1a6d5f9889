import type { Trace } from '../../cache/trace.js';
import type { Passage } from '../../knowledge/passage.js';
import { ModelError, type FailureKind } from '../../models/failure.js';
import { EVIDENCE, selectEvidence, type Placed } from '../answer/evidence.js';
import { newerFirst, newestFirst } from '../answer/messages.js';
import { toEvidence, type Evidence, type Prompting } from '../prompts.js';
import type { Question } from '../question/reader.js';
import { curatedFor, type CuratedContext } from './curated-evidence.js';
import { RELEVANCY, scoreRelevancy, shortlist, type Scored } from './relevancy.js';
import { rerank, type RerankContext } from './rerank.js';
import { inSnapshot, retrieve, usableFor, type RetrievalContext } from './retrieval.js';

export type SearchContext = RetrievalContext & Prompting<'validate'> & RerankContext & CuratedContext;

/** Failures of validation after which the writer is still tried. A spent quota or a refused key would stop it too. */
const SURVIVABLE: FailureKind[] = [
  'malformed',
  'empty',
  'cut-off',
  'rejected',
  'recitation',
  'unavailable',
  'timeout',
];

/** The search for one question's evidence: retrieval, relevancy and rerank, for one query after another. */
export class EvidenceSearch {
  /** The validator failed, and the best of what was retrieved stands in for what would have passed. */
  unvalidated = false;
  readonly #context: SearchContext;
  readonly #question: Question;
  readonly #trace: Trace;
  readonly #seen = new Set<string>();
  readonly #passed: Scored[] = [];

  constructor(context: SearchContext, question: Question, trace: Trace) {
    this.#context = context;
    this.#question = question;
    this.#trace = trace;
  }

  get bestScore(): number {
    return Math.max(0, ...this.#passed.map(({ score }) => score));
  }

  /** Scores what the queries retrieve that was not scored before. Tells whether any of it passed. */
  async lookFor(...queries: Question[]): Promise<boolean> {
    const [context, question, trace] = [this.#context, this.#question, this.#trace];
    const rankings = await Promise.all(queries.map((query) => retrieve(context, query, trace)));
    const passages = rankings
      .flatMap((ranking) => ranking.map((passage, rank) => ({ passage, rank })))
      .sort((a, b) => a.rank - b.rank)
      .map(({ passage }) => passage)
      // A rewritten query may hold a number that the question does not.
      .filter(usableFor(context, question));
    const retrieved = placed(context, passages, 0).map(({ place }, at) => toEvidence(passages[at]!, place));
    const documents = shortlist(
      context.models.reranker ? await rerank(context, question, retrieved, trace) : retrieved,
      this.#seen,
    );
    const taught = await Promise.all(queries.map((query) => curatedFor(context, question, query, trace)));
    // Curated answers are added to the shortlist and take no document's place, so teaching never changes which
    // documents are scored.
    const curated = shortlist(
      taught.flat().map((passage) => toEvidence(passage)),
      this.#seen,
    );
    const candidates = [...documents, ...curated];
    for (const { hash } of candidates) this.#seen.add(hash);
    const passed = await scoreRelevancy(context, question, candidates, trace).catch((error: unknown) => {
      if (!(error instanceof ModelError && SURVIVABLE.includes(error.kind))) throw error;
      trace.degrade('Validation failed, so the answer is written from the best passages.');
      this.unvalidated = true;
      return [...documents.slice(0, EVIDENCE.certain), ...curated.slice(0, 1)].map((one) => ({
        ...one,
        score: RELEVANCY.passMark,
      }));
    });
    this.#passed.push(...passed);
    return passed.length > 0;
  }

  /** What has passed so far, best first. A model orders it only when more passed than fits and the scores tie. */
  async ranked(): Promise<Scored[]> {
    const context = this.#context;
    // Ties are broken by hash, because the order of retrieval shifts with every ingest and would change the
    // generation key. A reranker's order is kept.
    const keepsOrder = context.models.reranker !== undefined || this.unvalidated;
    const ranked = this.#passed.toSorted(
      (a, b) =>
        b.score - a.score ||
        (keepsOrder ? 0 : newerFirst(a.passage, b.passage) || (a.hash < b.hash ? -1 : 1)),
    );
    if (keepsOrder) return ranked;
    const { whole } = selectEvidence(
      placed(
        context,
        ranked.map(({ passage }) => passage),
      ),
    );
    const cut = ranked[whole.indexOf(false)]?.score;
    const tied = ranked.filter(({ score }) => score === cut);
    if (cut === undefined || !ranked.some(({ score }, at) => score === cut && whole[at])) return ranked;
    return [
      ...ranked.filter(({ score }) => score > cut),
      ...newestFirst(await rerank(context, this.#question, tied, this.#trace)),
      ...ranked.filter(({ score }) => score < cut),
    ];
  }
}

/** What the writer sees of these passages, which are given best first. */
export const evidenceFrom = (context: RetrievalContext, passages: readonly Passage[]): Evidence[] =>
  newestFirst(selectEvidence(placed(context, passages)).evidence);

function placed(context: RetrievalContext, passages: readonly Passage[], radius = EVIDENCE.radius): Placed[] {
  return inSnapshot(context, () =>
    passages.map((passage) => {
      // The messages beside a message are about other things.
      if (passage.postedAt) return { place: passage.path, passages: [passage], at: 0 };
      const found = context.knowledge.corpus.surroundings(passage, radius, context.scope) ?? {
        place: passage.path,
        passages: [passage],
      };
      return { ...found, at: found.passages.findIndex(({ hash }) => hash === passage.hash) };
    }),
  );
}

const STRONG_SCORE = 8;

/** How well the question's own words find an answer. The verdicts are cached, so writing one pays for none again. */
export async function evidenceStrength(
  context: SearchContext,
  question: Question,
  trace: Trace,
): Promise<'strong' | 'weak' | 'none'> {
  const search = new EvidenceSearch(context, question, trace);
  if (!(await search.lookFor(question))) return 'none';
  return search.bestScore >= STRONG_SCORE ? 'strong' : 'weak';
}
