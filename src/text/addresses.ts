import { createRequire } from 'node:module';
import { UNSPACED_LETTERS } from './analysis/scripts.js';

const TLDS = new Set(createRequire(import.meta.url)('tlds') as string[]);
/** In code, `user.name` and `run.sh` are not sites, so only these endings count there. */
const SITE_TLDS = new Set([
  'com',
  'net',
  'org',
  'io',
  'me',
  'xyz',
  'ru',
  'co',
  'app',
  'dev',
  'top',
  'site',
  'ly',
]);

export const REMOVED = '(removed)';

/** In these scripts the next word follows an address with no space. */
const SPACED = String.raw`(?![${UNSPACED_LETTERS}])`;
const REST = String.raw`(?:${SPACED}[^\s<>"\x60|[\]()—\u3000-\u303f\uff00-\uffef]|\([^\s()]*\))`;
const LABEL = String.raw`(?:${SPACED}[\p{L}\p{N}-])`;
const ADDRESS = new RegExp(
  [
    String.raw`(?<![a-z])(?:[a-z][a-z0-9+]{0,20}:\/\/|(?:mailto|tg|ton|bitcoin|ethereum):(?=\w))${REST}+`,
    String.raw`(?<![\w.+-])[\w.+-]+@${LABEL}+(?:\.${LABEL}+)+`,
    String.raw`(?<![a-z0-9])@[a-z]\w{2,}`,
    String.raw`(?<!${LABEL}\.?)(?:${LABEL}+\.)+(?<tld>(?=\p{L})${LABEL}{2,}|\d{1,3}(?<=(?:\d+\.){3}\d+))(?::\d+)?(?:[/?#]${REST}*)?`,
    String.raw`(?<![a-z0-9])(?<wallet>0x[0-9a-f]{40,}|[EU]Q[\w-]{46}|[a-z0-9]{26,})`,
  ].join('|'),
  'giu',
);
const MARKDOWN_LINK = /!?\[([^[\]\n]*)\]\(\s*<?((?:[^\s()<>]|\([^\s()]*\))*)>?(?:\s+"[^"\n]*")?\s*\)/g;
const CODE = /(```[^]*?(?:```|$)|`[^`\n]+`)/;
const INVISIBLE = /(?!\u200c|\u200d|\ufe0f)\p{Default_Ignorable_Code_Point}|(?<=[!-~])(?:\u200c|\u200d)+/gu;

/** Applies `change` to the prose and the code of a Markdown text, each part by itself. */
export function mapParts(markdown: string, change: (part: string, isCode: boolean) => string): string {
  return markdown
    .split(CODE)
    .map((part, at) => change(part, at % 2 === 1))
    .join('');
}

export const withoutInvisible = (text: string): string => text.replace(INVISIBLE, '');

function isSite(match: string, tld: string, isCode: boolean): boolean {
  if (
    /^\d/.test(tld) ||
    (isCode && !match.includes('/') ? SITE_TLDS : TLDS).has(tld.toLowerCase().replace(/-+$/, ''))
  ) {
    return true;
  }
  // A word may be stuck to its end: "example.com.Thanks".
  return (
    !isCode &&
    match
      .toLowerCase()
      .split('.')
      .slice(1)
      .some((label) => SITE_TLDS.has(label))
  );
}

function replaceAddresses(text: string, isCode: boolean, change: (address: string) => string): string {
  return text.replace(ADDRESS, (match: string, tld: string | undefined, wallet: string | undefined) => {
    if ((tld && !isSite(match, tld, isCode)) || (wallet && !/\d/.test(wallet))) return match;
    let end = match.length;
    while (/[.,;:!?'*_~-]/.test(match[end - 1] ?? '')) end--;
    return change(match.slice(0, end)) + match.slice(end);
  });
}

/** The links, e-mail addresses, @handles and wallet addresses in a text. */
export function addressesIn(text: string, isCode = false): string[] {
  const found: string[] = [];
  replaceAddresses(text, isCode, (address) => (found.push(address), ''));
  return found;
}

/** Hosts and handles ignore case; paths and wallets do not. */
function canonical(address: string): string {
  const bare = address.replace(/^(https?:\/\/|mailto:)/i, '').replace(/[/.,;:!?'*_~-]+$/, '');
  return /[.@]/.test(bare)
    ? bare.replace(/^[^/]*/, (host) => host.toLowerCase().replace(/^www\./, ''))
    : bare;
}

/** As a reader would see it, once Markdown and entities are rendered. */
const rendered = (text: string): string =>
  text
    .replace(/&#(x[0-9a-f]{1,5}|\d{1,6});/gi, (_, code: string) => String.fromCodePoint(Number(`0${code}`)))
    .replace(
      /&(period|commat|colon|sol);/g,
      (_, name: string) => ({ period: '.', commat: '@', colon: ':' })[name] ?? '/',
    )
    .replace(/[*~`\\]|(?<![a-z0-9])_+|_+(?![a-z0-9])|<\/?[a-z]*>/gi, '')
    .replace(/(?<=[a-z])。(?=[a-z])/g, '.')
    .normalize('NFKC');

/** Gives a function that removes from Markdown every address that does not stand, whole, in the evidence. */
export function addressFilter(evidence: string): (markdown: string) => string {
  const known = [...addressesIn(evidence), ...addressesIn(rendered(evidence))].map(canonical);
  const allowed = new Set([...known, ...known.map((address) => address.split(/[/?#]/)[0])]);
  const stands = (address: string) => allowed.has(canonical(address));
  // A target in the evidence may hold characters at which an address in running text ends.
  const isTarget = (target: string) => stands(target) || evidence.includes(`(${target})`);
  const hidesOne = (word: string) => {
    const seen = withoutInvisible(rendered(word));
    return !addressesIn(seen, /^`[^`]*`\W*$/.test(word) || seen === word).every(stands);
  };
  const filterPart = (part: string, isCode: boolean) => {
    const unlinked = isCode
      ? part
      : part.replace(MARKDOWN_LINK, (link, label: string, target: string) =>
          isTarget(target) ? link : label,
        );
    return replaceAddresses(unlinked, isCode, (address) => (stands(address) ? address : REMOVED));
  };
  return (markdown) =>
    mapParts(withoutInvisible(markdown), filterPart)
      // Markup can cut an address into pieces that only the reader sees joined.
      .replace(/\S+/g, (word) => (/[*~`\\&_<]|\P{ASCII}/u.test(word) && hidesOne(word) ? REMOVED : word));
}
