import { mkdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ingestWarnings } from '../../src/ingest/describe.js';
import { htmlPage, startSite } from '../fakes/site.js';
import { DOCS, openAssistant, type TestAssistant } from '../rigs/assistant.js';
import { runCommand } from '../rigs/command.js';
import { closing, tempFolder, writeFiles } from '../rigs/scope.js';

const pages = (count: number, word = 'old', text = `Text ${word}`) =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => [`${word}${n}.md`, text && `${text} ${n}.`]));
const counts = (assistant: TestAssistant) => assistant.sources().map(({ documents }) => documents);
const syncUnasked = (assistant: TestAssistant, name: string) =>
  assistant.services.ingestor.ingest([name], { automatic: true });
function empty(folder: string) {
  rmSync(folder, { recursive: true });
  mkdirSync(folder);
}

describe('an automatic sync', () => {
  it(
    'of an empty folder removes nothing and tells the admins once, and /sync applies it',
    { tags: 'slow' },
    async () => {
      const docsPath = tempFolder(DOCS);
      const assistant = await openAssistant({ docsPath });
      const { ingestor } = assistant.services;
      const told: unknown[] = [];
      const delivery = assistant.deliverNotices(async ({ values }) => told.push(values?.source) > 0);
      await assistant.ingest([docsPath]);
      empty(docsPath);
      await ingestor.ingest([docsPath], { background: true });
      await ingestor.refresh([docsPath]);
      expect(await ingestor.resync()).toMatchObject({ removed: 0, heldBack: [{ source: docsPath }] });
      await delivery.stop();
      expect([counts(assistant), told]).toEqual([[3], [docsPath]]);
      expect(await assistant.sync()).toMatchObject({ removed: 3 });
    },
  );

  it('does not make a source of an empty folder, which would replace the shared one', async () => {
    const assistant = await openAssistant();
    await syncUnasked(assistant, tempFolder());
    expect(assistant.sources()).toEqual([]);
  });

  it.each([
    [10, 4, 10],
    [10, 5, 5],
    [9, 1, 1],
  ])('of %i documents, of which %i are left, keeps %i', async (before, left, kept) => {
    const [assistant, docs] = [await openAssistant(), tempFolder(pages(before))];
    await assistant.ingest([docs]);
    empty(docs);
    writeFiles(docs, pages(left));
    await syncUnasked(assistant, docs);
    expect(counts(assistant)).toEqual([kept]);
    await assistant.ingest([docs]);
    expect(counts(assistant)).toEqual([left]);
  });

  it('takes new files meanwhile, and goes on holding back although they outnumber the old', async () => {
    const [assistant, docs] = [await openAssistant(), tempFolder(pages(10))];
    await assistant.ingest([docs]);
    empty(docs);
    writeFiles(docs, pages(12, 'new'));
    for (const added of [12, 0]) {
      expect(await syncUnasked(assistant, docs)).toMatchObject({ added, removed: 0 });
    }
  });

  it('counts a file cut to nothing as removed', async () => {
    const [assistant, docs] = [await openAssistant(), tempFolder(pages(10))];
    await assistant.ingest([docs]);
    writeFiles(docs, pages(8, 'old', ''));
    await syncUnasked(assistant, docs);
    expect(assistant.sources()).toMatchObject([{ passages: 10 }]);
  });
});

describe('a site that answers with one page everywhere', () => {
  const SITE = {
    '/docs/': htmlPage('Home', 'otters', 'voles'),
    '/docs/otters': htmlPage('Otters'),
    '/docs/voles': htmlPage('Voles'),
  };
  const urls = (origin: string) => Object.keys(SITE).map((path) => `<url><loc>${origin}${path}</loc></url>`);

  it.each([
    ['links', () => '<p>Wir sind gleich wieder da.</p>'],
    ['a sitemap', () => '<p>Wir sind gleich wieder da.</p>'],
    ['a sitemap', (path: string) => `<p>${path} is down for maintenance.</p>`],
  ])('loses nothing when crawled by %s, until it is forced', async (by, notice) => {
    const [assistant, site] = [await openAssistant(), closing(await startSite(SITE))];
    if (by !== 'links') site.pages.set('/sitemap.xml', `<urlset>${urls(site.origin).join('')}</urlset>`);
    const url = `${site.origin}/docs/`;
    await assistant.ingest([url]);
    const before = assistant.sources();
    for (const path of Object.keys(SITE)) site.pages.set(path, notice(path));
    expect(ingestWarnings(await assistant.ingest([url]))).toEqual([expect.stringContaining('--force')]);
    expect(assistant.sources()).toEqual(before);
    await assistant.ingest([url], { force: true });
    expect(await assistant.search('About')).toEqual([]);
  });

  it('fails the command, which takes --force', async () => {
    const [assistant, site] = [await openAssistant(), closing(await startSite(SITE))];
    const [url, { dataDir }] = [`${site.origin}/docs/`, assistant.settings];
    await assistant.ingest([url]);
    site.pages.set('/docs/', '<p>One moment.</p>');
    const { code, stderr } = await runCommand(['ingest', url], { dataDir });
    expect([code, stderr, counts(assistant)]).toEqual([1, expect.stringContaining('--force'), [3]]);
    expect([(await runCommand(['ingest', url, '--force'], { dataDir })).code, counts(assistant)]).toEqual([
      0,
      [1],
    ]);
  });
});

describe('a folder that moves', () => {
  it('leaves with DOCS_PATH once its successor has documents, and hands over its tags', async () => {
    const [dataDir, old, next, other] = [tempFolder(), tempFolder(DOCS), tempFolder(), tempFolder(pages(1))];
    const before = await openAssistant({ dataDir, docsPath: old });
    await before.ingest([old, other], { tags: { audience: 'staff' } });
    const after = await openAssistant({ dataDir, docsPath: next });
    const held = () => Object.fromEntries(after.sources().map(({ name, tags }) => [name, tags.audience]));
    await syncUnasked(after, next);
    writeFiles(next, DOCS);
    await after.ingest([next], { dryRun: true });
    expect(held()).toEqual({ [old]: 'staff', [other]: 'staff' });
    expect(await after.sync()).toMatchObject({ added: 3, removed: 3 });
    expect(held()).toEqual({ [next]: 'staff', [other]: 'staff' });

    await after.ingest([old]);
    await syncUnasked(after, next);
    expect(held()).toHaveProperty([old]);
  });

  it('is warned of when it was ingested by name', async () => {
    const [assistant, home] = [await openAssistant(), tempFolder({ 'old/a.md': 'Text.' })];
    const [old, next] = [join(home, 'old'), join(home, 'next')];
    await assistant.ingest([old]);
    renameSync(old, next);
    expect(ingestWarnings(await assistant.ingest([next]))).toEqual([
      expect.stringContaining(`${old} is gone`),
    ]);
  });
});

it('removes an upload, and not the ingested file of the same name', { tags: 'slow' }, async () => {
  const assistant = await openAssistant();
  await assistant.ingest(['README.md']);
  await assistant.upload('README.md', Buffer.from('An upload.'));
  await assistant.removeUpload('README.md');
  expect([assistant.uploads(), counts(assistant)]).toEqual([[], [1, 0]]);
});
