import type { Trace } from '../../cache/trace.js';
import type { Passage } from '../../knowledge/passage.js';
import { dot } from '../../knowledge/vectors/arithmetic.js';
import { inTurns } from '../../platform/concurrency/own-turn.js';
import { sha256 } from '../../platform/hash.js';
import { detectLanguage } from '../../text/analysis/language.js';
import { terms } from '../../text/analysis/terms.js';
import type { Matcher } from '../match/matcher.js';
import type { CuratedAnswer, CuratedView } from '../question/corrections.js';
import type { Question } from '../question/reader.js';
import { embedCurated, lacksVectors, vectorOf } from './curated-vectors.js';
import { embedQuestion, type EmbeddingContext } from './embedding.js';

export interface CuratedContext extends EmbeddingContext {
  curated: CuratedView;
  matcher: Pick<Matcher, 'guards'>;
}

/** How many are put to the validator, how close each has to be, and how many the guards see. Closeness only nominates. */
const NOMINEES = { byWords: 3, byVector: 2, shareOfTerms: 1 / 3, cosine: 0.6, guarded: 100 };

// An answer is the same object until it changes, so every space and every later state shares what is made from it.
const passages = new WeakMap<CuratedAnswer, Passage>();
const words = new WeakMap<CuratedAnswer, { language: string; held: Set<string> }>();
const versions = new WeakMap<CuratedView, string>();

function passageOf(one: CuratedAnswer): Passage {
  if (!passages.has(one)) {
    const { id, question, answer, at } = one;
    const postedAt = (new Date(at).toJSON() || new Date(0).toJSON()).slice(0, 19);
    const hash = sha256(id, question, answer, postedAt);
    passages.set(one, {
      hash,
      path: `curated:${id}`,
      title: question,
      heading: question,
      text: answer,
      postedAt,
    });
  }
  return passages.get(one)!;
}

function wordsOf(one: CuratedAnswer): { language: string; held: Set<string> } {
  if (!words.has(one)) {
    const text = `${one.question}\n${one.answer}`;
    const language = detectLanguage(text) ?? 'en';
    words.set(one, { language, held: new Set(terms(text, language)) });
  }
  return words.get(one)!;
}

/**
 * For the response key: it changes with every answer that is taught, edited or forgotten, and when the last of their
 * vectors arrives. Empty when there is none.
 */
export function curatedVersion(context: Pick<CuratedContext, 'curated' | 'models'>): string {
  const { curated } = context;
  if (curated.size === 0) return '';
  let version = versions.get(curated);
  if (!version) {
    const hashes = [...curated.values()].map((one) => passageOf(one).hash);
    versions.set(curated, (version = sha256(NOMINEES, hashes.sort())));
  }
  return lacksVectors(context) ? `${version}:partly` : version;
}

export const curatedPassageByHash = (curated: CuratedView, hash: string): Passage | undefined =>
  [...curated.values()].map(passageOf).find((passage) => passage.hash === hash);

/** The curated answers that share words with the query, in their question or their text, the closest first. */
export async function curatedByWords(
  context: CuratedContext,
  question: Question,
  query = question,
): Promise<Passage[]> {
  const answers = [...context.curated.values()];
  for await (const unread of inTurns(
    answers.filter((one) => !words.has(one)),
    50,
  )) {
    wordsOf(unread);
  }
  const asked = new Map<string, string[]>();
  const scored = answers.flatMap((one) => {
    const { language, held } = wordsOf(one);
    if (!asked.has(language)) asked.set(language, [...new Set(terms(query.text, language))]);
    const wanted = asked.get(language)!;
    const shared = wanted.filter((term) => held.has(term)).length;
    const isClose = shared > 2 || (shared > 0 && shared >= NOMINEES.shareOfTerms * wanted.length);
    // Of two that share as much, the shorter is more about it.
    return isClose ? { passage: passageOf(one), score: shared + 1 / (1 + held.size) } : [];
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
  const { curated, models } = context;
  if (curated.size === 0) return [];
  const byWords = await curatedByWords(context, question, query);
  if (!models.embedder) return byWords;
  const asked = await embedQuestion(context, query, trace);
  if (!asked) {
    trace.degrade('Vectors are unavailable, so the curated answers were searched by keywords alone.');
    return byWords;
  }
  await embedCurated(context, trace);
  const scored = [...curated.values()].flatMap((one) => {
    const own = vectorOf(one);
    const score = own ? dot(own.vector, asked.vector) : 0;
    return score >= NOMINEES.cosine ? { passage: passageOf(one), score } : [];
  });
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
  scored.sort((a, b) => b.score - a.score || (a.passage.hash < b.passage.hash ? -1 : 1));
  for (const { passage } of scored.slice(0, NOMINEES.guarded)) {
    if (covers(passage.heading) && chosen.push(passage) === count) break;
  }
  return chosen;
}
