import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Settings } from '../../src/platform/settings.js';
import { DAY, MINUTE, SECOND } from '../../src/platform/time.js';
import { FakeGemini } from '../../test/fakes/gemini.js';
import { Members } from '../../test/fakes/telegram-members.js';
import { FakeTelegram, TOKEN } from '../../test/fakes/telegram.js';
import { freePort } from '../../test/rigs/ports.js';
import { commandCounts } from '../../test/rigs/redis-counts.js';
import { RedisServer } from '../../test/rigs/redis-server.js';
import { printTable } from './report.js';
import { linesOf, Rig } from './rig.js';

/** Long enough for the slowest poll, the vector index's, to come round once. */
const IDLE_MS = 5 * MINUTE;
const SETTLE_MS = 3 * SECOND;
const QUESTIONS = 10;

/** The Redis commands of one replica on the Railway recipe, as a hosted plan would bill them. */
export async function commandsBench(dataFolder: string): Promise<void> {
  const redis8 = process.env.TEST_REDIS8_SERVER;
  if (!redis8) console.log('TEST_REDIS8_SERVER is not set, so the vector index is left out.');
  const rows = await Promise.all([
    measure(dataFolder, 'the Railway recipe, with a budget', {}),
    ...(redis8 ? [measure(dataFolder, 'and VECTOR_INDEX=redis', { vectorIndex: 'redis' }, redis8)] : []),
  ]);
  printTable([['One replica', 'Idle, a day', 'A new question', 'A cached one'], ...rows]);
}

function measure(dataFolder: string, name: string, more: Partial<Settings>, command?: string) {
  return Rig.run(async (rig) => {
    const redis = rig.own(await RedisServer.start([], command));
    const gemini = rig.own(await new FakeGemini().listen());
    const telegram = rig.own(await new FakeTelegram().listen());
    const port = await freePort();
    await rig.service({
      port,
      redisUrl: redis.url,
      geminiApiKey: 'bench',
      geminiBaseUrl: gemini.url,
      telegramBotToken: TOKEN,
      telegramApiRoot: telegram.url,
      webhookUrl: `http://127.0.0.1:${port}`,
      knowledgeStore: 'redis',
      dailyBudgetUsd: 5,
      docsPath: join(dataFolder, 'xquad-en/docs'),
      ...more,
    });
    const sentDuring = async (work: () => Promise<unknown>) => {
      await redis.call('CONFIG', 'RESETSTAT');
      await work();
      return Object.values(await commandCounts(redis)).reduce((sum, count) => sum + count, 0);
    };
    // The start's embedding and sharing have ended when a while passes with no command.
    for (let tries = 0; (await sentDuring(() => sleep(3 * SETTLE_MS))) > 0 && tries < 10; tries++);

    const members = new Members(telegram);
    const questions = linesOf(dataFolder, 'xquad-en')
      .filter((_, at) => at % 50 === 0)
      .slice(0, QUESTIONS);
    let member = 0;
    const askAll = async () => {
      for (const { question } of questions) {
        members.say(++member, question);
        while (telegram.sent.length < member) await sleep(20);
        // One at a time and far apart, so that no question shares the cost of another's bookkeeping.
        await sleep(SETTLE_MS);
      }
    };
    const idle = await sentDuring(() => sleep(IDLE_MS));
    const [fresh, cached] = [await sentDuring(askAll), await sentDuring(askAll)];
    return [name, (idle * DAY) / IDLE_MS, Math.round(fresh / QUESTIONS), Math.round(cached / QUESTIONS)];
  });
}
