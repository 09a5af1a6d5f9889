import { messageOf } from '../../platform/errors.js';
import { isWebUrl } from '../../platform/url.js';
import { SiteClient } from './crawl/client.js';
import { Docsify } from './crawl/docsify.js';
import { listPages } from './crawl/listing.js';
import type { Crawl, Visit } from './crawl/page.js';
import { openPublicFetch } from './crawl/public-network.js';
import { scopeOf } from './crawl/scope.js';
import { UrlSecrets } from './crawl/url-secrets.js';
import { shownLocation } from './name.js';
import { EVERYTHING, excluder } from './selection.js';
import type { Entry, ScanOptions } from './source.js';
import { ATTACHMENTS_BARRED, attachmentsFolder, folderOf } from './telegram/attachments.js';

export interface SiteOptions extends ScanOptions {
  maxPages: number;
  /** No request may reach a private network address. */
  publicOnly?: boolean | undefined;
}

interface Limits {
  maxPages: number;
  isExcluded: (page: string) => boolean;
}

const CONCURRENCY = 4;

/** Scans the pages under a URL: those that the site lists, or else those that links lead to. */
export async function* scanSite(url: string, options: SiteOptions): AsyncIterable<Entry> {
  const given = URL.parse(url);
  if (!given || !isWebUrl(given.href)) {
    throw new Error(`Cannot read ${shownLocation(url)}: not an http or https URL`);
  }
  if (given.username || given.password) {
    throw new Error(
      `Cannot read ${given.origin}${given.pathname}: a URL with a password would show in every citation`,
    );
  }
  given.hash = '';
  const secrets = new UrlSecrets(given);
  const start = secrets.conceal(given);

  const stop = new AbortController();
  const guarded = options.publicOnly ? await openPublicFetch() : undefined;
  const client = new SiteClient(
    secrets,
    AbortSignal.any([stop.signal, ...(options.signal ? [options.signal] : [])]),
    guarded,
  );
  try {
    const scope = await scopeOf(start, client);
    const { pages, complete } = await listPages(scope, client);
    const followLinks = pages.length === 0;
    if (followLinks && !scope.allows(start)) throw new Error('its robots.txt forbids crawling there');
    const { exclude, archives } = options.selection ?? EVERYTHING;
    const crawl = { client, scope, known: options.known, followLinks, archives };
    const limits = { maxPages: options.maxPages, isExcluded: excluder(exclude, start.href) };
    yield* crawlPages(followLinks ? [start.href] : pages, complete, crawl, limits);
  } catch (error) {
    options.signal?.throwIfAborted();
    throw new Error(`Cannot read ${start.href}: ${messageOf(error)}`, { cause: error });
  } finally {
    stop.abort();
    await guarded?.close();
  }
}

async function* crawlPages(
  seeds: string[],
  complete: boolean,
  crawl: Crawl,
  limits: Limits,
): AsyncGenerator<Entry> {
  const { visit } = await import('./crawl/page.js');
  const { known, scope, followLinks, docsify } = crawl;
  const { maxPages, isExcluded } = limits;
  const queue = seeds.filter((page) => !isExcluded(page));
  const queued = new Set(seeds);
  const enqueue = (pages: Iterable<string>): void => {
    for (const page of pages) {
      if (!queued.has(page) && queued.add(page) && scope.allows(new URL(page)) && !isExcluded(page)) {
        queue.push(page);
      }
    }
  };
  /** Paths that have been yielded or found gone. */
  const settled = new Set<string>();
  /** Each page's digest and address, so that one page at `/a`, `/a/` and `/a.html` is yielded once. */
  const contents = new Set<string>();
  /** The folders in which a Telegram export was found. */
  const withExport = new Set<string>();
  const running = new Map<number, Promise<Visit>>();
  let firstFailure: string | undefined;
  let found = false;
  let at = 0;

  // Results are taken in the order of the queue, so the same site always gives the same pages.
  for (; at < Math.min(queue.length, maxPages); at++) {
    for (let next = at; next < Math.min(at + CONCURRENCY, queue.length, maxPages); next++) {
      if (running.has(next)) continue;
      const started = visit(queue[next]!, crawl);
      // An abort rejects every running visit, but only the first is awaited. This keeps the others from being unhandled
      // rejections.
      started.catch(() => undefined);
      running.set(next, started);
    }
    const address = queue[at]!;
    const result = await running.get(at)!;
    running.delete(at);

    const site = at === 0 ? await docsifySiteOf(result, crawl) : undefined;
    if (site) {
      yield* crawlDocsify(site, crawl, limits);
      return;
    }

    const entries: Entry[] = [];
    if (result.kind === 'docsify') {
      entries.push({
        kind: 'skipped',
        path: address,
        reason: 'it is a Docsify site; ingest it as a source of its own',
      });
    } else if (result.kind === 'loaded') {
      const { entry, moved, digest, links } = result;
      queued.add(entry.path);
      if (result.isExport) withExport.add(folderOf(entry.path));
      enqueue(links);
      const menus = await docsify?.menusBeside(entry.path);
      enqueue(menus?.pages ?? []);
      if (menus?.complete === false) complete = false;
      // A temporary redirect, to a maintenance page say, does not mean that the page is gone.
      if (entry.path !== address && !moved && known.has(address)) {
        entries.push({ kind: 'kept', path: address });
      }
      const content = `${digest} ${entry.path.replace(/\/?(?:index\.html?|\.html?)?(?:\?.*)?$/, '')}`;
      if (contents.has(content)) settled.add(entry.path);
      contents.add(content);
      entries.push(entry);
    } else {
      if (followLinks && at === 0 && !docsify) throw new Error(result.reason);
      if (result.kind === 'failed') entries.push({ kind: 'skipped', path: address, reason: result.reason });
      else firstFailure ??= `${address}: ${result.reason}`;
    }
    for (const entry of entries.filter(({ path }) => !settled.has(path))) {
      settled.add(entry.path);
      if (entry.kind === 'skipped') firstFailure ??= `${entry.path}: ${entry.reason}`;
      found ||= entry.kind === 'read' || entry.kind === 'unchanged';
      if (followLinks && ((entry.kind === 'skipped' && !entry.leftOut) || entry.kind === 'kept')) {
        complete = false;
      }
      yield entry;
    }
    settled.add(address);
    // If a page or a sitemap failed, the known pages that it may have linked to are requested directly.
    if (at === queue.length - 1 && !complete) enqueue(known.keys());
  }

  if (!found) throw new Error(`no page could be read (${firstFailure ?? 'none was fetched'})`);
  const attachments = [...settled, ...known.keys()].flatMap(
    (page) => attachmentsFolder(page, (folder) => withExport.has(folder)) ?? [],
  );
  for (const path of new Set(attachments)) yield { ...ATTACHMENTS_BARRED, path };
  const left = queue.slice(at).filter((page) => !settled.has(page));
  if (left.length === 0) return;
  const unread = left.find((page) => !known.has(page));
  if (unread) {
    yield {
      kind: 'skipped',
      path: unread,
      reason: `past the limit of ${maxPages} pages (${left.length} left unread)`,
    };
  }
  for (const path of known.keys()) {
    if (!settled.has(path) && (followLinks || !complete || queued.has(path))) yield { kind: 'kept', path };
  }
}

/** The Docsify site that a crawl's first page belongs to, if it is one. */
async function docsifySiteOf(first: Visit, crawl: Crawl): Promise<Docsify | undefined> {
  if (first.kind !== 'docsify') return undefined;
  const { visit } = await import('./crawl/page.js');
  // Every route in a Docsify site's sitemap gives the same page, but its files are relative to the start address.
  const home = crawl.followLinks ? first : await visit(crawl.scope.start.href, crawl);
  return home.kind === 'docsify' ? new Docsify(home.html, home.url, crawl.scope, crawl.client) : undefined;
}

/** Crawls the Markdown files of a Docsify site, starting from its home page and its menus. */
async function* crawlDocsify(docsify: Docsify, crawl: Crawl, limits: Limits): AsyncGenerator<Entry> {
  const { pages, complete } = await docsify.start();
  yield* crawlPages(pages, complete, { ...crawl, followLinks: true, docsify }, limits);
}
