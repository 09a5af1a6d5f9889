import { createRequire } from 'node:module';
import { decodeText } from '../../../text/decode.js';
import { type SiteClient, USER_AGENT } from './client.js';

interface Robots {
  isDisallowed(url: string, agent: string): boolean | undefined;
  getCrawlDelay(agent: string): number | undefined;
  getSitemaps(): string[];
}

// The package's own types do not load under NodeNext.
const parseRobots = createRequire(import.meta.url)('robots-parser') as (url: string, text: string) => Robots;

const MAX_ROBOTS_BYTES = 1024 * 1024;
const MAX_CRAWL_DELAY_MS = 10_000;
const ASSET =
  /\.(?:png|jpe?g|gif|svg|webp|avif|ico|bmp|css|m?js|map|woff2?|ttf|otf|eot|mp[34]|webm|mov|wav|zip|gz|tgz|bz2|xz|7z|tar|exe|dmg|deb|rpm|apk|iso|whl|jar|epub|xml|rss|atom)$|\/_sources\//i;
const PAGE_FILE = /\.(?:x?html?|php|aspx?|jsp|mdx?|txt|xml|gz)$/i;

/** Which addresses belong to a crawl. */
export interface Scope {
  start: URL;
  /** The folder that is crawled, ending with a slash. */
  folder: URL;
  /** The sitemaps that robots.txt names. */
  sitemaps: string[];
  allows: (url: URL) => boolean;
  /** A link as the crawl knows it, or undefined if it is not to be followed. */
  admit: (link: string, base: URL) => string | undefined;
}

/** Reads robots.txt. As RFC 9309 asks, a missing one allows everything and an unreachable one nothing. */
export async function scopeOf(start: URL, client: SiteClient): Promise<Scope> {
  const address = new URL('/robots.txt', start);
  const fetched = await client.get(address, { limit: () => MAX_ROBOTS_BYTES });
  if (fetched.kind === 'failed') {
    const { status, reason } = fetched;
    if (status === undefined) throw new Error(reason);
    if (status >= 500 || status === 429) throw new Error(`its robots.txt gave ${reason}`);
  }
  const robots = parseRobots(address.href, fetched.kind === 'body' ? decodeText(fetched.bytes) : '');
  client.delayMs = Math.min((robots.getCrawlDelay(USER_AGENT) ?? 0) * 1000, MAX_CRAWL_DELAY_MS);

  const folder = new URL(PAGE_FILE.test(start.pathname) ? '.' : start.pathname.replace(/\/?$/, '/'), start);
  const allows = (url: URL): boolean =>
    url.origin === start.origin &&
    `${url.pathname}/`.startsWith(folder.pathname) &&
    !robots.isDisallowed(url.href, USER_AGENT);
  const admit = (link: string, base: URL): string | undefined => {
    const url = URL.parse(link.trim(), base.href);
    if (!url || url.username || url.password || ASSET.test(url.pathname)) return undefined;
    url.hash = '';
    const query = url.search.slice(1).split('&');
    url.search = query.filter((pair) => !/^(?:utm_\w+|gclid|fbclid)=/.test(pair)).join('&');
    return allows(url) ? client.secrets.conceal(url).href : undefined;
  };
  return { start, folder, sitemaps: robots.getSitemaps(), allows, admit };
}
