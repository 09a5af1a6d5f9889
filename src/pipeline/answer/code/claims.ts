import { STANDARD_VALUES, TAKES_OWN_TEXT } from './vocabulary.js';

/** What some code says about the product. */
export interface Claims {
  /** Each word and number in them must be known. */
  texts: string[];
  /** Each must be known whole. */
  packages: string[];
}

/** What the reader is to fill in. */
const PLACEHOLDER = /<[\w -]+>|\$?\{\w+\}|\b(?:your|my)[_-][\w-]+|\/?path\/to\/\S*/gi;
const OWN_FILE = /^(?:\.\/)?\w[\w/-]*\.(?:jpe?g|png|gif|mp[34]|pdf|txt|csv|log|json|zip|tar|gz|[jt]s|py|sh)$/;

export const withoutPlaceholders = (code: string): string => code.replace(PLACEHOLDER, ' ');

/**
 * Whether a value may be one of the product's own, such as an event or a mode, and not a sentence or an example. `owner`
 * is the key, option or function that it is given to.
 */
export function mayBeChoice(value: string, owner = ''): boolean {
  if (TAKES_OWN_TEXT.test(owner) || STANDARD_VALUES.has(value.toLowerCase())) return false;
  return /^[\w:@/.*=,~$-]+$/.test(value) && !OWN_FILE.test(value);
}

/** Without its version, its extras and the path inside it. */
export const packageOf = (specifier: string): string =>
  /^(?:npm:|jsr:)?((?:@[\w.-]+\/)?[\w.-]*)/.exec(specifier)![1]!;
