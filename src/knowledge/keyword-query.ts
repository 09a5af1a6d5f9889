import { formsOf, isFragment, isStop, stored } from '../text/analysis.js';
import { detectLanguage } from '../text/language.js';
import { tokens } from '../text/tokens.js';

export interface Query {
  /** Distinct, in order. `forms` are a term's stored forms in the languages of the corpus. */
  terms: { forms: string[]; weight: number }[];
  /** Terms that follow each other, by their index, and how many forms apart. */
  pairs: { first: number; second: number; distance: number }[];
}

interface Word {
  form: string;
  forms: string[];
  offset: number;
}

const LONGEST_QUERY_CHARS = 8000;
const MOST_TERMS = 96;
const MOST_PAIRS = 64;
const FRAGMENT_WEIGHT = 0.5;

/**
 * Stems each word in every language of the corpus, commonest first, so that finding it does not hang on detecting
 * the language of a few words. Function words count only in a question that has nothing else.
 */
export function parseQuery(query: string, languages: readonly string[]): Query {
  const own = detectLanguage(query) ?? languages[0];
  const content: Word[] = [];
  const stops: Word[] = [];
  for (const token of tokens(query.slice(0, LONGEST_QUERY_CHARS))) {
    const readings = languages.map((language) => formsOf(token, language));
    for (const [at, form] of formsOf(token, own).entries()) {
      const forms = [...new Set(readings.map((reading) => stored(reading[at]!)))];
      const offset = content.length + stops.length;
      (isStop(form) || forms.every(isStop) ? stops : content).push({ form, forms, offset });
    }
  }
  return gather(content.length > 0 ? content : stops);
}

function gather(words: Word[]): Query {
  const seen = new Map<string, { index: number; forms: string[]; count: number }>();
  const pairs = new Map<string, Query['pairs'][number]>();
  let previous: { index: number; offset: number } | undefined;
  for (const { form, forms, offset } of words) {
    if (!seen.has(form) && seen.size < MOST_TERMS) seen.set(form, { index: seen.size, forms, count: 0 });
    const term = seen.get(form);
    if (term) term.count++;
    if (isFragment(form)) continue;
    if (term && previous && previous.index !== term.index && pairs.size < MOST_PAIRS) {
      const pair = { first: previous.index, second: term.index, distance: offset - previous.offset };
      pairs.set(`${pair.first} ${pair.second}`, pair);
    }
    previous = term && { index: term.index, offset };
  }
  const terms = [...seen].map(([form, { forms, count }]) => ({
    forms,
    weight: (isFragment(form) ? FRAGMENT_WEIGHT : 1) * (1 + Math.log(count)),
  }));
  return { terms, pairs: [...pairs.values()] };
}
