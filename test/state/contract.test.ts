import { describe, expect, it } from 'vitest';
import { DAILY_COUNTS, SPEND, STATS } from '../../src/accounting/counters.js';
import { CURATED } from '../../src/community/curated.js';
import { QUESTION_LOG } from '../../src/community/inbox/log-entry.js';
import { RECENT_MATCHES } from '../../src/community/recent-matches.js';
import { CONVERSATIONS } from '../../src/pipeline/conversation/conversations.js';
import { DAY } from '../../src/platform/time.js';
import type { CounterKind, Kind, LogKind } from '../../src/state/kind.js';
import { Leases } from '../../src/state/lease.js';
import { Records } from '../../src/state/records.js';
import { openAssistant, type TestAssistant } from '../rigs/assistant.js';
import { moveClock } from '../rigs/clock.js';
import { RedisServer } from '../rigs/redis-server.js';
import { closing } from '../rigs/scope.js';

/** Drives one kind with small whole numbers. `read` gives their sum, so each write should be a power of two. */
interface Driver {
  kind: Kind;
  write(replica: TestAssistant, n: number): Promise<unknown>;
  read(replica: TestAssistant): Promise<number>;
}

const NUMBERS = [1, 2, 4, 8, 16, 32, 64, 128];
const sum = (numbers: number[]) => numbers.reduce((a, b) => a + b, 0);
const turns = (n: number) => [{ question: String(n), answer: '' }];

const curated = ({ services }: TestAssistant) => new Records(services.knowledge.corpus.db, CURATED);
const share = ({ services }: TestAssistant) => services.knowledge.share().catch(() => {});
const record: Driver = {
  kind: CURATED,
  async write(replica, n) {
    await curated(replica).set(`key ${n}`, { question: `${n}?`, answer: String(n), by: '', at: 1 });
    await share(replica);
  },
  async read(replica) {
    await share(replica);
    return sum([...curated(replica).list().values()].map(({ answer }) => Number(answer)));
  },
};

const note: Driver = {
  kind: CONVERSATIONS,
  async write(replica, n) {
    await replica.notes(CONVERSATIONS).set(`id ${n}`, turns(n));
    await replica.services.redis.flush();
  },
  async read(replica) {
    const found = await Promise.all(NUMBERS.map((n) => replica.notes(CONVERSATIONS).get(`id ${n}`)));
    return sum(found.map((one) => Number(one?.[0]!.question ?? 0)));
  },
};

const counter = (kind: CounterKind<unknown>, name: string): Driver => ({
  kind,
  write: ({ services: { store } }, n) => (store.counter(kind).add(name, n), store.flush()),
  async read({ services: { store } }) {
    await store.counter(kind).exchange();
    const periods = Object.entries(store.counter(kind).sums()).filter(([period]) => period !== 'total');
    return sum(periods.map(([, counts]) => counts[name] ?? 0));
  },
});

const log = <Entry>(
  kind: LogKind<Entry>,
  entry: (n: string) => Entry,
  nOf: (entry: Entry) => string,
): Driver => ({
  kind,
  write: ({ services: { store } }, n) => (store.log(kind).add(() => entry(String(n))), store.flush()),
  async read({ services: { store } }) {
    await store.log(kind).exchange();
    return sum(store.log(kind).all().map(nOf).map(Number));
  },
});

const DRIVERS = [
  record,
  note,
  counter(STATS, 'questions'),
  counter(SPEND, 'day.usd'),
  counter(DAILY_COUNTS, 'asked'),
  log(
    QUESTION_LOG,
    (id) => ({ id, at: Date.now(), hash: '', type: 'up' as const }),
    ({ id }) => id,
  ),
  log(
    RECENT_MATCHES,
    (question) => ({ question, matched: '', at: Date.now() }),
    ({ question }) => question,
  ),
];

async function replicas() {
  const redis = closing(await RedisServer.start());
  const base = {
    redisUrl: redis.url,
    redisTimeoutMs: 2000,
    knowledgeStore: 'redis',
    telegramBotToken: '1:a',
  } as const;
  const join = (more = {}) => openAssistant({ ...base, ...more });
  const [a, b] = [await join(), await join()];
  const untilRedisIs = async (state: string) => {
    for (const replica of [a, b]) await expect.poll(() => replica.redisState).toBe(state);
  };
  return { redis, join, a, b, untilRedisIs };
}

describe.each(DRIVERS)('the $kind.shape $kind.key', ({ kind, write, read }) => {
  // A note is read from Redis or from the replica that wrote it, and is never sent again.
  const catchesUp = kind.shape !== 'note';
  const isInAFile = kind.shape !== 'log' || kind.layout.table !== undefined;

  it('is the same on two replicas, and hidden from a bot with other knowledge', async () => {
    const { a, b, join } = await replicas();
    await write(a, 1);
    await write(b, 2);
    expect([await read(a), await read(b)]).toEqual([3, 3]);
    expect(await read(await join({ telegramBotToken: '2:b', knowledgeStore: 'local' }))).toBe(0);
  });

  it('loses and doubles nothing in a race', async () => {
    const { a, b } = await replicas();
    await Promise.all(NUMBERS.flatMap((n, at) => [write(at % 2 ? a : b, n), read(at % 2 ? b : a)]));
    expect([await read(a), await read(b)]).toEqual([255, 255]);
  });

  it('goes on through an outage', async () => {
    const { a, b, redis, untilRedisIs } = await replicas();
    await write(a, 1);
    await redis.call('SAVE');
    await redis.kill();
    await untilRedisIs('down');
    await write(a, 2);
    expect(await read(a)).toBe(3);
    await redis.restart();
    await untilRedisIs('up');
    expect([await read(a), await read(b)]).toEqual([3, catchesUp ? 3 : 1]);
  });

  it('outlives an emptied Redis', async () => {
    const { a, b, redis } = await replicas();
    await write(a, 1);
    await redis.call('FLUSHALL');
    expect([await read(a), await read(b)]).toEqual([1, catchesUp ? 1 : 0]);
  });

  it('outlives a restart, with Redis and without', async () => {
    const { a, join } = await replicas();
    const { dataDir } = a.settings;
    await write(a, 1);
    await a.close();
    const alone = await openAssistant({ dataDir, telegramBotToken: '1:a' });
    expect(await read(alone)).toBe(isInAFile ? 1 : 0);
    await alone.close();
    const again = await join({ dataDir });
    await write(again, 2);
    expect(await read(again)).toBe(3);
  });

  it('comes through an export exactly if it is declared to, and once', async () => {
    const { a, b } = await replicas();
    await write(a, 1);
    await write(b, 2);
    const [{ json }, restored] = [await a.exportData(), await openAssistant()];
    for (let times = 0; times < 2; times++) await restored.importData(json);
    expect(await read(restored)).toBe(kind.backup ? 3 : 0);
  });

  it('is deleted after its retention', async () => {
    const { a, redis } = await replicas();
    await write(a, 1);
    moveClock(400 * DAY);
    await a.services.forgetOldData();
    if (kind.shape === 'log') expect(await redis.keys(`*${kind.key}`)).toEqual([]);
    // With the clock put back, whatever was merely hidden would show again.
    moveClock(-400 * DAY);
    const fromFile = await openAssistant({ dataDir: a.settings.dataDir });
    expect(await read(fromFile)).toBe(kind.retention === 'forever' ? 1 : 0);
  });
});

describe('a claim', () => {
  const claim = (replica: TestAssistant, n: number) => replica.notes(CONVERSATIONS).claim('id', turns(n));

  it("shows the loser the winner's value, also once Redis is down", async () => {
    const { a, b, redis } = await replicas();
    expect(await claim(a, 1)).toEqual({ first: true, value: turns(1) });
    expect(await claim(b, 2)).toEqual({ first: false, value: turns(1) });
    expect(await b.notes(CONVERSATIONS).get('id')).toEqual(turns(1));
    await redis.kill();
    expect(await claim(b, 2)).toEqual({ first: false, value: turns(1) });
  });

  it.each(['up', 'down'])('has one winner in a race while Redis is %s', async (state) => {
    const { a, b, redis, join } = await replicas();
    const beside = await join({ dataDir: a.settings.dataDir });
    if (state === 'down') await redis.kill();
    const racers = state === 'up' ? [a, b, beside, a, b] : [a, beside, a];
    const claims = await Promise.all(racers.map(claim));
    expect(claims.filter(({ first }) => first)).toHaveLength(1);
    expect(new Set(claims.map(({ value }) => value![0]!.question)).size).toBe(1);
  });
});

it('gives a lease to one owner, who alone can end it', async () => {
  const { a, redis } = await replicas();
  const leases = new Leases(a.services.redis);
  expect(await leases.acquire('name', 'one', DAY)).toEqual({ kind: 'won' });
  await leases.release('name', 'two');
  expect(await leases.acquire('name', 'two', DAY)).toEqual({ kind: 'lost', holder: 'one' });
  await leases.release('name', 'one');
  expect(await leases.acquire('name', 'two', DAY)).toEqual({ kind: 'won' });
  await redis.kill();
  expect(await leases.acquire('name', 'one', DAY)).toEqual({ kind: 'unshared' });
});
