import type { KeywordIndex } from '../../knowledge/keywords/keyword-index.js';
import type { Scope } from '../../knowledge/scope.js';
import { detectLanguage } from '../../text/analysis/language.js';
import { questionWords } from '../../text/analysis/question-words.js';
import { forms, stored } from '../../text/analysis/terms.js';
import type { CuratedView } from './corrections.js';
import { curatedTerms } from './curated-terms.js';
import type { Question } from './reader.js';

/** The share of a question's words, by rarity, that one passage or one curated question must hold. */
const ENOUGH = { passage: 0.8, underItsHeading: 0.7, passageOfFew: 0.5, curated: 1 / 3 };
/** In a large corpus, fewer words than this stand together somewhere by chance. */
const LEAST_WORDS = { passage: 4, heading: 2 };
/** A small corpus has few ways to say a thing, and few words that match by chance. */
const FEW_PASSAGES = 500;
const LEAST_WEIGHT = 0.15;

interface Known {
  keywords: KeywordIndex;
  scope: Scope;
  curated: CuratedView;
}

/** The free test of whether the documents or a curated answer may cover a question. It calls no model. */
export function isOnTopic({ keywords, scope, curated }: Known, question: Question): boolean {
  if (curated.has(question.hash)) return true;
  const language = detectLanguage(question.text) ?? 'en';
  const asked = [
    ...new Set(
      questionWords(question.text, [language]).flatMap(({ kind, forms }) =>
        kind === 'term' ? forms[0]! : [],
      ),
    ),
  ];
  const shareIn = (held: Set<string>, weight: (term: string) => number) =>
    asked.reduce((sum, term) => sum + (held.has(term) ? weight(term) : 0), 0) /
    asked.reduce((sum, term) => sum + weight(term), 0);
  const isAlike = (held: readonly string[]) =>
    asked.filter((term) => held.includes(term)).length / asked.length >= ENOUGH.curated;
  if ([...curated.values()].some((one) => isAlike(curatedTerms(one, language)))) return true;
  const weights = new Map(asked.map((term) => [term, LEAST_WEIGHT + keywords.rarity(term, scope)]));
  const termsOf = (text: string) => new Set(forms(text, language).map(stored));
  const countIn = (held: Set<string>) => asked.filter((term) => held.has(term)).length;
  return keywords.search(question.text, { k: 5, scope }).some(({ passage: { title, heading, text } }) => {
    const held = termsOf(`${title}\n${heading}\n${text}`);
    const share = shareIn(held, (term) => weights.get(term)!);
    if (keywords.size(scope) < FEW_PASSAGES) return share >= ENOUGH.passageOfFew;
    if (countIn(termsOf(`${title}\n${heading}`)) >= LEAST_WORDS.heading) {
      return share >= ENOUGH.underItsHeading;
    }
    return countIn(held) >= LEAST_WORDS.passage && share >= ENOUGH.passage;
  });
}
