import { createRequire } from 'node:module';
import { FUNCTION_WORDS } from './function-words.js';
import { fold } from './spelling.js';

const require = createRequire(import.meta.url);

export interface Language {
  script: Script;
  /** Its name in @orama/stemmers. */
  stemmer?: string;
  /** Its name in the stopword package, for a language that FUNCTION_WORDS lacks. */
  stopList?: string;
  /** Letters that few other languages of its script have. */
  letters?: RegExp;
}

/** For each script, the language that a word is read in when the text around it is in another script. */
export const SCRIPTS = {
  latin: { pattern: /\p{Script=Latin}/u, usual: 'en' },
  cyrillic: { pattern: /\p{Script=Cyrillic}/u, usual: 'ru' },
  arabic: { pattern: /\p{Script=Arabic}/u, usual: 'ar' },
  han: { pattern: /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}]/u, usual: 'zh' },
  hangul: { pattern: /\p{Script=Hangul}/u, usual: 'ko' },
  thai: { pattern: /\p{Script=Thai}/u, usual: 'th' },
  devanagari: { pattern: /\p{Script=Devanagari}/u, usual: 'hi' },
  greek: { pattern: /\p{Script=Greek}/u, usual: 'el' },
  hebrew: { pattern: /\p{Script=Hebrew}/u, usual: 'he' },
} as const;

export type Script = keyof typeof SCRIPTS;

export const LANGUAGES: Readonly<Record<string, Language>> = {
  en: { script: 'latin', stemmer: 'english' },
  es: { script: 'latin', stemmer: 'spanish', letters: /[ñ¿¡]|ión/ },
  pt: { script: 'latin', stemmer: 'portuguese', letters: /ão|õe/ },
  fr: { script: 'latin', stemmer: 'french', letters: /[œû]|è\p{L}|ée/u },
  de: { script: 'latin', stemmer: 'german', letters: /[ßäöü]/ },
  it: { script: 'latin', stemmer: 'italian', letters: /[ìò]|zion[ei]/ },
  nl: { script: 'latin', stemmer: 'dutch' },
  tr: { script: 'latin', stemmer: 'turkish', letters: /[ığş]/ },
  id: { script: 'latin', stemmer: 'indonesian' },
  pl: { script: 'latin', letters: /[ąęłśźżń]/ },
  sv: { script: 'latin', stemmer: 'swedish', stopList: 'swe', letters: /[åäö]/ },
  da: { script: 'latin', stemmer: 'danish', stopList: 'dan', letters: /[åæø]/ },
  no: { script: 'latin', stemmer: 'norwegian', stopList: 'nob', letters: /[åæø]/ },
  fi: { script: 'latin', stemmer: 'finnish', stopList: 'fin', letters: /[äö]/ },
  hu: { script: 'latin', stemmer: 'hungarian', stopList: 'hun', letters: /[őű]/ },
  ro: { script: 'latin', stemmer: 'romanian', stopList: 'ron', letters: /[ășț]/ },
  cs: { script: 'latin', stopList: 'ces', letters: /[ěřů]/ },
  vi: { script: 'latin', stopList: 'vie', letters: /[ơư\u1ea0-\u1ef9]/ },
  ru: { script: 'cyrillic', stemmer: 'russian', letters: /[ыэё]|[иое]ть(?![а-я])/ },
  uk: { script: 'cyrillic', stemmer: 'ukrainian', letters: /[іїєґ]/ },
  bg: { script: 'cyrillic', stemmer: 'bulgarian', letters: /ъ[^еёюя]/ },
  ar: { script: 'arabic', stemmer: 'arabic', letters: /[ةيكى]/ },
  fa: { script: 'arabic', letters: /[پچژگکی]/ },
  zh: { script: 'han' },
  ja: { script: 'han' },
  ko: { script: 'hangul' },
  th: { script: 'thai' },
  hi: { script: 'devanagari', stemmer: 'indian' },
  el: { script: 'greek', stemmer: 'greek', stopList: 'ell' },
  he: { script: 'hebrew', stopList: 'heb' },
};

/** The longer entries of a published stop list are often content words. */
const LONGEST_LISTED_WORD = 4;
/** English words in the Finnish list. */
const STRAYS = ['the', 'of'];

const SCRIPT_NAMES = Object.keys(SCRIPTS) as Script[];
const stopSets = new Map<string, Set<string>>();

export const scriptOf = (word: string): Script | undefined =>
  SCRIPT_NAMES.find((script) => SCRIPTS[script].pattern.test(word));

export function functionWords(language: string): string[] {
  const list = LANGUAGES[language]?.stopList;
  if (!list) return FUNCTION_WORDS[language]?.split(/\s+/) ?? [];
  const lists = require('stopword') as Record<string, string[]>;
  return lists[list]!.filter((word) => word.length <= LONGEST_LISTED_WORD && !STRAYS.includes(word));
}

/** Takes a lower-case word. One typed without its accents counts, but "thé" is not "the". */
export function isFunctionWord(word: string, language: string): boolean {
  let set = stopSets.get(language);
  if (!set) {
    stopSets.set(language, (set = new Set(functionWords(language).flatMap((one) => [one, fold(one)]))));
  }
  return set.has(word) || (LANGUAGES[language]?.script !== 'latin' && set.has(fold(word)));
}
