import type { Knowledge } from '../../knowledge/open.js';
import type { Hit, Passage } from '../../knowledge/passage.js';
import type { Scope } from '../../knowledge/scope.js';
import { acronymsIn } from '../../text/analysis/acronyms.js';
import { detectLanguage } from '../../text/analysis/language.js';
import { questionWords, type Respellings } from '../../text/analysis/question-words.js';
import { forms, isStop, stored } from '../../text/analysis/terms.js';
import { newerFirst } from '../answer/messages.js';
import { around, MOST_CHARS, opening, span } from './excerpt.js';
import { isBareHeading, matchHeadings, underHeadings } from './headings.js';
import { piecesOf } from './pieces.js';
import { procedureStart } from './procedure.js';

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
  /** The passages that come before one in its document, in order. A section may have begun in them. */
  before?: (passage: Passage) => Passage[];
}

/** The weight of each term of the question, from 0 to 1. */
type Asked = ReadonlyMap<string, number>;

interface Candidate {
  passage: Passage;
  language: string;
  asked: Asked;
  text: string;
  /** Where the best sentence starts in the passage. There is none when the text adds nothing to the headings. */
  bestAt: number | undefined;
  /** The question's terms that the excerpt and its headings hold. */
  held: string[];
  /** Those that the headings hold. */
  named: string[];
}

const CANDIDATES = 6;
/** The search saw whole documents, so a later hit has to hold clearly more of the question to be preferred. */
const RANK_DISCOUNT = 0.3;
const MOST_TERMS = 96;
/** The weight of a term that every passage holds, and of a filler or a function word. */
const LEAST_WEIGHT = 0.15;
const ENOUGH = { share: 0.85, evidence: 0.87, headingBonus: 0.4 };
/** Below this share of the question, the rare words among those held have to make this much evidence. */
const RARE = { belowShare: 0.4, evidence: 0.55 };
/** A procedure's start is quoted in place of a later step when its lead holds this share of what that step does. */
const START_SHARE = 0.6;
/** How many passages back the start of a section is looked for. */
const LOOK_BACK = 30;

/** What `quote` needs to know of the documents for one question. */
export function quoteOptions(
  { corpus, keywords }: Pick<Knowledge, 'corpus' | 'keywords'>,
  question: string,
  scope: Scope,
): QuoteOptions {
  return {
    rarity: (term) => keywords.rarity(term, scope),
    respellings: keywords.respellings(question, scope),
    before(passage) {
      const near = corpus.surroundings(passage, LOOK_BACK, scope)?.passages ?? [];
      return near.slice(
        0,
        near.findIndex(({ hash }) => hash === passage.hash),
      );
    },
  };
}

/**
 * The part of the hits that best answers the question, or undefined where none holds enough of it. Only the order
 * of the hits counts, so they may come from any ranking.
 */
export function quote(
  question: string,
  hits: readonly Hit[],
  options: QuoteOptions = {},
): Quotation | undefined {
  const meant = question.replace(/[\p{L}\p{M}]+/gu, (word) => options.respellings?.get(word) ?? word);
  const byLanguage = new Map<string, Asked>();
  const found: (Candidate & { restated: string | undefined; score: number; share: number })[] = [];
  for (const [rank, { passage }] of hits.entries()) {
    const language =
      detectLanguage(`${passage.heading}\n${passage.text}`) ?? detectLanguage(question) ?? 'en';
    const { likeness, same, restated } = matchHeadings(meant, passage, language);
    if (rank >= CANDIDATES && !same) continue;
    if (!byLanguage.has(language)) byLanguage.set(language, weighTerms(question, language, options));
    const candidate = examine(passage, language, byLanguage.get(language)!);
    if (!candidate || !(restated || isEnough(candidate))) continue;
    const share = restated ? 1 : shareOf(candidate);
    const fit = share * (1 + likeness + (restated ? 1 : 0));
    // "What is X?" has one term, which many passages hold, and only one of them stands under that very question.
    const score = same ? Infinity : fit / (1 + RANK_DISCOUNT * rank);
    found.push({ ...candidate, restated, score, share });
  }
  const [best] = found.sort((a, b) => Number(b.score > a.score) - Number(a.score > b.score));
  if (!best || !(best.restated || holdsRareWords(best))) return undefined;
  if (!best.passage.postedAt) return fromItsStart(best, best.restated, options.before?.(best.passage) ?? []);
  // Of the posted messages that match the question at least as well, the newest is quoted, since it may supersede the
  // others.
  const { text, passage } = found
    .filter(({ share }) => share >= best.share)
    .sort((a, b) => newerFirst(a.passage, b.passage))[0]!;
  return { text, passages: [passage] };
}

const weigh = (asked: Asked, terms: Iterable<string>, power = 1): number =>
  [...new Set(terms)].reduce((sum, term) => sum + asked.get(term)! ** power, 0);

const shareOf = ({ asked, held }: Candidate): number => weigh(asked, held) / weigh(asked, asked.keys());

/**
 * A short question has to be matched almost whole. A long one has more incidental words, so a smaller share will do.
 */
function isEnough(candidate: Candidate): boolean {
  const { asked, held, named } = candidate;
  const evidence = weigh(asked, held) + ENOUGH.headingBonus * weigh(asked, named);
  return (
    shareOf(candidate) >= ENOUGH.share || evidence / Math.sqrt(weigh(asked, asked.keys())) >= ENOUGH.evidence
  );
}

/**
 * In a long question, common words alone can pass `isEnough` while the rare ones that name the subject are missing.
 * Squaring the weights, as in a cosine of TF-IDF vectors, rejects such a match.
 */
function holdsRareWords(candidate: Candidate): boolean {
  const { asked, held } = candidate;
  return (
    shareOf(candidate) >= RARE.belowShare ||
    weigh(asked, held, 2) / Math.sqrt(weigh(asked, asked.keys(), 2)) >= RARE.evidence
  );
}

/** Moves an excerpt to the start of the section or the procedure that the question asks for as a whole. */
function fromItsStart(candidate: Candidate, restated: string | undefined, earlier: Passage[]): Quotation {
  const { passage, language, asked, bestAt, held, named } = candidate;
  const headings = restated ?? passage.heading;
  const section = [...underHeadings(headings, earlier), passage];
  if (restated || (bestAt === undefined && headings)) {
    const first = section.find((one) => !isBareHeading(one))!;
    return { text: opening(first.text, piecesOf(first.text, MOST_CHARS)), passages: [first] };
  }
  const start = procedureStart(section, bestAt ?? 0);
  const inStart = [...named, ...termsIn(start?.lead ?? '', language, asked)];
  return start && weigh(asked, inStart, 2) >= START_SHARE * weigh(asked, held, 2)
    ? { text: start.text, passages: [start.passage] }
    : { text: candidate.text, passages: [passage] };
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

const termsIn = (text: string, language: string, asked: Asked): string[] =>
  forms(text, language)
    .map(stored)
    .concat(acronymsIn(text))
    .filter((form) => asked.has(form));

function examine(passage: Passage, language: string, asked: Asked): Candidate | undefined {
  const { title, heading, text } = passage;
  const pieces = piecesOf(text, MOST_CHARS);
  if (pieces.length === 0 || isBareHeading(passage)) return undefined;

  const named = termsIn(`${title}\n${heading}`, language, asked);
  const inPieces = pieces.map((piece) => termsIn(span(text, piece, piece), language, asked));
  // "Who are we?" or "hello" has no subject to look for in a text, but may be a heading.
  const vague = [...asked.values()].every((weight) => weight === LEAST_WEIGHT);
  const scores = inPieces.map((own) => weigh(asked, [...named, ...own]) + weigh(asked, own) / 10);
  // When the text adds nothing to what the headings match, the passage answers as a whole, as a FAQ entry does.
  const whole = inPieces.flat().every((term) => named.includes(term) || asked.get(term) === LEAST_WEIGHT);
  const excerpt = whole ? opening(text, pieces) : around(text, pieces, scores);
  return {
    passage,
    language,
    asked,
    text: excerpt,
    bestAt: whole ? undefined : pieces[scores.indexOf(Math.max(...scores))]!.start,
    held: vague ? named : [...named, ...termsIn(excerpt, language, asked)],
    named,
  };
}
