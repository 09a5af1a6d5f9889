import { questionWords, type Respellings } from '../../text/analysis/question-words.js';

export interface Query {
  /** Distinct, in order. `forms` are a term's stored forms in the languages of the corpus. */
  terms: { forms: string[]; weight: number }[];
  /** Terms that follow each other, by their index, and how many forms apart. */
  pairs: { first: number; second: number; distance: number }[];
}

const MOST_TERMS = 96;
const MOST_PAIRS = 64;
const WEIGHTS = { term: 1, filler: 0.5, fragment: 0.5 };

/** Nothing of a question reaches FTS5 but its analysed forms, each as a value, so no syntax can get through. */
export function parseQuery(question: string, languages: readonly string[], respellings: Respellings): Query {
  const seen = new Map<string, { index: number; forms: string[]; weight: number; count: number }>();
  const pairs = new Map<string, Query['pairs'][number]>();
  let previous: { index: number; offset: number } | undefined;
  for (const { kind, forms, offset } of questionWords(question, languages, respellings)) {
    const key = `${kind} ${forms.join(' ')}`;
    if (!seen.has(key) && seen.size < MOST_TERMS) {
      seen.set(key, { index: seen.size, forms: [...new Set(forms)], weight: WEIGHTS[kind], count: 0 });
    }
    const term = seen.get(key);
    if (term) term.count++;
    if (kind === 'fragment') continue;
    if (term && previous && previous.index !== term.index && pairs.size < MOST_PAIRS) {
      const pair = { first: previous.index, second: term.index, distance: offset - previous.offset };
      pairs.set(`${pair.first} ${pair.second}`, pair);
    }
    previous = term && { index: term.index, offset };
  }
  const terms = [...seen.values()].map(({ forms, weight, count }) => ({
    forms,
    weight: weight * (1 + Math.log(count)),
  }));
  return { terms, pairs: [...pairs.values()] };
}
