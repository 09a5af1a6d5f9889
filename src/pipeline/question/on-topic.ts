import type { KeywordIndex } from '../../knowledge/keywords/keyword-index.js';
import { detectLanguage } from '../../text/analysis/language.js';
import { questionWords } from '../../text/analysis/question-words.js';
import { forms, stored, terms } from '../../text/analysis/terms.js';
import type { CuratedView } from './corrections.js';
import type { Question } from './reader.js';

/** The share of a question's words, by rarity, that one passage or one curated question must hold. */
const ENOUGH = { passage: 0.7, passageOfFew: 0.5, curated: 1 / 3 };
/** A small corpus has few ways to say a thing, and few words that match by chance. */
const FEW_PASSAGES = 500;
const LEAST_WEIGHT = 0.15;

interface Known {
  keywords: KeywordIndex;
  passages: number;
  curated: CuratedView;
}

/** The free test of whether the documents or a curated answer may cover a question. It calls no model. */
export function isOnTopic({ keywords, passages, curated }: Known, question: Question): boolean {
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
  if (
    [...curated.values()].some(
      (one) => shareIn(new Set(terms(one.question, language)), () => 1) >= ENOUGH.curated,
    )
  )
    return true;
  const isSmall = passages < FEW_PASSAGES;
  if (asked.length < (isSmall ? 1 : 2)) return false;
  const weights = new Map(asked.map((term) => [term, LEAST_WEIGHT + keywords.rarity(term)]));
  return keywords.search(question.text, { k: 5 }).some(({ passage: { title, heading, text } }) => {
    const held = new Set(forms(`${title}\n${heading}\n${text}`, language).map(stored));
    return shareIn(held, (term) => weights.get(term)!) >= (isSmall ? ENOUGH.passageOfFew : ENOUGH.passage);
  });
}
