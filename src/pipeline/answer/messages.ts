import type { Passage } from '../../knowledge/passage.js';
import type { Evidence } from '../prompts.js';

/**
 * An answer quotes a member's question if it repeats `run` words of it in a row, or the whole of a shorter question
 * that has at least `least` words.
 */
const QUOTED_WORDS = { run: 7, least: 4 };

const wordsOf = (text: string): string[] =>
  text.toLowerCase().match(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|[\p{L}\p{M}\p{N}]+/gu) ?? [];

/** The question that a reply or a curated answer was given to. A member may have written it. */
export const questionBehind = ({ postedAt, heading }: Passage): string => (postedAt ? heading : '');

/** For sorting. What has no date comes last. */
export const newerFirst = ({ postedAt: a = '' }: Passage, { postedAt: b = '' }: Passage): number =>
  a === b ? 0 : a > b ? -1 : 1;

/** The dated evidence changes places so that the newest comes first. The rest stays where it is. */
export function newestFirst<T extends Evidence>(evidence: readonly T[]): T[] {
  const dated = evidence
    .filter(({ passage }) => passage.postedAt)
    .sort((a, b) => newerFirst(a.passage, b.passage));
  return evidence.map((one) => (one.passage.postedAt ? dated.shift()! : one));
}

/**
 * The part of a passage from which an answer may take links and numbers. For an admin's reply in a chat that leaves
 * out the member's question, since anyone could have written it.
 */
export const trustedText = ({ passage, text }: Evidence): string =>
  passage.postedAt ? `\n${passage.text}` : text;

/**
 * The dates of chat messages that may support an answer's numbers. A date counts only when the answer names its year,
 * so that a message of 15 May does not support "15 days".
 */
export const datesNamed = (answer: string, evidence: readonly Evidence[]): string[] =>
  evidence.flatMap(({ passage: { postedAt } }) =>
    postedAt && answer.includes(postedAt.slice(0, 4)) ? postedAt.slice(0, 16).replace('T', ' at ') : [],
  );

/** Gives a test of whether an answer repeats words that stand only in the questions behind the evidence. */
export function quotationTest(evidence: readonly Evidence[], known: string): (answer: string) => boolean {
  const spaced = (text: string) => ` ${wordsOf(text).join(' ')} `;
  const runs = evidence.flatMap(({ passage }) => {
    const words = wordsOf(questionBehind(passage));
    const length = Math.max(QUOTED_WORDS.least, Math.min(QUOTED_WORDS.run, words.length));
    return words.slice(length - 1).map((_, at) => ` ${words.slice(at, at + length).join(' ')} `);
  });
  if (runs.length === 0) return () => false;
  const elsewhere = spaced(known);
  const own = runs.filter((run) => !elsewhere.includes(run));
  return (answer) => {
    const written = spaced(answer);
    return own.some((run) => written.includes(run));
  };
}
