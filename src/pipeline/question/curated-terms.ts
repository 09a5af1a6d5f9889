import { terms } from '../../text/analysis/terms.js';
import type { CuratedAnswer } from './corrections.js';

const known = new WeakMap<CuratedAnswer, Record<string, string[]>>();

/** The distinct terms of a curated question, read in the asker's language. Each message is compared with them all. */
export function curatedTerms(answer: CuratedAnswer, language: string): readonly string[] {
  const byLanguage = known.get(answer) ?? {};
  known.set(answer, byLanguage);
  return (byLanguage[language] ??= [...new Set(terms(answer.question, language))]);
}
