import { addressesIn, replaceAddresses } from './addresses/find.js';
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
  withPlainHyphens,
} from './addresses/markup.js';

export { addressesIn, mapParts, withoutInvisible };

const REMOVED = '(removed)';

type Test = (address: string) => boolean;

/**
 * Gives a function that removes from Markdown every address that the evidence does not vouch for. Telegram links
 * nothing in code, so a file name is set as code and an @name may stay there. The question can show that something is
 * a version or a file name. It never vouches for a host, handle or wallet, since anyone can write one into it.
 */
export function addressFilter(evidence: string, question = ''): (markdown: string) => string {
  const isKnown = knownAddresses(evidence);
  const versions = new Set(fourNumbersIn(evidence));
  const stands: Test = (address) =>
    isKnown(address) || versions.has(address) || isPlainVersion(address, isKnown);
  // Turns a Markdown link to an unknown target into its label. The evidence is also searched for the exact target,
  // which may hold characters that `addressesIn` takes for the end of an address.
  const unlink = (prose: string) =>
    prose.replace(MARKDOWN_LINK, (link, label: string, target: string) =>
      isKnown(target) || evidence.includes(`(${target})`) ? link : label,
    );

  return (markdown) => {
    const text = inProse(withPlainHyphens(withoutInvisible(markdown)), unlink);
    const asked = askedVersions(question, text);
    const standsInCode: Test = (address) => stands(address) || asked.has(address);
    const needsCode = (addresses: string[]) =>
      !addresses.every(stands) && addresses.every((one) => standsInCode(one) || isFileName(one, question));
    const kept = removeForeign(
      inProse(text, (prose) => setAsCode(prose, needsCode)),
      stands,
      standsInCode,
    );
    if (!kept.includes('`')) return kept;
    // Where backticks turn out not to make code, the whole text is held to the rules for prose.
    const prose = outsideCode(kept);
    const exposed = ![prose, rendered(prose)].flatMap((one) => addressesIn(one)).every(stands);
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
    const inCode = addressesIn(seenAsCode);
    const harmless =
      addressesIn(seen).every((address) => stands(address) || inCode.includes(address)) &&
      addressesIn(seenAsCode, true).every(standsInCode ?? stands);
    return harmless ? word : REMOVED;
  });
}
