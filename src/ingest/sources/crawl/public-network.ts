import { lookup } from 'node:dns/promises';
import { BlockList, isIP, type LookupFunction } from 'node:net';
import { UsageError } from '../../../platform/errors.js';

/** From IANA's registries of special-purpose addresses. */
const SPECIAL = `0.0.0.0/8 10.0.0.0/8 100.64.0.0/10 127.0.0.0/8 169.254.0.0/16 172.16.0.0/12 192.0.0.0/24 192.0.2.0/24
  192.88.99.0/24 192.168.0.0/16 198.18.0.0/15 198.51.100.0/24 203.0.113.0/24 224.0.0.0/3
  2001::/23 2001:db8::/32 2002::/16 3fff::/20`;
const LOCAL_NAME = /^[^.]*$|\.(?:localhost|local|internal|lan|home\.arpa)$/i;

function blockList(subnets: string): BlockList {
  const list = new BlockList();
  for (const [network = '', bits] of subnets.split(/\s+/).map((subnet) => subnet.split('/'))) {
    list.addSubnet(network, Number(bits), isIP(network) === 4 ? 'ipv4' : 'ipv6');
  }
  return list;
}

const special = blockList(SPECIAL);
/** The rest of IPv6 is local, or wraps an IPv4 address that may be. */
const globalUnicast = blockList('2000::/3');

export function isPublicAddress(address: string): boolean {
  if (isIP(address) === 4) return !special.check(address, 'ipv4');
  return isIP(address) === 6 && globalUnicast.check(address, 'ipv6') && !special.check(address, 'ipv6');
}

class PrivateAddress extends UsageError {
  constructor(host: string) {
    super(`${host} is a private network address, which cannot be added from Telegram`);
  }
}

export interface Network {
  resolve(host: string): Promise<{ address: string; family: number }[]>;
  isPublic(address: string): boolean;
}

const INTERNET: Network = { resolve: (host) => lookup(host, { all: true }), isPublic: isPublicAddress };

/**
 * Throws if the URL's host is a private address or a local name. `new URL` has already normalised forms such as 0x7f.1.
 */
export function refusePrivateHost({ hostname }: URL, network = INTERNET): void {
  const host = hostname.replace(/^\[|\]$|\.+$/g, '');
  if (isIP(host) ? !network.isPublic(host) : LOCAL_NAME.test(host)) throw new PrivateAddress(host);
}

export interface PublicFetch {
  fetch(url: URL, init: { headers: Record<string, string>; signal: AbortSignal }): Promise<Response>;
  close(): Promise<void>;
}

/**
 * A `fetch` that reaches public addresses only, and follows no redirect. Each connection goes to the very addresses
 * that were checked, so a name cannot answer differently in between. That rules out a proxy, which resolves names itself.
 */
export async function openPublicFetch(network = INTERNET): Promise<PublicFetch> {
  const { Agent, fetch } = await import('undici');
  const checkedLookup: LookupFunction = (host, { all }, done) => {
    network.resolve(host).then(
      (found) => {
        const [first] = found;
        if (!first || !found.every(({ address }) => network.isPublic(address))) {
          done(new PrivateAddress(host), '');
        } else if (all) done(null, found);
        else done(null, first.address, first.family);
      },
      (error: Error) => done(error, ''),
    );
  };
  const dispatcher = new Agent({ connect: { lookup: checkedLookup } });
  return {
    async fetch(url, init) {
      refusePrivateHost(url, network);
      return await fetch(url, { ...init, redirect: 'manual', dispatcher });
    },
    close: () => dispatcher.destroy(),
  };
}
