import type { Trace } from '../../cache/trace.js';
import type { Passage } from '../../knowledge/passage.js';
import { dot } from '../../knowledge/vectors/arithmetic.js';
import { ignoreModelError } from '../../models/failure.js';
import { sha256 } from '../../platform/hash.js';
import { detectLanguage } from '../../text/analysis/language.js';
import { terms } from '../../text/analysis/terms.js';
import type { Matcher } from '../match/matcher.js';
import type { CuratedAnswer, CuratedView } from '../question/corrections.js';
import type { Question } from '../question/reader.js';
import { embedCached, embedQuestion, type EmbeddingContext } from './embedding.js';

export interface CuratedContext extends EmbeddingContext {
  curated: CuratedView;
  matcher: Pick<Matcher, 'guards'>;
}

/** How many are put to the validator, and how close each has to be. Closeness only nominates. */
const NOMINEES = { byWords: 3, byVector: 2, shareOfTerms: 1 / 3, cosine: 0.6 };

interface Entry {
  passage: Passage;
  language: string;
  terms: Set<string>;
}

/** One state of the curated answers, ready for searching. */
interface Index {
  entries: Entry[];
  vectors?: Float32Array[] | undefined;
}

const indexes = new WeakMap<CuratedView, Index>();
const versions = new WeakMap<CuratedView, string>();

function curatedPassage({ id, question, answer, at }: CuratedAnswer): Passage {
  const postedAt = (new Date(at).toJSON() || new Date(0).toJSON()).slice(0, 19);
  const hash = sha256(id, question, answer, postedAt);
  return { hash, path: `curated:${id}`, title: question, heading: question, text: answer, postedAt };
}

/** For the response key: it changes with every answer that is taught, edited or forgotten. Empty when there is none. */
export function curatedVersion(curated: CuratedView): string {
  if (curated.size === 0) return '';
  let version = versions.get(curated);
  if (!version) {
    const hashes = [...curated.values()].map((one) => curatedPassage(one).hash);
    versions.set(curated, (version = sha256(NOMINEES, hashes.sort())));
  }
  return version;
}

export const curatedPassageByHash = (curated: CuratedView, hash: string): Passage | undefined =>
  indexOf(curated).entries.find(({ passage }) => passage.hash === hash)?.passage;

/** The curated answers that share words with the query, in their question or their text, the closest first. */
export function curatedByWords(context: CuratedContext, question: Question, query = question): Passage[] {
  const asked = new Map<string, string[]>();
  const scored = indexOf(context.curated).entries.flatMap(({ passage, language, terms: held }) => {
    if (!asked.has(language)) asked.set(language, [...new Set(terms(query.text, language))]);
    const wanted = asked.get(language)!;
    const shared = wanted.filter((term) => held.has(term)).length;
    const isClose = shared > 2 || (shared > 0 && shared >= NOMINEES.shareOfTerms * wanted.length);
    // Of two that share as much, the shorter is more about it.
    return isClose ? { passage, score: shared + 1 / (1 + held.size) } : [];
  });
  return best(context, question, scored, NOMINEES.byWords);
}

/** The curated answers that may bear on `question`, as `query` finds them. */
export async function curatedFor(
  context: CuratedContext,
  question: Question,
  query: Question,
  trace: Trace,
): Promise<Passage[]> {
  const { curated, cache, models } = context;
  if (curated.size === 0) return [];
  const byWords = curatedByWords(context, question, query);
  if (!models.embedder) return byWords;
  const index = indexOf(curated);
  // The match stage embeds the same questions, so these vectors come from the cache.
  const inputs = index.entries.map(({ passage }) => ({ kind: 'query', text: passage.heading }) as const);
  const asked = await embedQuestion(context, query, trace);
  index.vectors ??=
    asked && (await embedCached(cache, models.embedder, inputs, trace.apart()).catch(ignoreModelError));
  if (!asked || !index.vectors) {
    trace.degrade('Vectors are unavailable, so the curated answers were searched by keywords alone.');
    return byWords;
  }
  const scored = index.vectors
    .map((vector, at) => ({ passage: index.entries[at]!.passage, score: dot(vector, asked.vector) }))
    .filter(({ score }) => score >= NOMINEES.cosine);
  return [...new Set([...byWords, ...best(context, question, scored, NOMINEES.byVector)])];
}

function best(
  { matcher }: CuratedContext,
  question: Question,
  scored: { passage: Passage; score: number }[],
  count: number,
): Passage[] {
  const covers = matcher.guards.covering(question.text);
  const chosen: Passage[] = [];
  for (const { passage } of scored.sort(
    (a, b) => b.score - a.score || (a.passage.hash < b.passage.hash ? -1 : 1),
  )) {
    if (covers(passage.heading) && chosen.push(passage) === count) break;
  }
  return chosen;
}

function indexOf(curated: CuratedView): Index {
  let index = indexes.get(curated);
  if (!index) {
    const entries = [...curated.values()].map(curatedPassage).map((passage) => {
      const text = `${passage.heading}\n${passage.text}`;
      const language = detectLanguage(text) ?? 'en';
      return { passage, language, terms: new Set(terms(text, language)) };
    });
    indexes.set(curated, (index = { entries }));
  }
  return index;
}
