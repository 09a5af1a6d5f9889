import { Telegraf } from 'telegraf';
import { describe, expect, it } from 'vitest';
import type { Settings } from '../../../src/platform/settings.js';
import { createMiddleware } from '../../../src/telegram/middleware.js';
import { TOKEN } from '../../fakes/telegram.js';
import { openAssistant, openWorld, REFUND, type TestAssistant } from '../../rigs/assistant.js';
import { ADMIN, GROUP, openTelegram, startBot } from '../../rigs/bot.js';
import { apiClient, spawnCli } from '../../rigs/cli.js';
import { runCommand } from '../../rigs/command.js';
import { API_TOKEN } from '../../rigs/environment.js';
import { serveHttp } from '../../rigs/http.js';
import { freePort } from '../../rigs/ports.js';
import { closing, tempFolder } from '../../rigs/scope.js';
import { RECORDS_KEY } from './shared-store.js';

const STRANGER = 66;
const PAGE = '5 business days';
const WAITS = 'has never read the shared access lists and spaces';

/** A bot that an admin has closed, whose Redis is down and whose only replica has stopped. */
async function outageOfClosedBot(options: Partial<Settings> = {}) {
  const chat = await openTelegram();
  const world = await openWorld({ ...chat.settings, knowledgeStore: 'redis', ...options });
  await world.assistant.access.setClosed(true);
  await world.assistant.close();
  await world.redis.call('SAVE');
  await world.redis.kill();
  return { ...chat, ...world };
}

const problemsOf = ({ health }: TestAssistant) => health.report().problems;

describe('a new replica that starts while Redis is down', () => {
  it("does not quote a closed bot's pages to a stranger, and answers the admin later", async () => {
    const { redis, base, docs, telegram, members, replyTo, sentTo } = await outageOfClosedBot();
    const port = await freePort();
    const settings = { ...base, port, apiToken: API_TOKEN, docsPath: docs, dataDir: tempFolder() };
    members.say(STRANGER, REFUND);
    const question = members.say(ADMIN, REFUND);
    const service = spawnCli(['start'], settings);
    await expect.poll(() => service.output.stdout).toMatch(new RegExp(`${WAITS}|Serving Telegram`));
    await expect.poll(() => telegram.called('getMe')).not.toEqual([]);
    await expect
      .poll(async () => (await apiClient(port).json('/health')).problems)
      .toEqual({ sharedKnowledge: expect.stringContaining(WAITS), telegram: expect.any(String) });
    expect(telegram.called('getUpdates')).toEqual([]);

    await redis.restart();
    expect((await replyTo(question)).text).toContain(PAGE);
    await service.stop('SIGTERM');
    expect(sentTo(STRANGER)).toEqual([]);
    expect(service.output.stdout).not.toContain('Anyone on Telegram can ask');
  });

  it('leaves the webhook alone and has Telegram send an update again', { tags: 'slow' }, async () => {
    const { redis, another, telegram, members, replyTo } = await outageOfClosedBot();
    const bot = startBot(await another({ webhookUrl: 'https://bot.example.com' }));
    const question = members.say(ADMIN, REFUND);
    const updates = telegram.pending.splice(0) as never;
    await expect(bot.receive(updates)).rejects.toThrow();
    expect(telegram.called('setWebhook')).toEqual([]);
    await redis.restart();
    await expect.poll(() => telegram.called('setWebhook')).toHaveLength(1);
    await bot.receive(updates);
    expect((await replyTo(question)).text).toContain(PAGE);
  });

  it.each(['goes on', 'restarts'])('keeps questions for later in a host bot that %s', async (course) => {
    const { redis, another, telegram, members, replyTo, sentTo } = await outageOfClosedBot();
    const passedOn: string[] = [];
    const mount = (assistant: TestAssistant) => {
      const host = new Telegraf(TOKEN, { telegram: { apiRoot: telegram.url } })
        .use(createMiddleware(assistant, new AbortController().signal))
        .use(({ text, from }) => void passedOn.push(`${from!.id} ${text}`));
      return async () => {
        for (const update of telegram.pending.splice(0)) await host.handleUpdate(update as never);
      };
    };
    let replica = await another();
    members.say(STRANGER, REFUND);
    const question = members.say(ADMIN, REFUND);
    members.say(ADMIN, '/order roses');
    await mount(replica)();
    expect([telegram.sent, passedOn]).toEqual([[], [`${ADMIN} /order roses`]]);

    if (course === 'restarts') await replica.close();
    await redis.restart();
    if (course === 'restarts') {
      replica = await openAssistant(replica.settings);
      members.say(1, 'Good morning, all.', { chat: GROUP });
      await mount(replica)();
    }
    expect((await replyTo(question)).text).toContain(PAGE);
    await replica.close();
    expect([sentTo(STRANGER).length, sentTo(ADMIN).length]).toEqual([0, 1]);
    expect(passedOn.slice(1)).toEqual([
      course === 'restarts' ? '1 Good morning, all.' : `${STRANGER} ${REFUND}`,
    ]);
  });

  it('stores what spaces.yaml says only once it has read what the admins chose', async () => {
    const docs = tempFolder({ 'safe.md': 'The safe opens with the otter code.' });
    const configDir = tempFolder({ 'spaces.yaml': `staff: { sources: [${docs}] }` });
    const { redis, base, assistant } = await openWorld({ knowledgeStore: 'redis' });
    await assistant.spaces.create('staff');
    await assistant.spaces.describe('staff', { about: 'For the staff.' });
    await assistant.close();
    await redis.call('SAVE');
    await redis.kill();
    const replica = await openAssistant({ ...base, configDir });
    await redis.restart();
    await replica.ready();
    await replica.ingest([docs]);
    const { spaces } = await openAssistant(base);
    expect([spaces.get('staff').about, spaces.ofSource(docs)]).toEqual(['For the staff.', ['staff']]);
  });

  it('gives programs nothing, and says why', async () => {
    const { redis, another } = await outageOfClosedBot({ apiToken: API_TOKEN });
    const [replica, port] = [await another(), await freePort()];
    closing(await serveHttp(replica, { port }));
    const { call, json } = apiClient(port);
    for (const path of ['/query', '/search', '/mcp']) {
      const response = await call(path, { query: REFUND });
      expect([response.status, await response.text()]).toEqual([503, expect.stringContaining(WAITS)]);
    }
    await expect(replica.answer(REFUND)).rejects.toThrow(WAITS);
    await expect(replica.search(REFUND)).rejects.toThrow(WAITS);
    const { stdout } = await runCommand(['doctor'], replica.settings);
    expect(stdout).toMatch(new RegExp(`fail Shared knowledge: .*${WAITS}.*Redis is down`));

    await redis.restart();
    await expect.poll(async () => (await json('/query', { query: REFUND })).text).toContain(PAGE);
  });
});

describe('with Redis down, it serves', () => {
  it('from a DATA_DIR that holds the lists, and keeps to them', async () => {
    const { assistant, members, say, sentTo } = await outageOfClosedBot();
    const bot = startBot(await openAssistant(assistant.settings));
    members.say(STRANGER, REFUND);
    expect((await say(ADMIN, REFUND)).text).toContain(PAGE);
    await bot.close();
    expect(sentTo(STRANGER)).toEqual([]);
  });

  it('from a DATA_DIR that has read that there are no lists', async () => {
    const { assistant, redis } = await openWorld({ knowledgeStore: 'redis' });
    await assistant.close();
    await redis.kill();
    expect((await (await openAssistant(assistant.settings)).ask(REFUND)).text).toContain(PAGE);
  });

  it('from an empty DATA_DIR where Redis is only a cache', async () => {
    const { another, say } = await outageOfClosedBot({ knowledgeStore: 'local' });
    startBot(await another());
    expect((await say(STRANGER, REFUND)).text).toContain(PAGE);
  });
});

it('waits where Redis has lost the lists and kept the documents, until a replica restores them', async () => {
  const { redis, base, assistant } = await outageOfClosedBot();
  await redis.restart();
  await redis.call('DEL', RECORDS_KEY);
  const fresh = await openAssistant(base);
  expect(problemsOf(fresh).sharedKnowledge).toContain('Redis has lost them');
  expect(fresh.sources()).toEqual([]);
  await openAssistant(assistant.settings);
  await expect.poll(() => problemsOf(fresh)).toEqual({});
  expect(fresh.access.isClosed()).toBe(true);
});
