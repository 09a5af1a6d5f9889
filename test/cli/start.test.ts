import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import type { Settings } from '../../src/platform/settings.js';
import { htmlPage, startSite } from '../fakes/site.js';
import { DOCS, openAssistant, openWorld } from '../rigs/assistant.js';
import { openTelegram } from '../rigs/bot.js';
import { apiClient, runCli, spawnCli } from '../rigs/cli.js';
import { API_TOKEN } from '../rigs/environment.js';
import { freePort } from '../rigs/ports.js';
import { closing, tempFolder } from '../rigs/scope.js';

async function starting(settings: Partial<Settings>) {
  const port = await freePort();
  const service = spawnCli(['start'], { apiToken: API_TOKEN, port, ...settings });
  const client = apiClient(port);
  /** The status of /health, and the names of its problems. */
  const health = async () => {
    const response = await client.call('/health').catch(() => undefined);
    return response && [response.status, ...Object.keys(JSON.parse(await response.text()).problems ?? {})];
  };
  return { ...service, ...client, health };
}

/** A site whose only page comes when `respond` is called. */
async function slowSite() {
  let respond = () => {};
  const page = new Promise<{ body: string }>(
    (resolve) => (respond = () => resolve({ body: htmlPage('Otters') })),
  );
  const site = closing(await startSite({ '/': () => page }));
  return { site, respond };
}

it(
  'opens the port during a first crawl, and is healthy once that is read and Telegram has accepted the token',
  { tags: 'slow' },
  async () => {
    const { site, respond } = await slowSite();
    const { telegram, settings, members, replyTo } = await openTelegram();
    telegram.fault = () => 'drop';
    const early = members.say(1, 'What are otters?');
    const dataDir = tempFolder();
    const service = await starting({ ...settings, dataDir, docsPath: site.origin });
    await expect.poll(service.health).toEqual([503, 'documents', 'telegram']);
    expect((await service.call('/query', { query: 'What are otters?' })).status).toBe(503);
    respond();
    await expect.poll(service.health).toEqual([503, 'telegram']);
    telegram.fault = () => {};
    await expect.poll(service.health).toEqual([200]);
    expect((await replyTo(early)).text).toContain('Otters');
    await telegram.close();
    await expect.poll(() => service.output.stdout).toContain('Cannot poll Telegram');
    expect(await service.health()).toEqual([200]);
    expect((await service.stop('SIGTERM')).code).toBe(0);

    site.pages.set('/', () => new Promise(() => {}));
    await expect.poll((await starting({ dataDir, docsPath: site.origin })).health).toEqual([200]);
  },
);

it('waits two minutes at most for a first crawl, which then goes on', { tags: 'slow' }, async () => {
  const { site, respond } = await slowSite();
  const assistant = await openAssistant({ docsPath: site.origin });
  const scheduler = assistant.syncScheduler();
  closing({ close: () => scheduler.stop() });
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  const started = scheduler.start();
  vi.advanceTimersByTime(120_000);
  vi.useRealTimers();
  await started;
  expect(assistant.sources()).toEqual([]);
  respond();
  await expect.poll(() => assistant.search('otters')).toHaveLength(1);
});

it('is healthy while the embedding goes on', { tags: 'slow' }, async () => {
  const { base, gemini } = await openWorld({}, { files: { 'a.md': 'Otters swim.' } });
  const release = gemini.hold('embed');
  const service = await starting({ ...base, docsPath: tempFolder(DOCS), modelTimeoutMs: 60_000 });
  await expect.poll(service.health).toEqual([200]);
  release();
});

it('is healthy with an empty folder', { tags: 'slow' }, async () => {
  await expect.poll((await starting({ docsPath: tempFolder() })).health).toEqual([200]);
});

it('fails for a new replica until it has the shared knowledge, and not for one that has had it', async () => {
  const { redis, base, assistant } = await openWorld({ knowledgeStore: 'redis' });
  await assistant.close();
  await redis.call('SAVE');
  await redis.kill();
  const [fresh, restarted] = [await openAssistant(base), await openAssistant(assistant.settings)];
  expect([fresh, restarted].map(({ health }) => Object.keys(health.report().problems))).toEqual([
    ['sharedKnowledge'],
    [],
  ]);
  await redis.restart();
  await expect.poll(() => fresh.health.report().problems).toEqual({});
  expect(fresh.sources()).toHaveLength(1);
});

it('explains a DATA_DIR that cannot be written', async () => {
  const dataDir = join(tempFolder({ file: '' }), 'file', 'data');
  const { code, stderr } = await runCli(['start'], { dataDir }, { env: { RAILWAY_REPLICA_ID: '1' } });
  expect([code, stderr]).toEqual([
    1,
    expect.stringMatching(/DATA_DIR.*cannot be written.*RAILWAY_RUN_UID=0/s),
  ]);
});
