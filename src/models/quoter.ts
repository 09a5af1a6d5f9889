import type { Hit, Passage } from '../knowledge/passage.js';
import { terms } from '../text/analysis.js';
import { sentences } from '../text/sentences.js';

export interface Quotation {
  /** Markdown, verbatim from the passages. */
  text: string;
  passages: Passage[];
}

export interface QuoteOptions {
  /** From 0 to 1, how few passages hold a term. */
  rarity?: (term: string) => number;
}

/** The sentences of the hits that best answer the question, or undefined where none does. */
export function quote(
  question: string,
  hits: readonly Hit[],
  options: QuoteOptions = {},
): Quotation | undefined {
  const { rarity = () => 1 } = options;
  const asked = [...new Set(terms(question))];
  const weigh = (words: string[]) => words.reduce((sum, term) => sum + rarity(term), 0);
  const held = (text: string) => weigh(asked.filter((term) => terms(text).includes(term)));
  const passage = hits[0]?.passage;
  if (!passage || held(`${passage.title} ${passage.heading} ${passage.text}`) <= weigh(asked) / 2)
    return undefined;
  const all = sentences(passage.text);
  const scores = all.map(held);
  const best = scores.indexOf(Math.max(...scores));
  return { text: all.slice(best, best + 3).join(' '), passages: [passage] };
}
