import { UNSPACED_LETTERS, WITHOUT_SPACES } from './scripts.js';

const LETTER = `[[\\p{L}\\p{N}\\p{M}]--[${UNSPACED_LETTERS}]]`;
/** The bounds keep a blob of base64 from becoming a term, and the segmenter, which is quadratic, fast. */
const TOKEN = new RegExp(
  `${LETTER}{1,64}(?:(?:[.'\\-]|_{1,2})${LETTER}{1,64}){0,11}(?:(?:\\+\\+|#)(?!${LETTER}))?|[${WITHOUT_SPACES}]{1,200}|\\p{sc=Hangul}{1,64}`,
  'gv',
);
const STARTS_UNSPACED = new RegExp(`^[${UNSPACED_LETTERS}]`, 'u');
const LINK_TARGET = /\]\([^()\s]{1,400}\)/g;
const INVISIBLE = /\u00ad|\u200d|\u2060|\ufe0f/g;

let segmenter: Intl.Segmenter | undefined;

/** Words, identifiers such as `max_connections` or `4.1.2`, and runs of a script that has no spaces, as typed. */
export function tokens(text: string): string[] {
  const plain = text.replace(LINK_TARGET, ' ').replace(/\\(?=[_.#+-])/g, '');
  return normalise(plain).match(TOKEN) ?? [];
}

/** NFKC takes the Thai vowel "am" apart, and the segmenter knows it only whole. */
function normalise(text: string): string {
  return text
    .replace(INVISIBLE, '')
    .normalize('NFKC')
    .replaceAll('\u0e4d\u0e32', '\u0e33')
    .replace(/[’ʼ]/g, "'")
    .replaceAll('\u2010', '-');
}

export const isUnspaced = (token: string): boolean => STARTS_UNSPACED.test(token);

export function segment(run: string): string[] {
  segmenter ??= new Intl.Segmenter('en', { granularity: 'word' });
  const words: string[] = [];
  for (const { segment, isWordLike } of segmenter.segment(run)) if (isWordLike) words.push(segment);
  return words;
}

/** The words that an identifier is made of. Digits joined by dots stay together: 4.1 is not 4 and 1. */
export function partsOf(token: string): string[] {
  return token.split(/[_-]+|(?<!\d)\.|\.(?!\d)/);
}

/** The words of a name in camel case, or the letters and the number of one such as `SQLCODE401`. */
export function humpsOf(word: string): string[] {
  return word.split(
    /(?<=\p{Ll}{2})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})|(?<=\p{L}{3})(?=\d)|(?<=^[vV])(?=\d)|(?!\d)(?<=^\d+)(?=\p{L}{2,}$)/u,
  );
}
