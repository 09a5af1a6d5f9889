import { UNSPACED_LETTERS } from '../../../text/analysis/scripts.js';
import { anyOf, type Lexicon } from '../../../text/lexicon.js';
import { exclusiveDiffer } from './exclusive.js';
import type { Differs, Wording } from './wording.js';

const NUMBER =
  /(?:(?<![\p{L}\p{N}])[-+−])?(?:(?<![\p{L}.])\.)?\p{N}+(?:[.,:/]\p{N}+)*|[一二两三四五六七八九十百千万]{1,30}(?=[个次天年月周元秒分小])/gu;
/** Flags, commands, paths, dotted and snake_case names, mixed letters and digits, and whatever kept its case. */
const CODE_LIKE = /^(?:--?|[/~$.@#\\%])\p{L}|\p{L}[+#]+$|[\w)][_=(\\]|\w\w\.[a-z]|[a-z]\d|\d-?[a-z]|[A-Z]/u;
const SYMBOLS =
  /[<>=≤≥≠!]=|&&|\|\||[<>=≤≥≠%^*|~+×÷°\p{Sc}]|(?<= )(?:[-/]|\.{1,2})(?= |$)|(?![\u{1F600}-\u{1F64F}])\p{Extended_Pictographic}/gu;
const BETWEEN_TOKENS = new RegExp(`[\\s\`"${UNSPACED_LETTERS}]+`, 'u');
const PROSE_MARKS = /(?<![,.?!;:])[,.?!;:]+(?=\s|$)|['"\s]|(?<=\p{L})-(?=\p{L})/gu;

const sameList = (a: string[], b: string[]) => a.join('\n') === b.join('\n');

function numberFinder(words: Lexicon): (wording: Wording) => string[] {
  const digits = new Map(
    Object.entries(words.numbers).flatMap(([value, names]) => names.map((name) => [name, value])),
  );
  const spelled = new RegExp(anyOf([...digits.keys()]), 'gu');
  return ({ folded }) => {
    const found = folded
      .replace(/(?<=\p{L})-(?=\p{L})/gu, ' ')
      .replace(spelled, (name) => digits.get(name) ?? name)
      .match(NUMBER);
    return [...new Set(found)];
  };
}

export function numbersDiffer(words: Lexicon): Differs {
  const numbers = numberFinder(words);
  return (a, b) => !sameList(numbers(a), numbers(b));
}

/** Gives a function that lists a question's addresses, numbers and identifiers. */
export function literalFinder(words: Lexicon): (wording: Wording) => string[] {
  const numbers = numberFinder(words);
  return (wording) => [
    ...wording.addresses,
    ...numbers(wording),
    ...identifiers(wording)
      .filter((one) => /\p{L}/u.test(one))
      .map((one) => one.toLowerCase()),
  ];
}

function identifiers({ folded }: Wording): string[] {
  const quoted = [...folded.matchAll(/(?<!`)`+([^`]+)`+/g)].flatMap((code) => code[1]!.split(/\s+/));
  const tokens = folded
    .split(BETWEEN_TOKENS)
    .map((token) => token.replace(/^[('[]+|(?:'s|(?<![)'\],.?!:;]))[)'\],.?!:;]*$/g, ''))
    .filter((token) => CODE_LIKE.test(token));
  return [...new Set([...quoted, ...tokens, ...(folded.match(SYMBOLS) ?? [])])].sort();
}

export const addressesDiffer = (a: Wording, b: Wording): boolean => !sameList(a.addresses, b.addresses);

export function codeDiffers(a: Wording, b: Wording): boolean {
  if (!sameList(identifiers(a), identifiers(b))) return true;
  // When the letters are identical, a difference in any sign other than ordinary punctuation counts as one of code.
  const letters = ({ words }: Wording) => words.map(({ form }) => form).join('');
  return letters(a) === letters(b) && a.folded.replace(PROSE_MARKS, '') !== b.folded.replace(PROSE_MARKS, '');
}

export function unitsDiffer(words: Lexicon): Differs {
  const named = exclusiveDiffer([words.units.flat()]);
  const afterNumbers = ({ folded }: Wording) =>
    [...folded.matchAll(/\d ?(\p{L}{1,2}|[秒分天周年元])(?![\p{L}'])/gu)]
      .map((unit) => unit[1]!)
      .filter((unit) => !/^(i[nstf]|o[nrf]|to|a[st]?|i|be|do|so|my|me|by|up)$/.test(unit));
  return (a, b) => named(a, b) || !sameList(afterNumbers(a), afterNumbers(b));
}
