import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { htmlPage, startSite } from '../../fakes/site.js';
import { DOCS, openAssistant, REFUND, type TestAssistant } from '../../rigs/assistant.js';
import { RedisServer } from '../../rigs/redis-server.js';
import { closing, tempFolder, writeFiles } from '../../rigs/scope.js';

async function serve(assistant: TestAssistant) {
  const scheduler = assistant.syncScheduler();
  closing({ close: () => scheduler.stop() });
  await scheduler.start();
}

function skipHours(hours: number) {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + hours * 3_600_000, shouldAdvanceTime: true });
  onTestFinished(() => void vi.useRealTimers());
}

it(
  'syncs an edit to DOCS_PATH once, and follows a source that another process adds',
  { tags: 'slow' },
  async () => {
    const docsPath = tempFolder(DOCS);
    const dataDir = join(docsPath, 'data');
    const assistant = await openAssistant({ docsPath, dataDir });
    const refresh = vi.spyOn(assistant.services.ingestor, 'refresh');
    await serve(assistant);
    writeFiles(docsPath, { 'billing.md': DOCS['billing.md'].replace('5', '8') });
    await expect.poll(async () => (await assistant.ask(REFUND)).text).toContain('8 business days');

    const other = tempFolder({ 'zoo.md': '# Zebras\n\nZebras juggle daily.' });
    await (await openAssistant({ dataDir })).ingest([join(other, 'zoo.md')]);
    writeFiles(other, { 'zoo.md': '# Zebras\n\nZebras juggle weekly.' });
    await expect.poll(async () => (await assistant.search('zebras'))[0]?.text).toContain('weekly');
    expect(refresh.mock.calls.filter(([names]) => names.includes(docsPath))).toHaveLength(1);
  },
);

it(
  'reads a site again after six hours and a folder at the start, unless SYNC_INTERVAL is 0',
  { tags: 'slow' },
  async () => {
    const site = closing(await startSite({ '/': htmlPage('Otters') }));
    const [dataDir, docs] = [tempFolder(), tempFolder(DOCS)];
    await (await openAssistant({ dataDir })).ingest([site.origin, docs]);
    site.pages.set('/', htmlPage('Walruses'));
    writeFiles(docs, { 'zoo.md': '# Zoo\n\nZebras juggle daily.' });
    const foundAfterRestart = async (syncInterval?: number) => {
      const assistant = await openAssistant({ dataDir, syncInterval });
      await serve(assistant);
      await assistant.services.ingestor.idle();
      return (await assistant.search('walruses zebras')).map(({ title }) => title).sort();
    };
    skipHours(7);
    expect(await foundAfterRestart(0)).toEqual([]);
    expect(await foundAfterRestart()).toEqual(['Walruses', 'Zoo']);
  },
);

it.each([
  ['redis', 1],
  ['local', 2],
] as const)(
  'with KNOWLEDGE_STORE=%s gives a due site to %i of two replicas',
  async (knowledgeStore, readers) => {
    const site = closing(await startSite({ '/': htmlPage('Otters') }));
    const settings = { redisUrl: closing(await RedisServer.start()).url, knowledgeStore };
    const replicas = [await openAssistant(settings), await openAssistant(settings)];
    const due = async () =>
      (await Promise.all(replicas.map(({ services }) => services.siteSchedule.claimDue()))).flat();
    const readAll = async () => {
      for (const replica of replicas) await replica.ingest([site.origin]);
    };
    await readAll();
    skipHours(5);
    expect(await due()).toEqual([]);
    await readAll();
    vi.setSystemTime(Date.now() + 5 * 3_600_000);
    expect(await due()).toEqual([]);
    vi.setSystemTime(Date.now() + 2 * 3_600_000);
    await replicas[0]!.services.knowledge.share();
    expect(await due()).toHaveLength(readers);
  },
);

it(
  'syncs an edit during a slow crawl, and does not bring back a site that is removed meanwhile',
  { tags: 'slow' },
  async () => {
    const site = closing(await startSite({ '/': htmlPage('Otters') }));
    const [assistant, docs] = [await openAssistant(), tempFolder(DOCS)];
    await assistant.ingest([site.origin, docs]);
    let respond: (() => void) | undefined;
    site.pages.set(
      '/',
      () => new Promise((resolve) => (respond = () => resolve({ body: htmlPage('Seals') }))),
    );
    const crawl = assistant.services.ingestor.refresh([`${site.origin}/`]);
    await expect.poll(() => respond).toBeDefined();
    writeFiles(docs, { 'zoo.md': '# Zoo\n\nZebras juggle daily.' });
    expect((await assistant.services.ingestor.refresh([docs])).added).toBe(1);
    await assistant.remove(site.origin);
    site.pages.set('/', htmlPage('Seals'));
    respond!();
    await crawl;
    expect(assistant.sources().map(({ name }) => name)).toEqual([docs]);
  },
);
