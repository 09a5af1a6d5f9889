import {
  BlockList,
  getDefaultAutoSelectFamilyAttemptTimeout,
  isIP,
  setDefaultAutoSelectFamilyAttemptTimeout,
} from 'node:net';
import type { Environment } from './settings.js';

/** Node gives each of a host's addresses 250 ms, so a slow IPv4 route never connects where IPv6 is missing. */
const ADDRESS_ATTEMPT_MS = 2500;

const variable = (env: Environment, name: string) => env[name.toLowerCase()]?.trim() || env[name]?.trim();
const hostOf = (url: URL) => url.hostname.replace(/^\[|\]$|\.$/g, '');
const isLoopback = (url: URL) => /^(localhost|127(\.\d+){3}|::1)$/.test(hostOf(url));

/**
 * Sets up this process's outgoing connections, which is the only way to reach the `fetch` inside the providers'
 * libraries. Gives a warning for each proxy variable that cannot be used.
 */
export async function configureNetwork(env: Environment): Promise<string[]> {
  if (getDefaultAutoSelectFamilyAttemptTimeout() < ADDRESS_ATTEMPT_MS) {
    setDefaultAutoSelectFamilyAttemptTimeout(ADDRESS_ATTEMPT_MS);
  }
  const given = ['HTTPS_PROXY', 'HTTP_PROXY'].filter((name) => variable(env, name));
  const unusable = given.filter((name) => !proxyIn(env, name));
  if (given.length > unusable.length) {
    const { Agent, Pool, ProxyAgent, setGlobalDispatcher } = await import('undici');
    const factory = (origin: string | URL, options: object) => {
      const proxy = proxyFor(new URL(origin), env);
      return proxy ? new ProxyAgent({ uri: proxy.href, proxyTunnel: false }) : new Pool(origin, options);
    };
    setGlobalDispatcher(new Agent({ factory }));
  }
  return unusable.map((name) => `${name} is ignored, because it is not an http:// or https:// address.`);
}

/** The proxy that HTTPS_PROXY or HTTP_PROXY names for this address, unless NO_PROXY exempts it. */
export function proxyFor(target: URL, env: Environment): URL | undefined {
  const proxy = proxyIn(env, target.protocol === 'https:' ? 'HTTPS_PROXY' : 'HTTP_PROXY');
  // To a proxy on another machine, localhost means that machine.
  if (!proxy || (isLoopback(target) && !isLoopback(proxy))) return undefined;
  const exempt = (variable(env, 'NO_PROXY') ?? '').toLowerCase().split(/[\s,]+/);
  return exempt.some((entry) => covers(entry, target)) ? undefined : proxy;
}

function proxyIn(env: Environment, name: string): URL | undefined {
  const value = variable(env, name);
  const address = value?.includes('://') ? value : `http://${value}`;
  return value && /^https?:/i.test(address) && URL.canParse(address) ? new URL(address) : undefined;
}

/** An entry is `*`, a range of addresses, or a host with its subdomains and perhaps a port. */
function covers(entry: string, target: URL): boolean {
  const host = hostOf(target);
  if (entry === '*' || entry === host) return true;
  const [, network = '', bits] = /^(.+)\/(\d+)$/.exec(entry) ?? [];
  if (bits) {
    const version = isIP(network);
    if (version === 0 || version !== isIP(host) || Number(bits) > (version === 4 ? 32 : 128)) return false;
    const [range, family] = [new BlockList(), version === 4 ? 'ipv4' : 'ipv6'] as const;
    range.addSubnet(network, Number(bits), family);
    return range.check(host, family);
  }
  const [, name, port] = /^\*?\.?\[?(.+?)\]?(?::(\d+))?$/.exec(entry) ?? [];
  if (port && port !== (target.port || (target.protocol === 'https:' ? '443' : '80'))) return false;
  return name !== undefined && (host === name || (!isIP(host) && host.endsWith(`.${name}`)));
}
