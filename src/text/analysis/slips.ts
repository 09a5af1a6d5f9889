import { isShouted } from './acronyms.js';
import { scriptOf } from './language-table.js';
import { fold } from './spelling.js';
import { isUnspaced, tokens } from './tokens.js';

/** A typing mistake: two letters swapped, or one doubled, added, left out or replaced by a wrong one. */
export type Slip = 'swapped' | 'doubled' | 'added' | 'missed' | 'wrong';

const LATIN = 'abcdefghijklmnopqrstuvwxyz';
/** Unicode has hundreds of letters in these scripts, of which keyboards have few. */
const ALPHABETS: Readonly<Record<string, string>> = {
  cyrillic: 'абвгдежзийклмнопрстуфхцчшщъыьэюяіїєґјљњћђџ',
  arabic: 'ءؤئابةتثجحخدذرزسشصضطظعغفقكلمنهويپچژگ',
};
const BLOCK = 128;

/** A word of letters alone, perhaps after "l'" or before "'s". */
const PLAIN = /^((?:\p{L}{1,2}')?)([\p{L}\p{M}]{3,24})((?:'s)?)$/u;
/** Code, and whatever is written as an option, path, variable, handle or call. */
const NOT_PROSE =
  /```[^]*?(?:```|$)|`[^`\n]+`|(?<!\S)(?:--?|[.~]*\/)\S+|[$@#%<\\=]\w+|:\/\/\S+|\b\w+(?:\(\)|=)/g;

export interface PlainWord {
  token: string;
  /** In lower case, without what stands `before` and `after` it in the token. */
  typed: string;
  before: string;
  after: string;
}

/** Those of a question's tokens that are no identifiers: not in code, and without digits, marks or inner capitals. */
export function plainWords(question: string, some: readonly string[]): PlainWord[] {
  const prose = tokens(question.replace(NOT_PROSE, ' '));
  const shouted = isShouted(prose);
  return [...new Set(some)].flatMap((token) => {
    const [, before = '', word, after = ''] = PLAIN.exec(token) ?? [];
    if (!word || isUnspaced(word) || !prose.includes(token)) return [];
    return shouted || !/..\p{Lu}/u.test(word) ? [{ token, before, typed: word.toLowerCase(), after }] : [];
  });
}

/** The letters that a word in this one's alphabet may have, without accents, which the index ignores. */
function alphabetOf(word: string): string[] {
  const script = scriptOf(word);
  const listed = script === 'latin' ? LATIN : ALPHABETS[script ?? ''];
  if (listed) return [...listed];
  const start = Math.floor(word.codePointAt(0)! / BLOCK) * BLOCK;
  return Array.from({ length: BLOCK }, (_, at) => String.fromCodePoint(start + at)).filter(
    (letter) => /[\p{Ll}\p{Lo}\p{M}]/u.test(letter) && fold(letter) === letter,
  );
}

/** Everything that someone may have meant who typed this lower-case word with one slip. */
export function meantBy(word: string): Map<string, Slip> {
  const letters = [...word];
  const alphabet = alphabetOf(word);
  const meant = new Map<string, Slip>();
  const add = (one: string, slip: Slip) => void (one === word || meant.has(one) || meant.set(one, slip));
  for (let at = 0; at <= letters.length; at++) {
    const [before, after] = [letters.slice(0, at).join(''), letters.slice(at + 1).join('')];
    const [letter = '', next = ''] = letters.slice(at);
    if (next) add(before + next + letter + after.slice(next.length), 'swapped');
    if (letter) add(before + after, letter === next ? 'doubled' : 'added');
    for (const other of alphabet) {
      add(before + other + letter + after, 'missed');
      if (letter) add(before + other + after, 'wrong');
    }
  }
  return meant;
}
