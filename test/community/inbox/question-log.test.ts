import { text } from 'node:stream/consumers';
import papa from 'papaparse';
import { expect, it, onTestFinished, vi } from 'vitest';
import { MAX_ENTRIES, QUESTION_LOG } from '../../../src/community/inbox/log-entry.js';
import { DAY, HOUR } from '../../../src/platform/time.js';
import {
  openAssistant,
  openWorld,
  REFUND,
  RESET,
  UNKNOWN,
  type TestAssistant,
} from '../../rigs/assistant.js';

const ALL = { days: 366, order: 'recent', limit: 100 } as const;
const logged = async ({ inbox }: TestAssistant) =>
  (await inbox.questions(ALL)).map(({ question }) => question);

function travel(ms: number) {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + ms, shouldAdvanceTime: true });
  onTestFinished(() => void vi.useRealTimers());
}

it('logs answers, sources and votes, with no asker, secret, trial or unasked message', async () => {
  const { assistant } = await openWorld();
  const secret = 'ghp_R2d8xQ7mLp4vT9nB1cZ6kW3yH5sJ0aFgUeXi';
  const { question } = await assistant.answer(REFUND, { asker: '7712345', chat: '-1009876' });
  await assistant.ask(REFUND);
  await assistant.ask(REFUND);
  await assistant.ask(`Why is my token ${secret} refused by zebras?`);
  await assistant.ask(RESET, { asker: false });
  await assistant.ask(UNKNOWN, { unasked: true });
  await assistant.ask('hello');
  for (const [id, up] of [
    ['7712345', true],
    ['7712345', true],
    ['8', false],
  ] as const) {
    await assistant.vote({ id: 'a', kind: 'generated', question: question! }, { id, asked: false }, up);
  }
  const votes = { up: 1, down: 1 };
  expect(await assistant.inbox.questions({ ...ALL, order: 'asked' })).toMatchObject([
    { question: REFUND, outcome: 'generated', sources: [{ path: 'billing.md' }], times: 3, votes },
    { outcome: 'not-found', times: 1, votes: { up: 0, down: 0 } },
  ]);
  expect((await assistant.exportData()).json).not.toMatch(/7712345|1009876|ghp_R2/);
  const found = (search: string) => assistant.inbox.questions({ ...ALL, order: 'asked', search });
  expect([await found('REFUND business'), await found('%'), await found('refund zebras')]).toMatchObject([
    [{ question: REFUND }],
    [],
    [],
  ]);

  const { dollars, ...figures } = await assistant.inbox.figures(7);
  const stats = await assistant.stats();
  expect(figures).toMatchObject({ questions: 4, answered: 3, reused: 2, votes });
  expect(dollars.ingest).toBeGreaterThan(0);
  expect(dollars.ingest).toBeCloseTo(stats.ingest.dollars, 9);
  expect(dollars.answers + dollars.ingest).toBeCloseTo(stats.dollars!.spent, 9);
  expect(dollars.saved).toBeCloseTo(stats.dollars!.saved, 9);
});

it(
  "is shared by a bot's replicas, outlives an emptied Redis, and is hidden from another bot",
  { tags: 'slow' },
  async () => {
    const { assistant, another, redis } = await openWorld({ telegramBotToken: '1:a' });
    await assistant.ask(REFUND);
    await assistant.services.store.flush();
    travel(3 * DAY);
    const [replica, stranger] = [await another(), await another({ telegramBotToken: '2:b' })];
    expect([await logged(replica), await logged(stranger)]).toEqual([[REFUND], []]);
    expect((await stranger.inbox.figures(7)).questions).toBe(0);

    await redis.kill();
    await replica.ask(RESET);
    await replica.services.store.flush();
    await redis.restart();
    await expect.poll(() => logged(assistant), { timeout: 5000 }).toEqual([RESET, REFUND]);
    expect(await logged(await another())).toEqual([RESET, REFUND]);
    await expect.poll(async () => (await assistant.inbox.figures(7)).questions).toBe(2);
    expect((await assistant.inbox.figures(1)).questions).toBe(1);
  },
);

it('forgets entries after RETENTION_DAYS, in Redis too, and keeps the figures', async () => {
  const { assistant } = await openWorld({ retentionDays: 2 });
  const { store, redis, state } = assistant.services;
  await assistant.ask(REFUND);
  await store.flush();
  const stored = async () => [
    state.all('SELECT 1 FROM question_log').length,
    await redis.call(['ZCARD', `${redis.botPrefix}question-log`]),
  ];
  expect(await stored()).toEqual([1, 1]);
  travel(2 * DAY + HOUR);
  await assistant.services.forgetOldData();
  expect([await stored(), (await assistant.inbox.figures(7)).questions]).toEqual([[0, 0], 1]);
});

it('survives a restart with no Redis, and is exported and imported once', async () => {
  const first = await openAssistant();
  await first.ask(UNKNOWN);
  await first.close();
  const { json } = await (await openAssistant({ dataDir: first.settings.dataDir })).exportData();
  const restored = await openAssistant();
  await restored.importData(json);
  await restored.importData(json);
  expect([await logged(restored), (await restored.inbox.figures(7)).questions]).toEqual([[UNKNOWN], 1]);
  await expect(restored.importData(json.replace('"times": 1', '"times": "x"'))).rejects.toThrow('damaged');
});

it('keeps the latest entries only', async () => {
  const { store } = (await openAssistant()).services.activity.log;
  const start = Date.now() - HOUR;
  await store.import(
    Array.from({ length: MAX_ENTRIES + 5 }, (_, n) => ({
      id: String(n),
      at: start + n,
      hash: 'h',
      type: 'up',
    })),
  );
  const kept = store.all();
  expect([kept.length, kept[0]!.id]).toEqual([MAX_ENTRIES, '5']);
});

it('does not write the part of a flood that the log would drop', async () => {
  const assistant = await openAssistant();
  const { log } = assistant.services.activity;
  const explained = await assistant.answer(UNKNOWN, { asker: false });
  for (let n = 0; n < MAX_ENTRIES + 5; n++) log.add({ ...explained.question!, hash: String(n) }, explained);
  const written = vi.spyOn(QUESTION_LOG.layout, 'columnsOf').mockReturnValue({ id: '', at: 0 });
  await log.store.flush();
  const entries = written.mock.calls.flat();
  expect([entries.length, entries[0]!.hash]).toEqual([MAX_ENTRIES, '5']);
});

it('only counts with QUESTION_LOG off', async () => {
  const assistant = await openAssistant({ questionLog: false });
  await assistant.ask(UNKNOWN);
  expect([await logged(assistant), (await assistant.inbox.figures(7)).questions]).toEqual([[], 1]);
});

it("keeps members' text as text in the CSV", async () => {
  const assistant = await openAssistant();
  const questions = [
    '=HYPERLINK("x","y")\nwhy, then?',
    '+1 zebras?',
    '@SUM(A1) zebras?',
    '-2+3 zebras?',
    'Где "зебры"?',
  ];
  for (const question of questions) await assistant.ask(question);
  const { data } = papa.parse<{ question: string }>(await text(await assistant.inbox.questionsCsv(ALL)), {
    header: true,
    skipEmptyLines: true,
  });
  const asLogged = await logged(assistant);
  expect(asLogged).toHaveLength(5);
  expect(data.map(({ question }) => question)).toEqual(
    asLogged.map((question, at) => (at === 0 ? question : `'${question}`)),
  );
});

it('reads and deletes a long log in steps, and loses no entry between them', async () => {
  const { inbox, services } = await openAssistant({ retentionDays: 30 });
  const now = Date.now();
  // Seven entries share each time, so that a step of 200 would end among them.
  const entries = Array.from({ length: 1000 }, (_, n) => ({
    id: String(n),
    at: now - DAY + Math.floor(n / 7),
    hash: `hash ${n % 300}`,
    type: 'question' as const,
    question: `Question ${n % 300}?`,
    answer: n % 2 ? 'Odd.' : 'Even.',
    sources: [],
    outcome: 'generated' as const,
    cache: 'none',
    times: 1,
  }));
  await services.activity.log.store.import(entries);
  const newestFirst = entries.map(({ id }) => id).reverse();
  const mostInOneTurn = countRowsPerTurn(services.state);

  const all = { ...ALL, limit: 1000 };
  expect((await inbox.questions(all)).map(({ id }) => id)).toEqual(newestFirst);
  expect((await inbox.questions({ ...all, search: 'odd' })).map(({ id }) => id)).toEqual(
    newestFirst.filter((id) => Number(id) % 2),
  );
  const asked = await inbox.questions({ ...all, order: 'asked' });
  expect(asked.map(({ id }) => id)).toEqual(newestFirst.slice(0, 300));
  expect(asked.map(({ times }) => times)).toEqual([...Array(100).fill(4), ...Array(200).fill(3)]);
  const { data } = papa.parse(await text(await inbox.questionsCsv(ALL)), {
    header: true,
    skipEmptyLines: true,
  });
  expect(data).toMatchObject(entries.toReversed().map(({ question, answer }) => ({ question, answer })));

  travel(30 * DAY);
  await services.forgetOldData();
  expect(services.state.get('SELECT count(*) AS left FROM question_log')).toMatchObject({ left: 0 });
  expect(mostInOneTurn()).toBeLessThan(300);
});

it('writes a burst of questions in steps, and a reader waits for the last of them', async () => {
  const assistant = await openAssistant();
  const { activity, reader, state } = assistant.services;
  const explained = await assistant.answer(REFUND, { asker: false });
  const mostInOneTurn = countRowsPerTurn(state);
  for (let n = 0; n < 500; n++) activity.log.add(reader.question(`Where is parcel ${n}?`), explained);

  void activity.log.store.flush();
  await activity.log.store.exchange();
  expect(mostInOneTurn()).toBeLessThan(100);
  expect(activity.log.store.all()).toHaveLength(500);
});

/** Gives the most rows that were read or changed in one turn of the event loop. */
function countRowsPerTurn(state: TestAssistant['services']['state']) {
  let [rows, most] = [0, 0];
  for (const method of ['get', 'all', 'run'] as const) {
    const real = state[method].bind(state);
    vi.spyOn(state, method).mockImplementation(((sql: string, ...values: string[]) => {
      const result = real(sql, ...values) as { length?: number; changes?: number } | undefined;
      if (sql.includes('question_log')) {
        most = Math.max(most, (rows += result?.length ?? result?.changes ?? 1));
      }
      return result;
    }) as never);
  }
  let ticking: NodeJS.Immediate | undefined;
  const nextTurn = () => (ticking = setImmediate(() => ((rows = 0), nextTurn())));
  nextTurn();
  onTestFinished(() => clearImmediate(ticking));
  return () => most;
}
