import { describe, expect, it } from 'vitest';
import { today } from '../../src/platform/time.js';
import { openWorld, REFUND, RESET, RESET_AGAIN, type TestAssistant } from '../rigs/assistant.js';
import { tempFolder } from '../rigs/scope.js';

const [A, B] = [{ telegramBotToken: '1:a' }, { telegramBotToken: '2:b' }];

async function use(assistant: TestAssistant) {
  await assistant.ask(RESET, { chat: 'x' });
  await assistant.ask(RESET_AGAIN);
  assistant.services.counters.add('day.usd', 5);
  await assistant.rateLimit('user', 1).take('u');
  await assistant.stats();
  await assistant.services.redis.flush();
}

/** What this one knows of another's `use`. */
async function seenBy(assistant: TestAssistant) {
  return {
    questions: (await assistant.stats()).questions,
    dollars: Math.round(assistant.services.counters.spentToday()),
    turns: (await assistant.services.conversations.history('x', assistant.spaces.scopeOf({}))).length,
    pairs: (await assistant.recentMatches()).length,
  };
}
const ALL = { questions: 2, dollars: 5, turns: 1, pairs: 1 };
const NOTHING = { questions: 0, dollars: 0, turns: 0, pairs: 0 };

describe('two bots on one Redis', () => {
  it("share nothing of their members' words or their money, while replicas share all", async () => {
    const { assistant, another } = await openWorld(A);
    await use(assistant);
    const [replica, other] = [await another({ telegramBotToken: '1:renewed' }), await another(B)];
    expect([await seenBy(replica), await seenBy(other)]).toEqual([ALL, NOTHING]);
    expect(await Promise.all([replica, other].map((one) => one.rateLimit('user', 1).take('u')))).toEqual([
      'warn',
      'allowed',
    ]);
    expect([
      (await replica.answer(RESET_AGAIN)).matched?.text,
      (await other.answer(RESET_AGAIN)).matched,
    ]).toEqual([RESET, undefined]);

    await other.resetStats();
    await assistant.services.store.signals.poll();
    expect([(await other.stats()).questions, (await assistant.stats()).questions > 0]).toEqual([0, true]);
  });

  it('each tell their own admins', async () => {
    const { assistant, another } = await openWorld(A);
    let told = 0;
    for (const { services } of [assistant, await another(), await another(B)]) {
      await services.notices.raise({ key: 'budget', text: 'budgetSpent' });
      await services.notices.deliver(async () => ++told > 0);
    }
    expect(told).toBe(2);
  });
});

describe('a process with no token', () => {
  const tokenless = { telegramBotToken: undefined };

  it('joins the bot of its DATA_DIR, and no other', async () => {
    const { assistant, another } = await openWorld(A);
    await use(assistant);
    expect(await seenBy(await another({ ...tokenless, dataDir: assistant.settings.dataDir }))).toEqual(ALL);
    expect(await seenBy(await another(tokenless))).toEqual(NOTHING);
    expect(await seenBy(await another({ ...tokenless, knowledgeStore: 'redis' }))).toEqual(NOTHING);
  });

  it('joins the bot whose knowledge it shares, also one that starts later', async () => {
    const { assistant: early, another } = await openWorld({ knowledgeStore: 'redis' });
    await use(await another(A));
    await expect.poll(() => seenBy(early)).toEqual(ALL);
  });

  it('joins the bot that last started on its shared knowledge', async () => {
    const { another } = await openWorld({ knowledgeStore: 'redis' });
    await another(B).then((bot) => bot.close());
    await use(await another(A));
    expect(await seenBy(await another())).toEqual(ALL);
  });

  it('keeps its words and counts from a bot, unless it serves that bot', async () => {
    const { assistant, another } = await openWorld();
    await use(assistant);
    const bot = await another(A);
    expect(await seenBy(bot)).toEqual(NOTHING);
    await assistant.serveAs(1);
    await assistant.stats();
    expect([(await bot.stats()).questions, (await (await another()).stats()).questions]).toEqual([2, 0]);
  });
});

it('gives the counts from before bots were kept apart to the first bot, and counts none twice', async () => {
  const { redis, assistant, another } = await openWorld({ dataDir: tempFolder() });
  const report = (questions: number) => JSON.stringify({ since: 0, periods: { total: { questions } } });
  await assistant.ask(REFUND);
  const install = assistant.services.state.get<{ id: string }>('SELECT id FROM install')!.id;
  await assistant.close();
  await redis.call('FLUSHALL');
  await redis.call('HSET', 'askonce:stats', 'replaced', report(10), install, report(1));
  await redis.call('HSET', `askonce:spend:${today()}`, 'replaced', '3');

  expect(await seenBy(await another(A))).toMatchObject({ questions: 11, dollars: 3 });
  expect(await seenBy(await another({ ...A, dataDir: tempFolder() }))).toMatchObject({
    questions: 11,
    dollars: 3,
  });
  expect(await seenBy(await another({ ...B, dataDir: tempFolder() }))).toEqual(NOTHING);
});
