import { addressesIn } from '../../../text/addresses.js';
import { detectLanguage, likelyLanguages } from '../../../text/analysis/language.js';
import { UNSPACED } from '../../../text/analysis/scripts.js';
import { terms } from '../../../text/analysis/terms.js';
import { fold } from '../../../text/fold.js';

export interface Word {
  /** Lower case. */
  form: string;
  /** The stem, or for a stop word its form. */
  stem: string;
  isContent: boolean;
  /** Capitalised where grammar does not ask for it. */
  isName: boolean;
}

/** A question taken apart for the guards. */
export interface Wording {
  /** As the question key has it. */
  folded: string;
  words: Word[];
  language: string | undefined;
  /** The language, or where the text is too short to show it, those that it may be in. */
  languages: string[];
  addresses: string[];
}

const WORD = /[\p{L}\p{M}\p{N}]+(?:'\p{L}+)?/gu;
const segmenter = new Intl.Segmenter(undefined, { granularity: 'word' });

function* wordsOf(text: string): Iterable<{ word: string; index: number }> {
  for (const { 0: word, index } of text.matchAll(WORD)) {
    if (!UNSPACED.test(word)) yield { word, index };
    else for (const part of segmenter.segment(word)) yield { word: part.segment, index: index + part.index };
  }
}

export function wordingOf(text: string): Wording {
  const language = detectLanguage(text);
  // German capitalises every noun, and a shouted question every word.
  const capitalsTell = language !== 'de' && /\p{Ll}/u.test(text);
  let [read, opensSentence] = [0, true];
  const words = [...wordsOf(text)].map(({ word, index }) => {
    const form = word.toLowerCase();
    const [stem] = terms(form, language);
    for (const [, stop] of text.slice(read, index).matchAll(/\w+|([.?!:]\s)/g)) opensSentence = Boolean(stop);
    read = index;
    const isName =
      capitalsTell && !/^i('|$)/.test(form) && (opensSentence ? /^\p{Lu}{2}/u : /^\p{Lu}/u).test(word);
    return { form, stem: stem ?? form, isContent: stem !== undefined, isName };
  });
  return {
    folded: fold(text),
    words,
    language,
    languages: language ? [language] : likelyLanguages(text),
    addresses: addressesIn(text),
  };
}

/** A guard: whether two questions differ in its way. */
export type Differs = (a: Wording, b: Wording) => boolean;

export const onlyIn = <T>(a: Iterable<T>, b: Set<T>): T[] => [...a].filter((item) => !b.has(item));
export const stemsOf = (wording: Wording): Set<string> => new Set(wording.words.map((word) => word.stem));
export const formsOf = (wording: Wording): Set<string> => new Set(wording.words.map((word) => word.form));
