import { addressesIn, isPackageName } from './find.js';
import { rendered, withPlainHyphens } from './markup.js';

const PLACEHOLDER = String.raw`\$?\{{1,2}[\w-]+\}{1,2}|<[\w-]+>|(?<=[/=])[:$][a-zA-Z_]\w*`;
const PLACEHOLDERS = new RegExp(PLACEHOLDER, 'g');
const PATH = String.raw`\/\w(?:${PLACEHOLDER}|[\w./?=&%-]){0,300}`;
const LONE_PATH = new RegExp(String.raw`(?<![\w/.:<>}-])${PATH}`, 'g');
const LINK_WITH_PATH = new RegExp(String.raw`(?<=https?:\/\/)[\w.:-]+${PATH}`, 'g');
/** A value has no dot, slash or percent sign, so it cannot lead to another path or name another site. */
const VALUE = String.raw`(?:[\w-]+|[:$]\w+|\$?\{{1,2}[\w-]+\}{1,2})`;
/** On these hosts a different path is someone else's account or group, so only an exact link is accepted. */
const CHAT_HOST = /^(?:t\.me|telegram\.(?:me|dog)|wa\.me|(?:\w+\.)?whatsapp\.com|discord\.(?:gg|com))$/;

const MOST_SEGMENTS = 12;

/** Hosts and handles ignore case; paths and wallets do not. */
export function bareAddress(address: string): string {
  const bare = address
    .replace(/^(https?:\/\/|mailto:)/i, '')
    .replace(/(?<![/.,;:!?'*_~-])[/.,;:!?'*_~-]+$/, '');
  return /[.@]/.test(bare)
    ? bare.replace(/^[^/]*/, (host) => host.toLowerCase().replace(/^www\./, ''))
    : bare;
}

const hostOf = (address: string): string => address.split(/[/?#]/)[0]!;
export const isOnChatHost = (bare: string): boolean => CHAT_HOST.test(hostOf(bare));

/** `a.com/b` and `a.com/b/c` for `a.com/b/c/d`. */
function parentsOf(address: string): string[] {
  if (address.includes('://')) return [];
  const segments = address.split(/[?#]/)[0]!.split('/', MOST_SEGMENTS);
  return segments.slice(1).map((_, at) => segments.slice(0, at + 2).join('/'));
}

/** A placeholder is filled only where it is a whole segment or value, and so has one way to match. */
function patternOf(template: string): RegExp {
  const parts = template.split(/(?<=[/=?&])|(?=[/?&]|\.\w+$)/);
  const source = parts.map((part) =>
    /^[:$][a-z_]\w*$/i.test(part) || part.replace(PLACEHOLDERS, '') === ''
      ? VALUE
      : part.replace(/[^\w]/g, '\\$&'),
  );
  return new RegExp(`^${source.join('')}$`);
}

/**
 * Gives a test of whether the evidence vouches for an address: it stands there whole, or is the start of a link there,
 * or joins a base and a path that both do, or fills the placeholders of one.
 */
export function knownAddresses(evidence: string): (address: string) => boolean {
  const text = withPlainHyphens(evidence);
  const written = [text, withPlainHyphens(rendered(text))]
    .flatMap((one) => addressesIn(one))
    .filter((one) => !isPackageName(one))
    .map(bareAddress);
  const bases = new Set([...written, ...written.flatMap(parentsOf)]);
  const hosts = new Set(written.map(hostOf));
  const patterns = (found: string[] | null, tidy: (one: string) => string) =>
    [...new Set(found)].map((one) => patternOf(tidy(one)));
  const paths = patterns(text.match(LONE_PATH), (path) => path.replace(/(?<![/.?-])[/.?-]+$/, ''));
  const links = patterns(text.match(LINK_WITH_PATH), bareAddress);
  const isPath = (path: string) => paths.some((pattern) => pattern.test(path));

  return (typed) => {
    const address = bareAddress(typed);
    if (bases.has(address) || hosts.has(address)) return true;
    const host = hostOf(address);
    const path = address.slice(host.length);
    if (!hosts.has(host) || isOnChatHost(address)) return false;
    if (addressesIn(path, true).some((inner) => !bases.has(bareAddress(inner)))) return false;
    if (links.some((pattern) => pattern.test(address))) return true;
    if (isPath(path) && bases.has(parentsOf(address)[0] ?? '')) return true;
    return [host, ...parentsOf(address)].some(
      (base) => bases.has(base) && isPath(address.slice(base.length)),
    );
  };
}
