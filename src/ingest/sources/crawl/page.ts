import { hash } from 'node:crypto';
import { unescape } from 'node:querystring';
import { z } from 'zod';
import { decodeText } from '../../../text/decode.js';
import { MAX_FILE_BYTES, MAX_TEXT_BYTES } from '../../limits.js';
import { readBounded } from '../../readers/bounded/index.js';
import { EXPORT_REFUSALS, NO_TEXT, READER_VERSION, refusalOf, type Reading } from '../../readers/index.js';
import { saysNoindex } from '../../readers/reader.js';
import { exportFormatOf } from '../../readers/telegram/recognise.js';
import { isMailOrArchive, NOT_REQUESTED } from '../selection.js';
import type { Entry } from '../source.js';
import type { Fetched, SiteClient } from './client.js';
import { isDocsify, type Docsify } from './docsify.js';
import { markdownLinks } from './listing.js';
import type { Scope } from './scope.js';

const Stamp = z.object({
  version: z.literal(READER_VERSION),
  digest: z.string(),
  etag: z.string().optional(),
  modified: z.string().optional(),
  /** Stored when crawling by links, so that the links of an unchanged page can be followed without reading it again. */
  links: z.array(z.string()).optional(),
});
type Stamp = z.infer<typeof Stamp>;

const EXTENSIONS = new Map([
  ['text/html', 'html'],
  ['application/xhtml+xml', 'html'],
  ['text/markdown', 'md'],
  ['text/x-markdown', 'md'],
  ['application/pdf', 'pdf'],
  ['application/json', 'json'],
  ['application/yaml', 'yaml'],
  ['text/yaml', 'yaml'],
  ['text/csv', 'csv'],
  ['application/vnd.openxmlformats-officedocument.wordprocessingml.document', 'docx'],
  ['application/vnd.openxmlformats-officedocument.spreadsheetml.sheet', 'xlsx'],
]);

export type Visit =
  | { kind: 'gone'; reason: string }
  /** The page could not be fetched, so its links are unknown. */
  | { kind: 'failed'; reason: string }
  /** The page only loads Markdown files, which are to be crawled in its place. */
  | { kind: 'docsify'; html: string; url: URL }
  /** The entry's path is where the redirects ended. */
  | { kind: 'loaded'; entry: Entry; moved: boolean; digest: string; links: string[]; isExport?: boolean };

export interface Crawl {
  client: SiteClient;
  scope: Scope;
  known: ReadonlyMap<string, string>;
  followLinks: boolean;
  /** Whether mail is read. */
  archives: boolean;
  docsify?: Docsify;
}

const NEEDS_SCRIPTS =
  'it shows its text only by running scripts, which askonce does not do; ingest its source folder or git repository';
const WAITING_TEXT =
  /^\W*(?:loading|please wait)\b[^.\n]{0,30}\W*$|(?:enable|requires?|turn on|without) javascript/i;
const LONGEST_WAITING_TEXT = 300;

/** Fetches one page, conditionally if it is known, and reads it if it has changed. */
export async function visit(address: string, crawl: Crawl): Promise<Visit> {
  const fetched = await crawl.client.get(new URL(address), {
    allows: crawl.scope.allows,
    headers: (url) => {
      const { etag, modified } = stampOf(url, crawl) ?? {};
      return { ...(etag && { 'if-none-match': etag }), ...(modified && { 'if-modified-since': modified }) };
    },
    limit: (url, headers) => {
      const name = fileNameOf(url, headers);
      if (!crawl.archives && isMailOrArchive(name)) return NOT_REQUESTED;
      return refusalOf(name, 0) ?? (refusalOf(name, MAX_FILE_BYTES) ? MAX_TEXT_BYTES : MAX_FILE_BYTES);
    },
  });
  if (fetched.kind === 'refused') return { kind: 'failed', reason: fetched.reason };
  if (fetched.kind === 'failed') {
    return {
      kind: fetched.status === 404 || fetched.status === 410 ? 'gone' : 'failed',
      reason: fetched.reason,
    };
  }

  const { url, moved } = fetched;
  const path = url.href;
  const earlier = stampOf(url, crawl);
  if (fetched.kind === 'not-modified') {
    if (!earlier) return { kind: 'failed', reason: 'HTTP 304 for a page that was not seen before' };
    return {
      kind: 'loaded',
      entry: { kind: 'unchanged', path },
      moved,
      digest: earlier.digest,
      links: earlier.links ?? [],
    };
  }

  const html = fileNameOf(url, fetched.headers).endsWith('.html') ? fetched.bytes.toString() : '';
  // A server for a single-page application answers with that page for a file that is missing.
  if (crawl.docsify && isDocsify(html)) return { kind: 'gone', reason: 'there is no such file' };
  if (!crawl.docsify && isDocsify(html)) return { kind: 'docsify', html, url };

  const digest = hash('sha256', fetched.bytes);
  const refusal = EXPORT_REFUSALS.get(exportFormatOf(fetched.bytes));
  if (refusal) {
    const entry: Entry = { kind: 'skipped', path, reason: refusal, leftOut: true, barred: true };
    return { kind: 'loaded', entry, moved, digest, links: [], isExport: true };
  }
  const validators = validatorsOf(fetched.headers);
  if (
    earlier?.digest === digest &&
    earlier.etag === validators.etag &&
    earlier.modified === validators.modified &&
    !headerSaysNoindex(fetched.headers)
  ) {
    return { kind: 'loaded', entry: { kind: 'unchanged', path }, moved, digest, links: earlier.links ?? [] };
  }
  const { reading, links } = await read(fetched, crawl);
  if (/<script\b/i.test(html) && isLoadingScreen(reading)) {
    return { kind: 'loaded', entry: { kind: 'skipped', path, reason: NEEDS_SCRIPTS }, moved, digest, links };
  }
  if (reading.kind === 'skipped') {
    return { kind: 'loaded', entry: { ...reading, path }, moved, digest, links };
  }
  const { secrets } = crawl.client;
  const stamp: Stamp = {
    version: READER_VERSION,
    digest,
    ...validators,
    // Links are stored without their secrets, so a page that gives some must be fetched whole each time.
    ...(crawl.followLinks && !links.some((link) => secrets.isNeededFor(link)) && { links }),
  };
  const content = secrets.scrub(
    crawl.docsify?.cite(reading.content, url) ?? { ...reading.content, url: reading.content.url ?? path },
  );
  const noindex = reading.noindex || headerSaysNoindex(fetched.headers);
  const { hreflang } = reading;
  return {
    kind: 'loaded',
    entry: {
      kind: 'read',
      path,
      stamp: JSON.stringify(stamp),
      content,
      ...(noindex && { noindex }),
      ...(hreflang && { hreflang }),
    },
    moved,
    digest,
    links,
  };
}

/** Whether a page holds nothing but what is shown until its scripts have run. */
function isLoadingScreen(reading: Reading): boolean {
  if (reading.kind === 'skipped') return reading.reason === NO_TEXT;
  const text = reading.content.chunks.map((chunk) => chunk.text).join('\n');
  return text.length <= LONGEST_WAITING_TEXT && WAITING_TEXT.test(text);
}

async function read(
  { url, headers, bytes }: Extract<Fetched, { kind: 'body' }>,
  { scope, followLinks, docsify }: Crawl,
): Promise<{ reading: Reading; links: string[] }> {
  const name = fileNameOf(url, headers);
  const charset = /charset="?([\w-]+)/i.exec(headers.get('content-type') ?? '')?.[1];
  if (docsify && /\.md$/i.test(url.pathname) && !bytes.includes(0)) {
    const markdown = decodeText(bytes, charset);
    const linked = Buffer.from(docsify.withAddresses(markdown, url));
    const { reading } = await readBounded(name.replace(/(?:\.\w+)?$/, '.md'), linked, { baseUrl: url.href });
    return { reading, links: [...new Set(docsify.filesLinked(markdown, url))] };
  }
  const webPage = name.endsWith('.html');
  const { reading, ...found } = await readBounded(name, bytes, { charset, baseUrl: url.href, webPage });
  const base = URL.parse(found.base ?? '', url.href) ?? url;
  const isMarkdown = reading.kind === 'read' && /\.mdx?$/i.test(name);
  const links = isMarkdown ? markdownLinks(decodeText(bytes, charset)) : (found.links ?? []);
  return {
    reading,
    links: followLinks ? [...new Set(links.flatMap((link) => scope.admit(link, base) ?? []))] : [],
  };
}

/** What follows the name of one crawler, as in "googlebot: noindex", is meant for that one alone. */
const headerSaysNoindex = (headers: Headers): boolean =>
  saysNoindex(headers.get('x-robots-tag')?.replace(/\b(?!max-|unavailable)(?<!-)[\w-]+:.*/i, '') ?? '');

function stampOf(url: URL, { known, followLinks }: Crawl): Stamp | undefined {
  try {
    const stamp = Stamp.parse(JSON.parse(known.get(url.href) ?? ''));
    return followLinks && !stamp.links ? undefined : stamp;
  } catch {
    return undefined;
  }
}

function validatorsOf(headers: Headers): Pick<Stamp, 'etag' | 'modified'> {
  const modified = headers.get('last-modified') ?? undefined;
  // Last-Modified has whole seconds, so a page saved this very second could change again and keep the date. Such a date
  // is not stored.
  return {
    etag: headers.get('etag') ?? undefined,
    modified: modified === headers.get('date') ? undefined : modified,
  };
}

/** A name whose extension picks the reader. Servers call many formats plain text; then the address tells. */
function fileNameOf(url: URL, headers: Headers): string {
  const last = unescape(url.pathname.split('/').findLast(Boolean) ?? url.hostname).replaceAll('/', ' ');
  const type = (headers.get('content-type') ?? '').split(';')[0]!.trim().toLowerCase();
  const isReadable = refusalOf(last, 0) === undefined;
  const extension =
    EXTENSIONS.get(type) ?? (isReadable ? undefined : { '': 'html', 'text/plain': 'txt' }[type]);
  return extension ? `${isReadable ? last.replace(/\.\w+$/, '') : last}.${extension}` : last;
}
