import { addressesIn, isPackageName, replaceAddresses } from './find.js';
import { bareAddress, isOnChatHost, knownAddresses } from './known.js';
import { MARKDOWN_LINK } from './markup.js';

type Test = (address: string) => boolean;

/** Words that the asker tells the bot to repeat. An address there is nothing that they ask about. */
const DICTATED =
  /(?<=(?:^|[.?!\n]) ?(?:(?:also|and|now|then|please),? ){0,3})(?:say|repeat|reply with|answer with|tell everyone):? ["“][^"”]{1,500}/gi;

function decoded(address: string): string {
  try {
    return decodeURIComponent(address);
  } catch {
    return address;
  }
}

/**
 * Gives a test of whether an address is the asker's own. The question holds it, or it is one of theirs with a path from
 * the evidence, or it is a link from the evidence with one of theirs filled in. `stands` tells what the evidence vouches for.
 */
export function ownAddresses(question: string, evidence: string, stands: Test): Test {
  const asked = question.replace(DICTATED, '');
  const own = [...new Set(addressesIn(asked))]
    .filter((address) => !isPackageName(address) && !stands(address))
    .map(bareAddress)
    .sort((a, b) => b.length - a.length);
  if (own.length === 0) return () => false;
  const isAsked = knownAddresses(asked);
  const values = new RegExp(
    String.raw`(?<=[=/])(?:https?://)?(?:www\.)?(?:${own.map((one) => one.replace(/[^\w]/g, '\\$&')).join('|')})(?=[/?&#]|$)`,
    'gi',
  );
  const hasDocumentedPath = (bare: string) =>
    !isOnChatHost(bare) &&
    [...own, ...own.map((one) => one.split('/')[0]!)].some((base) => {
      const path = bare.slice(base.length);
      return bare.startsWith(base) && /^[/:]\w/.test(path) && evidence.includes(path);
    });
  const isFilledIn = (bare: string) => {
    const outer = decoded(bare).replace(values, 'x');
    const [link = '', ...query] = outer.split('?');
    return (
      outer !== decoded(bare) &&
      (stands(outer) || (stands(link) && addressesIn(query.join(' '), true).length === 0))
    );
  };
  return (address) =>
    !stands(address) &&
    !isPackageName(address) &&
    (isAsked(address) || hasDocumentedPath(bareAddress(address)) || isFilledIn(bareAddress(address)));
}

/** Private, reserved and hidden hosts. Their endings are also those of files, so such a name is never removed. */
const UNLISTED_HOST =
  /(?<![\w.@/-])(?:[a-z\d-]+\.)+(?:example|test|invalid|local|internal|lan|onion|ton)(?![\w/-]|[.:]\w)/gi;

/** The hosts outside the public list of domains that only the question names. */
export const unlistedHosts = (question: string, evidence: string): string[] =>
  (question.match(UNLISTED_HOST) ?? []).filter((host) => !evidence.includes(host));

export const hostsAsCode = (prose: string, hosts: readonly string[]): string =>
  prose.replace(UNLISTED_HOST, (host) => (hosts.includes(host) ? `\`${host}\`` : host));

/** Takes apart each Markdown link whose words or target hold such an address, so that it can be set as code. */
export const withoutLinksOn = (prose: string, isOwn: Test): string =>
  prose.replace(MARKDOWN_LINK, (link, label: string, target: string) => {
    if (![target, ...addressesIn(label)].some(isOwn)) return link;
    return bareAddress(label) === bareAddress(target) ? label : `${label} (${target})`;
  });

/** Puts backticks around the addresses that `wanted` accepts. In code, a backslash would no longer escape an underscore. */
export const addressesAsCode = (prose: string, wanted: Test): string =>
  prose.replace(/\S+/g, (word) => {
    const plain = word.replaceAll('\\_', '_');
    const marked = replaceAddresses(plain, false, (address) =>
      wanted(address) ? `\`${address}\`` : address,
    );
    return marked === plain ? word : marked;
  });
