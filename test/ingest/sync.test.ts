import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { htmlPage, startSite } from '../fakes/site.js';
import { DOCS, openAssistant, openWorld, REFUND, type TestAssistant } from '../rigs/assistant.js';
import { runCli, spawnCli, startService } from '../rigs/cli.js';
import { closing, tempFolder, writeFiles } from '../rigs/scope.js';

const manyPages = (count: number, word = 'Page') =>
  Object.fromEntries(
    Array.from({ length: count }, (_, n) => [`p${n}.md`, `# ${word} ${n}\n\nText of number ${n}.`]),
  );
const snapshotOf = (assistant: TestAssistant) => assistant.services.knowledge.corpus.snapshot();

describe('a sync', () => {
  it('counts what changed, and pays only for text that is new', async () => {
    const { assistant, docs, gemini } = await openWorld({ redisEnabled: false });
    expect(await assistant.ingest([`${docs}/`])).toMatchObject({
      added: 0,
      changed: 0,
      removed: 0,
      unchanged: 3,
      skipped: [],
    });
    expect(gemini.calls).toEqual([]);
    rmSync(join(docs, 'sdk.md'));
    writeFiles(docs, {
      'account.md': DOCS['account.md'].replace('15', '20'),
      'copy.md': DOCS['billing.md'],
      'a.txt': 'Twin.',
      'b.txt': 'Twin.',
    });
    expect(await assistant.ingest([docs])).toMatchObject({
      added: 3,
      changed: 1,
      removed: 1,
      unchanged: 1,
      embedded: 2,
    });
    expect(gemini.calls.flatMap(({ texts }) => texts)).toEqual([
      expect.stringContaining('Twin.'),
      expect.stringContaining('20 minutes'),
    ]);
  });

  it('removes nothing when the folder is missing, and keeps the earlier version of a broken file', async () => {
    const { assistant, docs } = await openWorld();
    const { version } = snapshotOf(assistant);
    renameSync(docs, `${docs}-away`);
    await expect(assistant.ingest([docs])).rejects.toThrow(docs);
    expect((await assistant.sync()).skipped).toMatchObject([{ path: docs }]);
    renameSync(`${docs}-away`, docs);
    writeFiles(docs, { 'billing.md': Buffer.from([0, 1, 2, 3, 0, 0, 255, 0, 9, 1, 0, 0]) });
    expect((await assistant.ingest([docs])).skipped).toMatchObject([{ path: 'billing.md' }]);
    expect(snapshotOf(assistant).version).toBe(version);
  });

  it('leaves other sources and its own tags alone, until one is removed', async () => {
    const { assistant, docs } = await openWorld();
    const more = tempFolder({ 'billing.md': 'Another billing page.' });
    await assistant.ingest([more], { tags: { team: 'b' } });
    await assistant.ingest([more]);
    expect(await assistant.remove(docs)).toBe(3);
    expect(assistant.sources()).toMatchObject([{ name: more, tags: { team: 'b' }, documents: 1 }]);
    await expect(assistant.remove(docs)).rejects.toThrow('no source');
  });

  it('publishes the whole new text before it embeds any', async () => {
    const { assistant, docs, gemini } = await openWorld({}, { files: manyPages(150, 'Old') });
    writeFiles(docs, manyPages(150, 'New'));
    const release = gemini.hold('embed', ({ texts }) => texts.length > 1);
    const syncing = assistant.sync();
    await expect.poll(() => gemini.calls.length).toBe(1);
    const words = async () =>
      new Set((await assistant.search('text number', { k: 100 })).map(({ title }) => title.slice(0, 3)));
    expect(await words()).toEqual(new Set(['New']));
    expect(snapshotOf(assistant).vectorsMissing).toBe(150);
    release();
    await syncing;
    expect([await words(), snapshotOf(assistant).vectorsMissing]).toEqual([new Set(['New']), 0]);
  });

  it('plans again when another ingest lands first', async () => {
    const { assistant, another, docs, gemini } = await openWorld();
    const other = await another({ dataDir: assistant.settings.dataDir });
    writeFiles(docs, { 'billing.md': 'Slow edit.' });
    const release = gemini.hold('embed', ({ texts }) => texts[0]!.includes('Slow'));
    const slow = assistant.ingest([docs]);
    await expect.poll(() => gemini.calls.length).toBe(1);
    writeFiles(docs, { 'billing.md': 'Later edit.' });
    await other.ingest([docs]);
    release();
    await slow;
    expect((await assistant.search('edit'))[0]!.text).toBe('Later edit.');
  });

  it.each(['killed', 'out of quota'])(
    'resumes without paying twice after being %s',
    { tags: 'slow' },
    async (how) => {
      const { base, gemini } = await openWorld({ redisEnabled: false });
      const [docs, settings] = [tempFolder(manyPages(250)), { ...base, dataDir: tempFolder() }];
      gemini.fault = () => (gemini.calls.length < 2 ? undefined : how === 'killed' ? 'hang' : 'per-day');
      const first = spawnCli(['ingest', docs], settings);
      await expect.poll(() => gemini.calls.length).toBe(2);
      if (how === 'killed') await first.stop('SIGKILL');
      else {
        expect(await first.ended).toMatchObject({
          code: 1,
          stderr: expect.stringMatching(/daily quota.*170 passages/),
        });
      }
      gemini.fault = () => undefined;
      expect((await runCli(['ingest', docs], settings)).code).toBe(0);
      const paid = gemini.calls.filter(({ tokens }) => tokens).flatMap(({ texts }) => texts);
      expect([paid.length, new Set(paid).size]).toEqual([250, 250]);
    },
  );

  it(
    'embeds everything when a key is added or the width changes, and never mixes the two',
    { tags: 'slow' },
    async () => {
      const { base, gemini, docs } = await openWorld({ redisEnabled: false });
      const dataDir = tempFolder();
      await (await openAssistant({ dataDir })).ingest([docs]);
      for (const embeddingDimensions of [768, 256]) {
        const assistant = await openAssistant({ ...base, dataDir, embeddingDimensions });
        await assistant.search('refund');
        expect(gemini.take()).toEqual([]);
        expect(await assistant.services.ingestor.fillVectors()).toMatchObject({ embedded: 5, unembedded: 0 });
        expect((await assistant.search('refund'))[0]!.path).toBe('billing.md');
        expect([gemini.take(), await assistant.services.ingestor.fillVectors()]).toEqual([
          ['embed', 'embed'],
          undefined,
        ]);
      }
    },
  );

  it('in a dry run estimates the cost, and changes and spends nothing', async () => {
    const { assistant, gemini } = await openWorld();
    const before = snapshotOf(assistant).revision;
    const report = await assistant.ingest([tempFolder({ 'a.txt': 'word '.repeat(160).trim() })], {
      dryRun: true,
    });
    expect(report).toMatchObject({
      added: 1,
      unembedded: 1,
      estimatedTokens: 200,
      estimatedUsd: expect.closeTo(0.00004, 8),
    });
    expect([snapshotOf(assistant).revision, gemini.calls]).toEqual([before, []]);
  });

  it('cites a site by URL, and a folder through DOCS_BASE_URL', async () => {
    const site = closing(
      await startSite({ '/docs/': htmlPage('Home', '/docs/otters'), '/docs/otters': htmlPage('Otters') }),
    );
    const { assistant } = await openWorld({ docsBaseUrl: 'https://example.com/help/' });
    await assistant.ingest([`${site.origin}/docs/`]);
    expect((await assistant.ask('otters')).sources).toEqual([
      { path: `${site.origin}/docs/otters`, title: 'Otters', url: `${site.origin}/docs/otters` },
    ]);
    expect((await assistant.ask(REFUND)).sources[0]!.url).toBe('https://example.com/help/billing.md');
  });

  it('runs every SYNC_INTERVAL while the bot serves', { tags: 'slow' }, async () => {
    const docsPath = tempFolder(DOCS);
    const service = await startService({ docsPath, syncInterval: 0.3 });
    const answer = async () => (await service.json('/query', { query: REFUND })).text;
    expect(await answer()).toContain('5 business days');
    writeFiles(docsPath, { 'billing.md': DOCS['billing.md'].replace('5', '8') });
    await expect.poll(answer).toContain('8 business days');
    expect((await service.stop('SIGTERM')).code).toBe(0);
  });
});
