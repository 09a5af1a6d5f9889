import { gunzipSync } from 'node:zlib';
import { decodeXML } from 'entities/decode';
import { decodeText } from '../../../text/decode.js';
import { MAX_UNPACKED_BYTES } from '../../limits.js';
import type { SiteClient } from './client.js';
import type { Scope } from './scope.js';

const MAX_SITEMAPS = 200;
const LOCATION = /<(?:(?!image|video)\w+:)?loc>\s*(?:<!\[CDATA\[([^\]<]*)\]\]>|([^<\s][^<]*))/g;

export interface Listing {
  /** Empty where the site lists no page under the prefix. */
  pages: string[];
  /** False if a list that may exist could not be read, so that a page missing here need not be gone. */
  complete: boolean;
}

/** The pages that a site names in its sitemaps or, failing those, in llms.txt. */
export async function listPages(scope: Scope, client: SiteClient): Promise<Listing> {
  const { start, folder } = scope;
  const pages = new Set<string>();
  const tried = new Set<string>();
  let complete = true;

  /**
   * `promised` means that the list was named explicitly. If such a list is missing, the listing counts as incomplete.
   */
  const load = async (url: URL, promised: boolean): Promise<string> => {
    if (url.origin !== start.origin || tried.has(url.href)) return '';
    tried.add(url.href);
    const fetched =
      tried.size > MAX_SITEMAPS ? undefined : await client.get(url, { limit: () => MAX_UNPACKED_BYTES });
    if (fetched?.kind !== 'body') {
      const absent =
        fetched?.kind === 'refused' ||
        (fetched?.kind === 'failed' && [401, 403, 404, 410].includes(fetched.status ?? 0));
      if (promised || !absent) complete = false;
      return '';
    }
    try {
      const { bytes } = fetched;
      return decodeText(
        bytes[0] === 0x1f ? gunzipSync(bytes, { maxOutputLength: MAX_UNPACKED_BYTES }) : bytes,
      );
    } catch {
      complete = false;
      return '';
    }
  };
  const add = (links: string[], base: URL): void => {
    for (const page of links.map((link) => scope.admit(link, base))) if (page) pages.add(page);
  };

  const readSitemap = async (url: URL | null, promised: boolean): Promise<void> => {
    const xml = url ? await load(url, promised) : '';
    const root = /<(?:\w+:)?(urlset|sitemapindex)[\s>]/.exec(xml)?.[1];
    if (xml && (root ? !xml.includes(`${root}>`, xml.lastIndexOf('loc>')) : promised)) complete = false;
    if (!url || !root) return;
    const links = [...xml.matchAll(LOCATION)].map(([, raw, escaped]) => raw ?? decodeXML(escaped ?? ''));
    if (root === 'urlset') add(links, url);
    else for (const link of links) await readSitemap(URL.parse(link.trim(), url.href), true);
  };
  const readLlmsText = async (url: URL): Promise<void> => {
    const text = await load(url, false);
    // A single-page application answers every address with its own HTML.
    if (!text.trimStart().startsWith('<')) add(markdownLinks(text), url);
  };

  const sitemapAt = (base: string) => () => readSitemap(new URL(`${base}sitemap.xml`, folder), false);
  const llmsTextAt = (base: string) => () => readLlmsText(new URL(`${base}llms.txt`, folder));
  const declared = async (): Promise<void> => {
    for (const link of scope.sitemaps) await readSitemap(URL.parse(link, start.href), true);
  };
  let ways = [declared, sitemapAt(''), sitemapAt('/'), llmsTextAt(''), llmsTextAt('/')];
  if (/\.xml(?:\.gz)?$/i.test(start.pathname)) ways = [() => readSitemap(start, true)];
  else if (start.pathname.endsWith('/llms.txt')) ways = [() => readLlmsText(start)];
  else if (/\.(?:pdf|docx|xlsx|[ct]sv|jsonl?|ya?ml|txt)$/i.test(start.pathname)) ways = [];

  // A company's sitemap often names the front page of its documentation and nothing under it.
  const listsMore = (): boolean =>
    [...pages].some((page) => page !== folder.href && `${page}/` !== folder.href);
  for (const way of ways) if (!listsMore()) await way();
  return { pages: listsMore() ? [...pages] : [], complete };
}

export function markdownLinks(text: string): string[] {
  return [...text.matchAll(/\]\(<?((?:[^\s()<>]|\([^\s()]{0,100}\)){1,2000})/g)].map(([, link = '']) => link);
}
