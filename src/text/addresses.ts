import { addressesIn as linkableIn, isPackageName, replaceAddresses } from './addresses/find.js';
import { knownAddresses } from './addresses/known.js';
import {
  askedVersions,
  fourNumbersIn,
  isFileName,
  isPlainVersion,
  setAsCode,
} from './addresses/lookalikes.js';
import {
  mapParts,
  MARKDOWN_LINK,
  outsideCode,
  rendered,
  withoutInvisible,
  withoutOpenCode,
  withPlainHyphens,
} from './addresses/markup.js';
import {
  addressesAsCode,
  hostsAsCode,
  ownAddresses,
  unlistedHosts,
  withoutLinksOn,
} from './addresses/own.js';

export { mapParts, withoutInvisible, withoutOpenCode };

const REMOVED = '(removed)';

type Test = (address: string) => boolean;

/** The links, e-mail addresses, @handles and wallet addresses in a text. */
export const addressesIn = (text: string, isCode = false): string[] =>
  linkableIn(text, isCode).filter((address) => !isPackageName(address));

/** The names such as @acme/menu in a text. */
export const packagesIn = (text: string): string[] => linkableIn(text).filter(isPackageName);

function vouching(evidence: string, question: string): { isKnown: Test; stands: Test; isOwn: Test } {
  const isKnown = knownAddresses(evidence);
  const versions = new Set(fourNumbersIn(evidence));
  const stands: Test = (address) =>
    !isPackageName(address) &&
    (isKnown(address) || versions.has(address) || isPlainVersion(address, isKnown));
  return { isKnown, stands, isOwn: ownAddresses(question, evidence, stands) };
}

/** Whether an answer holds an address that only its question vouches for. A version or a file name is none. */
export function holdsOwnAddress(answer: string, evidence: string, question: string): boolean {
  if (unlistedHosts(question, evidence).some((host) => answer.includes(host))) return true;
  if (addressesIn(question).length === 0) return false;
  const { isOwn } = vouching(evidence, question);
  const asked = askedVersions(question, answer);
  return addressesIn(answer).some((one) => isOwn(one) && !asked.has(one) && !isFileName(one, question));
}

/**
 * Gives a function that removes from Markdown every address that neither the evidence nor the question holds. Only the
 * evidence can vouch for a link, since anyone can write one into a question. Telegram links nothing in code, so the
 * asker's own addresses are set as code, as are the names of files and packages, and an @name may stay there.
 */
export function addressFilter(evidence: string, question = ''): (markdown: string) => string {
  const { isKnown, stands, isOwn } = vouching(evidence, question);
  const hosts = unlistedHosts(question, evidence);
  // Turns a Markdown link to an unknown target into its label. The evidence is also searched for the exact target,
  // which may hold characters that `addressesIn` takes for the end of an address.
  const unlink = (prose: string) =>
    withoutLinksOn(prose, isOwn).replace(MARKDOWN_LINK, (link, label: string, target: string) =>
      isKnown(target) || evidence.includes(`(${target})`) ? link : label,
    );

  return (markdown) => {
    const text = inProse(withPlainHyphens(withoutInvisible(markdown)), unlink);
    const asked = askedVersions(question, text);
    const standsInCode: Test = (address) => stands(address) || asked.has(address) || isOwn(address);
    const needsCode = (addresses: string[]) =>
      !addresses.every(stands) &&
      addresses.every((one) => stands(one) || asked.has(one) || isFileName(one, question));
    const named = inProse(text, (prose) => hostsAsCode(setAsCode(prose, needsCode), hosts));
    const kept = removeForeign(
      inProse(named, (prose) => addressesAsCode(prose, (one) => isOwn(one) || isPackageName(one))),
      stands,
      standsInCode,
    );
    if (!kept.includes('`')) return kept;
    // Where backticks turn out not to make code, the whole text is held to the rules for prose.
    const prose = outsideCode(kept);
    const exposed = ![prose, rendered(prose)].flatMap((one) => linkableIn(one)).every(stands);
    return exposed ? removeForeign(text, stands) : kept;
  };
}

const inProse = (markdown: string, change: (prose: string) => string): string =>
  mapParts(markdown, (part, isCode) => (isCode ? part : change(part)));

/** Without `standsInCode`, code is treated as prose. */
function removeForeign(markdown: string, stands: Test, standsInCode?: Test): string {
  /** The text with all but its code blanked out. */
  let code = '';
  const text = mapParts(markdown, (part, isCode) => {
    const test = isCode ? standsInCode : undefined;
    const kept = replaceAddresses(part, !!test, (address) => ((test ?? stands)(address) ? address : REMOVED));
    code += test ? kept : ' '.repeat(kept.length);
    return kept;
  });
  // Markup can cut an address into pieces that only the reader sees joined.
  return text.replace(/\S+/g, (word, at: number) => {
    const seen = withoutInvisible(rendered(word));
    if (seen === word) return word;
    const seenAsCode = withoutInvisible(rendered(code.slice(at, at + word.length)));
    const inCode = linkableIn(seenAsCode);
    const harmless =
      linkableIn(seen).every((address) => stands(address) || inCode.includes(address)) &&
      linkableIn(seenAsCode, true).every(standsInCode ?? stands);
    return harmless ? word : REMOVED;
  });
}
