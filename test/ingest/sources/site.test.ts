import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, it, onTestFinished } from 'vitest';
import { MAX_TEXT_BYTES } from '../../../src/ingest/limits.js';
import { scanSite } from '../../../src/ingest/sources/site.js';
import type { Entry } from '../../../src/ingest/sources/source.js';
import { htmlPage, startSite, type Page } from '../../fakes/site.js';
import { fixture } from '../readers/reading.js';

const CHAIN = { '/docs/': htmlPage('Home', 'a'), '/docs/a': htmlPage('A', 'b'), '/docs/b': htmlPage('B') };

/** A site, and a crawl that remembers stamps between runs as a sync does. */
async function setUp(pages: Record<string, Page | string>) {
  const site = await startSite(pages);
  onTestFinished(() => site.close());
  let known = new Map<string, string>();
  const entries: Entry[] = [];
  const crawl = async ({
    from = '/docs/',
    maxPages = 100,
    signal = undefined as AbortSignal | undefined,
  } = {}) => {
    site.requests.length = entries.length = 0;
    for await (const entry of scanSite(site.origin + from, { known, maxPages, signal })) entries.push(entry);
    const stamps = entries.map((entry) => [
      entry.path,
      entry.kind === 'read' ? entry.stamp : known.get(entry.path),
    ]);
    known = new Map(stamps.filter((pair): pair is [string, string] => pair[1] !== undefined));
    return entries.map((entry) =>
      `${entry.kind} ${entry.path}${entry.kind === 'skipped' ? `: ${entry.reason}` : ''}`.replaceAll(
        site.origin,
        '',
      ),
    );
  };
  const list = (root: string, ...paths: string[]): string =>
    `<?xml version="1.0"?><${root}>${paths.map((path) => `<url><loc>\n${site.origin}${path}</loc></url>`).join('')}</${root}>`;
  return { site, crawl, entries, list };
}

function redirect(status: number, location: string): Page {
  return { status, headers: { location } };
}

describe('crawling by links', () => {
  it('stays under the prefix and asks for each page once', async () => {
    const links = ['a#top', 'a?utm_source=x', '/docs-old/', '/blog', 'logo.png', 'mailto:a@lantern.example'];
    const { site, crawl, entries } = await setUp({ ...CHAIN, '/docs/': htmlPage('Home', ...links) });
    expect(await crawl()).toEqual(['read /docs/', 'read /docs/a', 'read /docs/b']);
    expect(site.requests.filter(({ path }) => !/\.(txt|xml)$/.test(path))).toHaveLength(3);
    expect(entries[1]).toMatchObject({
      content: { title: 'A', url: `${site.origin}/docs/a`, chunks: [{ heading: 'A', text: 'About A.' }] },
    });
  });

  it('goes on through pages that answer 304', async () => {
    const dated = { body: htmlPage('A', 'b'), headers: { 'last-modified': 'Mon, 01 Jan 2024 00:00:00 GMT' } };
    const { site, crawl } = await setUp({ ...CHAIN, '/docs/a': dated });
    await crawl();
    site.pages.set('/docs/b', htmlPage('B2'));
    expect(await crawl()).toEqual(['unchanged /docs/', 'unchanged /docs/a', 'read /docs/b']);
    expect(site.requests.slice(-3).map(({ status }) => status)).toEqual([304, 304, 200]);
  });

  it.each([404, 410])('takes %i for a deleted page', async (status) => {
    const { site, crawl } = await setUp(CHAIN);
    await crawl();
    site.pages.set('/docs/b', { status });
    expect(await crawl()).toEqual(['unchanged /docs/', 'unchanged /docs/a']);
  });

  it.each<Page>([
    { status: 500 },
    { status: 403 },
    { drop: true },
    redirect(302, '/login'),
    redirect(302, '/docs/a'),
  ])('loses neither a page that fails nor those behind it: %o', async (failure) => {
    const { site, crawl } = await setUp(CHAIN);
    await crawl();
    site.pages.set('/docs/a', failure);
    expect(await crawl()).toEqual([
      'unchanged /docs/',
      expect.stringMatching(/^skipped \/docs\/a: ./),
      'unchanged /docs/b',
    ]);
  });

  it('moves a page on a permanent redirect and keeps it on a temporary one', async () => {
    const { site, crawl } = await setUp({ ...CHAIN, '/docs/c': htmlPage('C') });
    await crawl();
    site.pages.set('/docs/b', redirect(302, 'c'));
    expect((await crawl()).slice(2)).toEqual(['kept /docs/b', 'read /docs/c']);
    site.pages.set('/docs/b', redirect(301, 'c'));
    expect((await crawl()).slice(2)).toEqual(['unchanged /docs/c']);
  });

  it('reads a page once under its several addresses', async () => {
    const home = htmlPage('Home', 'index.html', '/docs/?ref=nav');
    const { crawl } = await setUp({
      '/docs': redirect(301, '/docs/'),
      '/docs/': home,
      '/docs/index.html': home,
      '/docs/?ref=nav': home,
    });
    expect(await crawl({ from: '/docs' })).toEqual(['read /docs/']);
  });

  it('sends nothing to another origin, whatever points there', async () => {
    const other = await startSite(CHAIN);
    onTestFinished(() => other.close());
    const { crawl } = await setUp({
      '/robots.txt': `Sitemap: ${other.origin}/sitemap.xml`,
      '/docs/': htmlPage('Home', `${other.origin}/docs/a`, 'away'),
      '/docs/away': redirect(301, `${other.origin}/docs/b`),
    });
    expect(await crawl()).toEqual([
      'read /docs/',
      `skipped /docs/away: it redirects to ${other.origin}/docs/b, outside what is crawled`,
    ]);
    expect(other.requests).toEqual([]);
  });

  it('obeys robots.txt, behind a redirect too', async () => {
    const { site, crawl } = await setUp({
      ...CHAIN,
      '/robots.txt': 'User-agent: *\nDisallow: /docs/b',
      '/docs/a': htmlPage('A', 'b', 'c'),
      '/docs/c': redirect(301, 'b'),
    });
    await crawl();
    expect(site.requests.map(({ path }) => path)).not.toContain('/docs/b');
  });

  it('stops at the page limit, says so, and keeps what it knew', async () => {
    const { crawl } = await setUp(CHAIN);
    expect((await crawl({ maxPages: 2 })).at(-1)).toBe(
      'skipped /docs/b: past the limit of 2 pages (1 left unread)',
    );
    await crawl();
    expect(await crawl({ maxPages: 1 })).toEqual(['unchanged /docs/', 'kept /docs/a', 'kept /docs/b']);
  });

  it('has at most four requests open', async () => {
    const names = Array.from({ length: 20 }, (_, at) => `p${at}`);
    const { site, crawl } = await setUp({ '/docs/': htmlPage('Home', ...names) });
    for (const name of names) site.pages.set(`/docs/${name}`, () => sleep(5, { body: htmlPage(name) }));
    expect(await crawl()).toHaveLength(21);
    expect(site.mostAtOnce).toBeLessThanOrEqual(4);
  });

  it('asks again after 429', async () => {
    const { site, crawl } = await setUp(CHAIN);
    const answers: Page[] = [{ status: 429, headers: { 'retry-after': '0' } }, { body: htmlPage('B') }];
    site.pages.set('/docs/b', () => answers.shift()!);
    expect(await crawl()).toContain('read /docs/b');
  });

  it('reads by content type and charset, and refuses what unpacks past the limit', async () => {
    const { crawl, entries } = await setUp({
      '/docs/': htmlPage('Home', 'manual', 'ru', 'huge'),
      '/docs/manual': { body: fixture('guide-writer.pdf'), type: 'application/pdf' },
      '/docs/ru': { body: iconv.encode('<p>Да', 'koi8-r'), type: 'text/html; charset=KOI8-R' },
      '/docs/huge': {
        body: gzipSync(Buffer.alloc(MAX_TEXT_BYTES + 1, 'a')),
        headers: { 'content-encoding': 'gzip' },
      },
    });
    expect((await crawl()).at(-1)).toBe('skipped /docs/huge: too large: the limit is 20 MB');
    expect(entries[1]).toMatchObject({ content: { title: 'Lantern guide' } });
    expect(entries[2]).toMatchObject({ content: { title: 'ru', chunks: [{ text: 'Да' }] } });
  });
});

describe('crawling by lists', () => {
  it('reads the pages under the prefix that nested and compressed sitemaps name', async () => {
    const { site, crawl, list } = await setUp({ ...CHAIN, '/docs/c?x=1&y=2': htmlPage('C') });
    site.pages.set('/robots.txt', `Sitemap: ${site.origin}/maps.xml`);
    site.pages.set('/maps.xml', list('sitemapindex', '/one.xml.gz', '/maps.xml'));
    site.pages.set('/one.xml.gz', {
      body: gzipSync(list('urlset', '/docs/a', '/blog', '/docs/c?x=1&amp;y=2')),
    });
    expect(await crawl()).toEqual(['read /docs/a', 'read /docs/c?x=1&y=2']);
  });

  it('drops a page that leaves the sitemap, but not while the sitemap fails', async () => {
    const { site, crawl, list } = await setUp({ ...CHAIN, '/docs/lone': htmlPage('Lone') });
    site.pages.set('/sitemap.xml', list('urlset', '/docs/b', '/docs/lone'));
    await crawl();
    for (const failure of [{ status: 503 }, list('urlset', '/docs/b').replace('</urlset>', '')]) {
      site.pages.set('/sitemap.xml', failure);
      expect((await crawl()).join()).toContain('/docs/lone');
    }
    site.pages.set('/sitemap.xml', list('urlset', '/docs/b'));
    expect(await crawl()).toEqual(['unchanged /docs/b']);
  });

  it('reads the pages that llms.txt names', async () => {
    const { crawl, entries } = await setUp({
      '/llms.txt': {
        body: '# Lantern\n\n- [Set up](/docs/setup.md): first steps\n- [Blog](/blog)',
        type: 'text/plain',
      },
      '/docs/setup.md': { body: '# Set up\n\nPlug it in.', type: 'text/plain' },
    });
    expect(await crawl()).toEqual(['read /docs/setup.md']);
    expect(entries[0]).toMatchObject({ content: { chunks: [{ heading: 'Set up', text: 'Plug it in.' }] } });
  });

  it('falls back on links where the sitemap names only the front page', async () => {
    const { site, crawl, list } = await setUp(CHAIN);
    site.pages.set('/sitemap.xml', list('urlset', '/pricing', '/docs/'));
    expect(await crawl()).toHaveLength(3);
  });

  it('falls back on links where every address answers with a page', async () => {
    const { crawl } = await setUp({
      ...CHAIN,
      '/sitemap.xml': htmlPage('App'),
      '/llms.txt': htmlPage('App'),
    });
    expect(await crawl()).toHaveLength(3);
  });
});

describe('a site that cannot be read', () => {
  it.each<[Record<string, Page | string>, RegExp]>([
    [{}, /HTTP 404/],
    [{ '/docs/': { status: 502 } }, /HTTP 502/],
    [{ '/docs/': redirect(302, '/login') }, /redirects to .*\/login/],
    [
      { '/docs/': '<div id="app"></div><script>start()</script>' },
      /no page could be read .*only by running scripts/,
    ],
    [{ '/llms.txt': '- [A](/docs/a)' }, /no page could be read .*HTTP 404/],
    [{ ...CHAIN, '/robots.txt': { status: 500 } }, /robots.txt gave HTTP 500/],
    [{ ...CHAIN, '/robots.txt': 'User-agent: askonce\nDisallow: /' }, /robots.txt forbids/],
    [{ '/robots.txt': { drop: true } }, /^Cannot read http.*closed/],
  ])('throws with the cause: %#', async (pages, cause) => {
    await expect((await setUp(pages)).crawl()).rejects.toThrow(cause);
  });

  it('stops when aborted while a page hangs', async () => {
    const { site, crawl } = await setUp(CHAIN);
    const controller = new AbortController();
    site.pages.set('/docs/a', () => new Promise(() => controller.abort(new Error('Stopped'))));
    await expect(crawl({ signal: controller.signal })).rejects.toThrow(/^Stopped$/);
  });
});
