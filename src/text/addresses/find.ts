import { createRequire } from 'node:module';
import { UNSPACED_LETTERS } from '../analysis/scripts.js';

const TLDS = new Set(createRequire(import.meta.url)('tlds') as string[]);
/** In code, `user.name` and `run.sh` are not sites, so only these endings count there. */
const SITE_TLDS = new Set('com net org io me xyz ru co app dev top site ly'.split(' '));
/**
 * These endings also count in code, since they are seldom a property's name. Unlike SITE_TLDS, they count only at the
 * end of a dotted name.
 */
const RARER_SITE_TLDS = new Set(
  'biz gov edu cn uk eu su ua br tv gg tk gq pw icu vip club online finance website рф'.split(' '),
);

/** In these scripts the next word follows an address with no space. */
const SPACED = String.raw`(?![${UNSPACED_LETTERS}])`;
const REST = String.raw`(?:${SPACED}[^\s<>"\x60|[\]()—\u3000-\u303f\uff00-\uffef]|\([^\s()]*\))`;
export const LABEL = String.raw`(?:${SPACED}[\p{L}\p{N}-])`;
const HANDLE = String.raw`(?<![a-z0-9])@[a-z]\w{2,}`;
/** No handle, but Telegram would link its scope as one. */
const PACKAGE = String.raw`(?<![a-z0-9])@[a-z][\w-]{0,60}\/[a-z\d][\w-]*(?:[./][\w-]+)*(?:@[\w^~-]+(?:\.[\w-]+)*)?`;
const KINDS = [
  String.raw`(?<![a-z])(?:[a-z][a-z0-9+]{0,20}:\/\/|(?:mailto|tg|ton|bitcoin|ethereum):(?=\w))${REST}+`,
  String.raw`(?<![\w.+-])[\w.+-]+@${LABEL}+(?:\.${LABEL}+)+`,
  PACKAGE,
  HANDLE,
  String.raw`(?<!${LABEL}\.?)(?:${LABEL}+\.)+(?<tld>(?=\p{L})${LABEL}{2,}|\d{1,3}(?<=(?:\d+\.){3}\d+))(?::\d+)?(?:[/?#]${REST}*)?`,
  String.raw`(?<![a-z0-9])(?<wallet>0x[0-9a-f]{40,}|[EU]Q[\w-]{46}|[a-z0-9]{26,})`,
];
const ADDRESS = new RegExp(KINDS.join('|'), 'giu');
/** In code, `@name` is a decorator or a package's scope. What follows the @ may still be a host or a wallet. */
const ADDRESS_IN_CODE = new RegExp(
  KINDS.filter((kind) => kind !== HANDLE && kind !== PACKAGE).join('|'),
  'giu',
);
const CLOSING = /[.,;:!?'*_~-]|(?![!-~])[\p{P}\p{S}]/u;

function isSite(match: string, tld: string, isCode: boolean): boolean {
  const ending = tld.toLowerCase().replace(/(?<!-)-+$/, '');
  const mayBeProperty = isCode && !/\/|^www\./i.test(match);
  if (/^\d/.test(tld) || SITE_TLDS.has(ending) || (mayBeProperty ? RARER_SITE_TLDS : TLDS).has(ending)) {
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

export function replaceAddresses(text: string, isCode: boolean, change: (address: string) => string): string {
  return text.replace(
    isCode ? ADDRESS_IN_CODE : ADDRESS,
    (match: string, tld: string | undefined, wallet: string | undefined) => {
      if ((tld && !isSite(match, tld, isCode)) || (wallet && !/\d/.test(wallet))) return match;
      let end = match.length;
      while (CLOSING.test(match[end - 1] ?? '')) end--;
      return change(match.slice(0, end)) + match.slice(end);
    },
  );
}

export const isPackageName = (address: string): boolean => /^@[\w-]+\//.test(address);

/** The links, e-mail addresses, @handles and wallet addresses in a text, and outside code the names such as @acme/menu. */
export function addressesIn(text: string, isCode = false): string[] {
  const found: string[] = [];
  replaceAddresses(text, isCode, (address) => (found.push(address), ''));
  return found;
}
