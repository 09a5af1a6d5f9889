import { addressesIn, mapParts } from '../../text/addresses.js';
import type { Lexicon } from '../../text/lexicon.js';
import { withoutMarks } from './marks.js';
import { numbersIn, valueFinder } from './numbers.js';

/** Raise it whenever the check's rules change. It is part of the generation key, so answers are then written again. */
export const CHECK_VERSION = 2;

/** Numbers that only count the answer's own items, or that belong to a name such as EC2. */
const NOT_A_CLAIM =
  /^[ \t>#*|]*\d{1,2}[.)|](?!\d)|^[ \t>#*|]*\d{1,2} \||(?<!\p{L})(?:step|option|paso|passo|étape|schritt|шаг) \d{1,2}(?![.,]?\d)|\(\d\)|(?<=\b[a-uw-z][a-z]{0,20})\d+(?![.,]?\d)/gimu;
/** Comments, and what the reader is to fill in. */
const NOT_CODE = /^```.*|(?:^|\s)(?:#|\/\/) .*|<[\w -]+>|\{\w+\}|\b(?:your|my)[_-][\w-]+/gim;
/** Words that only send a documented address or command to the shell. An answer may use them without evidence. */
const PLUMBING = new Set('curl wget sudo cd http https www get post -x -h -d not_found'.split(' '));

const codeWords = (text: string): string[] =>
  text.toLowerCase().match(/(?<![\w-])--?[a-z][\w-]*|[\p{L}_][\p{L}\p{N}_]+/gu) ?? [];

function wordsIn(known: string): Set<string> {
  const unescaped = known.replace(/\\(?=[\W_])/g, '');
  return new Set([...codeWords(unescaped), ...codeWords(unescaped.replaceAll('-', ' '))]);
}

/** Lists the numbers and pieces of code in an answer that do not stand in `known`: its evidence and its question. */
export type SupportCheck = (answer: string, known: string) => string[];

export function supportCheck(lexicon: Lexicon): SupportCheck {
  const valuesIn = valueFinder(lexicon);
  return (answer, known) => {
    const values = valuesIn(known);
    const words = wordsIn(known);
    const unsupported = new Set<string>();
    mapParts(withoutMarks(answer), (part, isCode) => {
      // Addresses have a filter of their own. A version may look like one.
      const addresses = addressesIn(part, isCode).filter((address) => /\/|^[^\d]*$|^0x/.test(address));
      const rest = addresses.reduce((text, address) => text.replace(address, ' '), part);
      const checked = isCode ? rest.replace(NOT_CODE, ' ') : rest;
      for (const { typed, readings } of numbersIn(checked.replace(NOT_A_CLAIM, ' '))) {
        if (!readings.some((reading) => reading.every((value) => values.has(value)))) unsupported.add(typed);
      }
      for (const word of isCode ? codeWords(checked) : []) {
        if (!words.has(word) && !PLUMBING.has(word)) unsupported.add(word);
      }
      return part;
    });
    return [...unsupported];
  };
}
