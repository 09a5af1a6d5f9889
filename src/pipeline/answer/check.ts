import { addressesIn, mapParts, packagesIn } from '../../text/addresses.js';
import type { Lexicon } from '../../text/lexicon.js';
import { packageOf } from './code/claims.js';
import { codeClaims } from './code/index.js';
import { withoutMarks } from './marks.js';
import { numbersIn, valueFinder } from './numbers.js';
import { checkSums } from './sums/index.js';

/** Raise it whenever the check's rules change. It is part of the generation key, so answers are then written again. */
export const CHECK_VERSION = 3;

/** Numbers that only count the answer's own items, or that belong to a name such as EC2. */
const NOT_A_CLAIM =
  /^[ \t>#*|]*\d{1,2}[.)|](?!\d)|^[ \t>#*|]*\d{1,2} \||(?<!\p{L})(?:step|option|paso|passo|étape|schritt|шаг) \d{1,2}(?![.,]?\d)|\(\d\)|(?<=\b[a-uw-z][a-z]{0,20})\d+(?![.,]?\d)/gimu;
/** Words that only send a documented address or command to the shell. An answer may use them without evidence. */
const PLUMBING = new Set('curl wget sudo cd http https www get post -x -h -d not_found'.split(' '));

const codeWords = (text: string): string[] =>
  text.toLowerCase().match(/(?<![\w-])--?[a-z][\w-]*|[\p{L}_][\p{L}\p{N}_]+/gu) ?? [];

function wordsIn(known: string): Set<string> {
  const unescaped = known.replace(/\\(?=[\W_])/g, '');
  return new Set([...codeWords(unescaped), ...codeWords(unescaped.replaceAll('-', ' '))]);
}

function holdsPackage(known: string, name: string): boolean {
  const [first = '', ...others] = known.replaceAll('\\', '').toLowerCase().split(name.toLowerCase());
  return others.some(
    (after, at) => !/[\w@-]/.test((others[at - 1] ?? first).slice(-1)) && !/^(?:\w|-\w)/.test(after),
  );
}

/** Addresses have a filter of their own. A version may look like one. */
const withoutAddresses = (part: string, isCode: boolean): string =>
  addressesIn(part, isCode)
    .filter((address) => /\/|^[^\d]*$|^0x/.test(address))
    .reduce((text, address) => text.replace(address, ' '), part);

/**
 * Lists what an answer claims and `known`, its evidence and its question, does not hold: numbers that no sum of known
 * ones gives, and the names of methods, options and packages.
 */
export type SupportCheck = (answer: string, known: string) => string[];

export function supportCheck(lexicon: Lexicon): SupportCheck {
  const valuesIn = valueFinder(lexicon);
  return (answer, known) => {
    const values = valuesIn(known);
    const words = wordsIn(known);
    const { rest, wrong } = checkSums(mapParts(withoutMarks(answer), withoutAddresses), known, values);
    const [prose, code]: [string[], string[]] = [[], []];
    mapParts(rest, (part, isCode) => ((isCode ? code : prose).push(part), part));
    const claims = codeClaims(code);
    const inCode = claims.flatMap(({ texts }) => texts);
    const packages = [...claims.flatMap((one) => one.packages), ...prose.flatMap(packagesIn).map(packageOf)];
    const numbers = [...prose, ...inCode]
      .flatMap((text) => numbersIn(text.replace(NOT_A_CLAIM, ' ')))
      .filter(({ readings }) => !readings.some((reading) => reading.every((value) => values.has(value))));
    return [
      ...new Set([
        ...numbers.map(({ typed }) => typed),
        ...wrong,
        ...inCode.flatMap(codeWords).filter((word) => !words.has(word) && !PLUMBING.has(word)),
        ...packages.filter((name) => name && !holdsPackage(known, name)),
      ]),
    ];
  };
}
