import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { splitDocsPath } from '../../../src/ingest/sources/docs-path.js';
import { htmlPage, startSite } from '../../fakes/site.js';
import { openAssistant, openWorld, type TestAssistant } from '../../rigs/assistant.js';
import { closing, tempFolder } from '../../rigs/scope.js';
import { zipOf } from '../readers/packing.js';

const paths = ({ services }: TestAssistant, source: string) =>
  services.knowledge.corpus.documents(source).map(({ path }) => path);

/** Version 0.1 wrote these stamps, and none of these records. */
function asReleased({ services }: TestAssistant): Promise<void> {
  const { db } = services.knowledge.corpus;
  return db.write(() => {
    db.run(`DELETE FROM records WHERE kind IN ('source-selection', 'site-reader-version')`);
    db.run(`UPDATE documents SET hash = 'old', stamp = CASE WHEN stamp LIKE '{%'
      THEN json_set(stamp, '$.version', 1) ELSE '1' || substr(stamp, instr(stamp, ' ')) END`);
  });
}

describe('after an upgrade', () => {
  it('reads folders and sites again, and embeds nothing twice', async () => {
    const { assistant, docs, gemini } = await openWorld();
    const site = closing(await startSite({ '/': htmlPage('Home', 'a'), '/a': htmlPage('A') }));
    const sources = [docs, `${site.origin}/`];
    await assistant.ingest(sources);
    const { siteSchedule } = assistant.services;
    expect(await siteSchedule.claimDue()).toEqual([]);
    await asReleased(assistant);
    gemini.take();
    expect(await siteSchedule.claimDue()).toEqual([sources[1]]);
    expect(await assistant.ingest(sources)).toMatchObject({ changed: 5, embedded: 0, unembedded: 0 });
  });

  it('takes mail and archives only on request, and remembers it', async () => {
    const [assistant, docs] = [await openAssistant(), tempFolder({ 'a.md': 'Text' })];
    await assistant.ingest([docs]);
    await asReleased(assistant);
    writeFileSync(join(docs, 'backup.zip'), zipOf({ 'pay.md': 'Salaries' }));
    writeFileSync(join(docs, 'note.eml'), 'Subject: Pay\n\nSalaries\n');
    for (let run = 0; run < 2; run++) {
      const { skipped } = await assistant.ingest([docs]);
      expect(skipped.map(({ reason }) => reason)).toEqual(
        Array(2).fill(expect.stringContaining('--archives')),
      );
    }
    expect(await assistant.ingest([join(docs, 'backup.zip')])).toMatchObject({ added: 1 });
    expect(await assistant.ingest([docs], { archives: true })).toMatchObject({ added: 2 });
    expect(await assistant.ingest([docs])).toMatchObject({ unchanged: 3 });
    expect(await assistant.ingest([docs], { archives: false })).toMatchObject({ removed: 2 });
  });
});

describe('exclusions', () => {
  it('come from the setting, the option and .askonceignore', async () => {
    const files = { 'a.md': 'A', 'old/b.md': 'B', 'c.txt': 'C', 'd.md': 'D', '.askonceignore': 'd.md' };
    const [assistant, docs] = [await openAssistant({ docsExclude: ['old/'] }), tempFolder(files)];
    await assistant.ingest([docs], { exclude: ['*.txt'] });
    await assistant.ingest([docs]);
    expect(paths(assistant, docs)).toEqual(['a.md']);
    expect(await assistant.ingest([docs], { exclude: [] })).toMatchObject({ added: 1 });
  });

  it('are not held back as an accident', async () => {
    const files = Array.from({ length: 12 }, (_, at) => [`${at ? 'old/' : ''}${at}.md`, `Page ${at}`]);
    const [assistant, docs] = [await openAssistant(), tempFolder(Object.fromEntries(files))];
    await assistant.ingest([docs]);
    await assistant.services.ingestor.ingest([docs], { exclude: ['old'], automatic: true });
    expect(paths(assistant, docs)).toEqual(['0.md']);
  });

  it("keep a site's pages from being fetched, until they are lifted", async () => {
    const pages = {
      '/docs/': htmlPage('Home', 'a', 'v1/b'),
      '/docs/a': htmlPage('A'),
      '/docs/v1/b': htmlPage('B'),
    };
    const [assistant, site] = [await openAssistant(), closing(await startSite(pages))];
    const url = `${site.origin}/docs/`;
    expect(await assistant.ingest([url], { exclude: ['/v1/'] })).toMatchObject({ added: 2 });
    expect(site.requests.map(({ path }) => path)).not.toContain('/docs/v1/b');
    expect(await assistant.ingest([url], { exclude: [] })).toMatchObject({ added: 1 });
  });
});

describe('DOCS_PATH', () => {
  it('is split only where it is no single path or URL', () => {
    const root = tempFolder({ 'a/x.md': 'x', 'b/x.md': 'x', 'a, b/x.md': 'x', 'my docs/x.md': 'x' });
    const [a, b, both, spaced] = ['a', 'b', 'a, b', 'my docs'].map((name) => join(root, name)) as string[];
    const [site, odd] = ['https://lantern.example/', 'https://lantern.example/a,b;c'];
    for (const list of [
      [both],
      [spaced],
      [odd],
      [a, b],
      [both, spaced, site],
      [odd, site, a],
      [`${root}/no ne`, b],
    ]) {
      for (const separator of [',', ', ', ';', '\n']) {
        expect(splitDocsPath(list.join(separator))).toEqual(list);
      }
    }
    expect(splitDocsPath(`${a} ${site}`)).toEqual([a, site]);
    expect(splitDocsPath(`${a},gone`, [`${a},gone`])).toEqual([`${a},gone`]);
  });

  it(
    'starts with several sources though one is missing, and drops one that it no longer names',
    { tags: 'slow' },
    async () => {
      const [a, b, dataDir] = [tempFolder({ 'a.md': 'A' }), tempFolder({ 'b.md': 'B' }), tempFolder()];
      const site = closing(await startSite({ '/': htmlPage('Home') }));
      const start = async (docsPath: string) => {
        const assistant = await openAssistant({ dataDir, docsPath, syncInterval: 0 });
        const scheduler = assistant.syncScheduler();
        await scheduler.start();
        scheduler.stop();
        return assistant;
      };
      const first = await start(`${a},${b},${a}/none,${site.origin}`);
      expect(first.sources().map(({ name }) => name)).toEqual([...[a, b].sort(), `${site.origin}/`]);
      expect(first.logged.join('\n')).toContain('none: no such file');
      await first.ingest([b], { tags: { product: 'b' } });
      await first.close();
      expect((await start(a)).sources()).toMatchObject([
        { name: a, tags: expect.not.objectContaining({ product: 'b' }) },
      ]);
    },
  );
});
