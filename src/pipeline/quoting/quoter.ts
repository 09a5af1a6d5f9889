import type { Hit, Passage } from '../../knowledge/passage.js';
import { acronymsIn } from '../../text/analysis/acronyms.js';
import { detectLanguage } from '../../text/analysis/language.js';
import { questionWords, type Respellings } from '../../text/analysis/question-words.js';
import { forms, isStop, stored } from '../../text/analysis/terms.js';
import { newerFirst } from '../answer/messages.js';
import { around, MOST_CHARS, opening, span } from './excerpt.js';
import { piecesOf } from './pieces.js';

export interface Quotation {
  /** Markdown, verbatim from the passages. */
  text: string;
  passages: Passage[];
}

export interface QuoteOptions {
  /** From 0 to 1, how few passages hold a term: `KeywordIndex.rarity`. Without it, all terms weigh the same. */
  rarity?: (term: string) => number;
  /** What the question's mistyped words stand for: `KeywordIndex.respellings`. */
  respellings?: Respellings;
}

/** The weight of each term of the question, from 0 to 1. */
type Asked = ReadonlyMap<string, number>;

interface Candidate extends Quotation {
  /** The weight of the question's terms that the excerpt and its headings hold. */
  held: number;
  /** The part of that which the headings hold. */
  named: number;
  total: number;
}

const CANDIDATES = 6;
/** The search saw whole documents, so a later hit has to hold clearly more of the question to be preferred. */
const RANK_DISCOUNT = 0.3;
const MOST_TERMS = 96;
/** The weight of a term that every passage holds, and of a filler or a function word. */
const LEAST_WEIGHT = 0.15;
const ENOUGH = { share: 0.85, evidence: 0.87, headingBonus: 0.4 };

/**
 * The part of the hits that best answers the question, or undefined where none holds enough of it. Only the order
 * of the hits counts, so they may come from any ranking.
 */
export function quote(
  question: string,
  hits: readonly Hit[],
  options: QuoteOptions = {},
): Quotation | undefined {
  const byLanguage = new Map<string, Asked>();
  const found: { quotation: Quotation; score: number; share: number }[] = [];
  for (const [rank, { passage }] of hits.entries()) {
    const asked = isHeading(question, passage, options.respellings);
    if (rank >= CANDIDATES && !asked) continue;
    const language =
      detectLanguage(`${passage.heading}\n${passage.text}`) ?? detectLanguage(question) ?? 'en';
    if (!byLanguage.has(language)) byLanguage.set(language, weighTerms(question, language, options));
    const candidate = examine(passage, language, byLanguage.get(language)!);
    if (!candidate || !isEnough(candidate)) continue;
    const { text, passages, held, total } = candidate;
    const score = asked ? Infinity : held / total / (1 + RANK_DISCOUNT * rank);
    found.push({ quotation: { text, passages }, score, share: held / total });
  }
  const [best] = found.sort((a, b) => Number(b.score > a.score) - Number(a.score > b.score));
  if (!best?.quotation.passages[0]!.postedAt) return best?.quotation;
  // Of the messages that hold as much of the question, the newest is the one that still stands.
  return found
    .filter(({ share }) => share >= best.share)
    .map(({ quotation }) => quotation)
    .sort((a, b) => newerFirst(a.passages[0]!, b.passages[0]!))[0];
}

/** "What is X?" has one term, which many passages hold, and only one of them stands under that very question. */
function isHeading(question: string, { heading }: Passage, respellings?: Respellings): boolean {
  const words = (text = '') =>
    text
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu)
      ?.join(' ');
  const meant = question.replace(/[\p{L}\p{M}]+/gu, (word) => respellings?.get(word) ?? word);
  return words(meant) === words(heading.split(' > ').at(-1));
}

/** A short question has to be matched almost whole. A long one has more beside its point, so less of it will do. */
function isEnough({ held, named, total }: Candidate): boolean {
  const evidence = (held + ENOUGH.headingBonus * named) / Math.sqrt(total);
  return held > 0 && (held >= ENOUGH.share * total || evidence >= ENOUGH.evidence);
}

function weighTerms(
  question: string,
  language: string,
  { rarity = () => 1, respellings }: QuoteOptions,
): Asked {
  const asked = new Map<string, number>();
  for (const { kind, forms } of questionWords(question, [language], respellings)) {
    const term = forms[0]!;
    if (kind === 'fragment' || asked.has(term) || asked.size === MOST_TERMS) continue;
    asked.set(
      term,
      LEAST_WEIGHT + (kind === 'filler' || isStop(term) ? 0 : (1 - LEAST_WEIGHT) * rarity(term)),
    );
  }
  return asked;
}

function examine(passage: Passage, language: string, asked: Asked): Candidate | undefined {
  const { title, heading, text } = passage;
  const pieces = piecesOf(text, MOST_CHARS);
  // A heading with nothing under it is its own text, and answers nothing.
  if (pieces.length === 0 || text === heading.split(' > ').at(-1)) return undefined;

  const termsIn = (part: string) =>
    forms(part, language)
      .map(stored)
      .concat(acronymsIn(part))
      .filter((form) => asked.has(form));
  const weigh = (...lists: string[][]) =>
    [...new Set(lists.flat())].reduce((sum, term) => sum + asked.get(term)!, 0);
  const inHeadings = termsIn(`${title}\n${heading}`);
  const inPieces = pieces.map((piece) => termsIn(span(text, piece, piece)));
  const named = weigh(inHeadings);
  // "Who are we?" or "hello" has no subject to look for in a text, but may be a heading.
  const vague = [...asked.values()].every((weight) => weight === LEAST_WEIGHT);
  const scores = inPieces.map((own) => weigh(inHeadings, own) + weigh(own) / 10);
  // When the text adds nothing to what the headings match, the passage answers as a whole, as a FAQ entry does.
  const whole = inPieces
    .flat()
    .every((term) => inHeadings.includes(term) || asked.get(term) === LEAST_WEIGHT);
  const excerpt = whole ? opening(text, pieces) : around(text, pieces, scores);
  return {
    text: excerpt,
    passages: [passage],
    held: vague ? named : weigh(inHeadings, termsIn(excerpt)),
    named,
    total: weigh([...asked.keys()]),
  };
}
