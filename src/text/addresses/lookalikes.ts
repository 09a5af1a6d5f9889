// File names and versions that have the form of a host or an e-mail address.
import { addressesIn, LABEL } from './find.js';
import { rendered } from './markup.js';

/** Extensions that are top-level domains too. */
const EXTENSION = /\.(?:md|py|sh|rs|pl|pm|so|cc|tf|mk|zip|mov|cab|pub|java|properties)(?::\d+)?$/i;
/**
 * These endings are more often a site's than a file's, so they count as a file name only if the question has it too.
 */
const RARE_EXTENSION = /\.(?:in|am|ac|ml|ps|mo|sc|gs|mm|run|target)(?::\d+)?$/i;

const NAME_PART = String.raw`(?:${LABEL}|\\?_)`;
const DOTTED_NAME = new RegExp(
  String.raw`(?<![_.@:/\\=#?&%+~]|${LABEL})(_{0,2})((?:${NAME_PART}|[./~]){1,200}\.[a-z\d]+(?::\d+)?)\1(?!${NAME_PART}|[/@]|[.?#:]${LABEL})`,
  'giu',
);

const FOUR_NUMBERS = /(?<![\d.@/])\d+(?:\.\d+){3}(?![\d/]|[.:]\d)/g;
const VERSION_WORD = String.raw`(?:vers[iaãz]\p{L}{0,20}|верси\p{L}{0,20}|версі\p{L}{0,20}|版本|release|build|firmware|up(?:grad|dat)\p{L}{0,20})`;
const ABOUT_VERSIONS = new RegExp(VERSION_WORD, 'iu');
const ENDS_IN_VERSION_WORD = new RegExp(
  String.raw`(?:${VERSION_WORD}(?: is)?|\bv(?:er)?\.?)[\s:*\x60]*$`,
  'iu',
);
const ENDS_IN_PRODUCT = /\w (?!IP|DNS|Host|Address)\p{Lu}\p{L}+ $/u;
const HIGHEST_USUAL_MAJOR = 29;
const PACKAGE_VERSION = /^(.+)@v?\d+(?:\.(?:\d+|x)){1,2}(?:-(?:alpha|beta|rc|next|canary)(?:\.?\d+)?)?$/i;

/** Whether this has the form of an address only by chance: `acme@2.4.1`, `v1.2.3.4`, `10.0.19041.1`. */
export function isPlainVersion(address: string, stands: (address: string) => boolean): boolean {
  const name = PACKAGE_VERSION.exec(address)?.[1];
  if (name) return addressesIn(name).every(stands);
  if (/^v\d+(?:\.\d+)+$/i.test(address)) return true;
  const numbers = address.split('.');
  return (
    numbers.length >= 4 &&
    numbers.every((number) => /^(?:0|[1-9]\d*)$/.test(number)) &&
    (numbers.length > 4 || numbers.some((number) => Number(number) > 255))
  );
}

export const fourNumbersIn = (text: string): string[] => text.match(FOUR_NUMBERS) ?? [];

/** The question's groups of four numbers that it, or the answer, shows to be a version and not an IP address. */
export function askedVersions(question: string, answer: string): Set<string> {
  const follows = (text: string, version: string, pattern: RegExp) =>
    text
      .split(version)
      .slice(0, -1)
      .some((before) => pattern.test(before.slice(-40)));
  const isAboutVersions = ABOUT_VERSIONS.test(question);
  const isVersion = (version: string) =>
    [question, answer].some((text) => follows(text, version, ENDS_IN_VERSION_WORD)) ||
    (parseInt(version) <= HIGHEST_USUAL_MAJOR &&
      (isAboutVersions || follows(question, version, ENDS_IN_PRODUCT)));
  return new Set([...new Set(fourNumbersIn(question))].filter(isVersion));
}

export function isFileName(address: string, question: string): boolean {
  if (/[/?#@]/.test(address) || addressesIn(address, true).length > 0) return false;
  // "example.com.py" is a site in Paraguay.
  if (/\.(?:com|net|org|co|io)\./i.test(address)) return false;
  return EXTENSION.test(address) || (RARE_EXTENSION.test(address) && question.includes(address));
}

/** Puts backticks around each name, with its folders, that `wanted` accepts the addresses of. */
export function setAsCode(prose: string, wanted: (addresses: string[]) => boolean): string {
  return prose.replace(DOTTED_NAME, (whole, emphasis: string, typed: string) => {
    const name = typed.replaceAll('\\', '');
    const addresses = [name, rendered(name)].flatMap((one) => addressesIn(one));
    return wanted(addresses) ? `${emphasis}\`${name}\`${emphasis}` : whole;
  });
}
