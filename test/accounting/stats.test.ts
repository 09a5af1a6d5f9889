import { expect, it } from 'vitest';
import { openAssistant, openWorld, REFUND, RESET, RESET_AGAIN } from '../rigs/assistant.js';

it('counts what was spent as the server billed it, and what each hit saved', async () => {
  const { assistant, gemini } = await openWorld();
  await assistant.resetStats();
  for (const question of [REFUND, REFUND, REFUND, 'hello']) await assistant.ask(question);
  const billed = (kind: 'input' | 'output') =>
    gemini.calls.reduce((sum, { task, tokens }) => sum + (task === 'embed' ? 0 : tokens![kind]), 0);
  const stats = await assistant.stats();
  const spent = billed('input') + billed('output');
  expect(stats).toMatchObject({
    questions: 3,
    hitRate: 2 / 3,
    tokens: { spent, saved: 2 * spent },
    stages: { response: { hits: 2, misses: 1 } },
  });
  expect(stats.dollars!.saved).toBeCloseTo((2 * (billed('input') * 0.3 + billed('output') * 2.5)) / 1e6, 9);
  expect(stats.hours).toMatchObject([{ questions: 3, hits: 2 }]);
});

it('keeps its counts through a restart with no Redis', async () => {
  const { assistant, base } = await openWorld({ redisEnabled: false });
  for (const question of [RESET, RESET, RESET_AGAIN]) await assistant.ask(question);
  await assistant.close();
  const again = await openAssistant({ ...base, dataDir: assistant.settings.dataDir });
  expect(await again.stats()).toMatchObject({
    questions: 3,
    hits: { exact: 1, paraphrase: 1, evidence: 0 },
    redis: 'off',
  });
});

it('adds up across replicas, through an outage that empties Redis, and resets everywhere', async () => {
  const { assistant, another, redis } = await openWorld();
  const other = await another();
  await Promise.all([assistant.ask(REFUND), other.ask(RESET)]);
  await redis.kill();
  await other.ask(RESET);
  await redis.restart();
  for (const replica of [assistant, other]) {
    await expect.poll(async () => (await replica.stats()).questions).toBe(3);
  }
  const { today } = (await assistant.stats()).dollars!;
  await assistant.resetStats();
  expect(await assistant.stats()).toMatchObject({
    questions: 0,
    dollars: { spent: 0, today: expect.closeTo(today, 4) },
  });
  await expect.poll(async () => (await other.stats()).questions).toBe(0);
});

it('holds a replica to the budget that another has spent, a new one too', { tags: 'slow' }, async () => {
  const { assistant, another } = await openWorld({ dailyBudgetUsd: 1 });
  const running = await another();
  assistant.services.counters.add('day.usd', 1);
  await expect.poll(() => running.services.counters.spentToday()).toBeGreaterThan(1);
  for (const replica of [running, await another()]) {
    expect((await replica.answer(REFUND)).failure).toBe('budget');
  }
});
