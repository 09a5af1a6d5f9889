import { expect, it, onTestFinished, vi } from 'vitest';
import type { Notice } from '../../src/state/notices.js';
import { openAssistant, type TestAssistant } from '../rigs/assistant.js';
import { RedisServer } from '../rigs/redis-server.js';
import { closing } from '../rigs/scope.js';

const NOTICE: Notice = { key: 'a', text: 'budgetSpent', values: { budget: 3 } };

async function delivered({ services }: TestAssistant, reached = true): Promise<string[]> {
  const keys: string[] = [];
  await services.notices.deliver(async ({ key }) => (keys.push(key), reached));
  return keys;
}

function skipMinutes(minutes: number) {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + minutes * 60_000 });
  onTestFinished(() => void vi.useRealTimers());
}

it('logs a notice, keeps it for a later process, and tells it once across restarts', async () => {
  const first = await openAssistant();
  const { dataDir } = first.settings;
  for (const notice of [NOTICE, NOTICE]) await first.services.notices.raise(notice);
  expect(first.logged.filter((line) => line.includes('daily budget of $3'))).toHaveLength(1);
  await first.close();
  for (const expected of [['a'], []]) {
    const next = await openAssistant({ dataDir });
    expect(await delivered(next)).toEqual(expected);
    await next.services.notices.raise(NOTICE);
    await next.close();
  }
});

it('is sent by one of the replicas that raise it', async () => {
  const redisUrl = closing(await RedisServer.start()).url;
  const replicas = [await openAssistant({ redisUrl }), await openAssistant({ redisUrl })];
  const round = async () => (await Promise.all(replicas.map((replica) => delivered(replica)))).flat();
  for (const { services } of replicas) await services.notices.raise(NOTICE);
  expect(await round()).toEqual(['a']);
  skipMinutes(2);
  expect(await round()).toEqual([]);
});

it('is tried again when it was cut short or reached nobody, until its life ends', async () => {
  const assistant = await openAssistant();
  const { notices } = assistant.services;
  await notices.raise(NOTICE);
  await notices.raise({ ...NOTICE, key: 'brief' }, 60_000);
  await expect(notices.deliver(() => Promise.reject(new Error('stopped')))).rejects.toThrow('stopped');
  expect((await delivered(assistant, false)).sort()).toEqual(['a', 'brief']);
  expect(await delivered(assistant)).toEqual([]);
  skipMinutes(16);
  expect(await delivered(assistant)).toEqual(['a']);
});

it('is told once even when nothing can be written', async () => {
  const assistant = await openAssistant();
  const write = vi.spyOn(assistant.services.state, 'write').mockRejectedValue(new Error('disk is full'));
  for (const expected of [['a'], []]) {
    await assistant.services.notices.raise(NOTICE);
    expect(await delivered(assistant)).toEqual(expected);
  }
  write.mockRestore();
});
