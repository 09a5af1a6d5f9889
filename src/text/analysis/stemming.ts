import { createRequire } from 'node:module';
import { LANGUAGES } from './language-table.js';
import { fold } from './spelling.js';

type Stemmer = (word: string) => string;

const require = createRequire(import.meta.url);
const stemmers = new Map<string, Stemmer>();

/** Accents go before stemming, so that a word typed without them gets the same stem; these endings need theirs. */
const ADAPTERS: Readonly<Record<string, (stemmer: Stemmer) => Stemmer>> = {
  en: (stemmer) => (word) => {
    const plain = fold(word);
    const cut = stemmer(plain);
    // The library cuts "encryption" to "encryp", which misses "encrypt", and "news" to "new".
    const lost = /^[st](?=ion)/.exec(plain.slice(cut.length))?.[0] ?? '';
    return plain === 'news' ? plain : cut + lost;
  },
  es: (stemmer) => (word) =>
    stemmer(
      fold(word)
        .replace(/cion$/, 'ción')
        .replace(/ia(n|s)?$/, 'ía$1'),
    ),
  pt: (stemmer) => (word) =>
    stemmer(
      fold(word)
        .replace(/c(ao|oes)$/, 'ção')
        .replace(/oes$/, 'ao'),
    ),
  fr: (stemmer) => (word) =>
    stemmer(
      fold(word)
        .replace(/ee(s?)$/, 'ée$1')
        .replace(/ite(s?)$/, 'ité$1'),
    ),
  de: (stemmer) => (word) => stemmer(fold(word)),
  ru: (stemmer) => (word) => stemmer(fold(word)),
  // The library assigns to the word's letters, which throws for a string, so it gets them as an array.
  bg: (stemmer) => (word) => {
    const letters = word.split('');
    const substring = (start: number, end: number) => letters.slice(start, end).join('');
    return stemmer(Object.assign(letters, { substring }) as unknown as string);
  },
  // The library misses many a leading "and" and "the".
  ar: (stemmer) => (word) =>
    stemmer(
      fold(word)
        .replace(/^و(?=...)/, '')
        .replace(/^(?:[بكف]?ال|لل)(?=..)/, ''),
    ),
};

/** The folded stem of a lower-case word. A language's stemmer is loaded on first use. */
export function stem(word: string, language: string): string {
  let stemmer = stemmers.get(language);
  if (!stemmer) stemmers.set(language, (stemmer = load(language)));
  try {
    return fold(stemmer(word) || word);
  } catch {
    // One word that a library cannot stem must not cost a whole ingest or an answer.
    return fold(word);
  }
}

function load(language: string): Stemmer {
  const name = LANGUAGES[language]?.stemmer;
  if (!name) return (word) => word;
  const { stemmer } = require(`@orama/stemmers/${name}`) as { stemmer: Stemmer };
  return ADAPTERS[language]?.(stemmer) ?? stemmer;
}

const KOREAN_ENDING =
  /(?<=[가-힣]{2})(?:[하되할했][가-힣]{0,3}|합니다|됩니다|입니다|인가요|에서는?|으로|에게|부터|까지|에는|[은는이가을를의에와과로])$/;

/** Korean has no stemmer in the library, and joins its particles and "to do" to the noun before them. */
export const withoutKoreanEnding = (word: string): string => word.replace(KOREAN_ENDING, '');
