import { existsSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { DAY, HOUR, MINUTE } from '../../src/platform/time.js';
import { updateSchema } from '../../src/telegram/update.js';
import { BOT } from '../fakes/telegram.js';
import { openAssistant, REFUND, RESET, RESET_AGAIN, UNKNOWN } from '../rigs/assistant.js';
import { ADMIN, openBot, SUPPORT } from '../rigs/bot.js';
import { moveClock } from '../rigs/clock.js';
import { filesHolding } from '../rigs/files.js';

it('keeps each thing for as long as docs/storage.md says, and no longer', { tags: 'slow' }, async () => {
  const { say, press, members, telegram, settle, assistant, redis, base } = await openBot({
    supportChatId: SUPPORT,
  });
  const { dataDir } = assistant.settings;
  members.say(ADMIN, 'hello', { chat: SUPPORT });
  await press(1, await say(1, RESET), '👍');
  await say(2, RESET_AGAIN);
  await press(3, await say(3, UNKNOWN), 'human');
  const ticket = telegram.sent.find(({ chat }) => chat.id === SUPPORT)!;
  await say(ADMIN, 'They do not.', { chat: SUPPORT, replyTo: ticket });
  await settle();
  await assistant.teach('Is there a discount?', 'No.', 'admin');
  await assistant.unlink(REFUND, RESET);
  await assistant.services.notices.raise({ key: 'a', text: 'budgetSpent' });
  await assistant.updateInbox(BOT.id, updateSchema).store([{ update_id: 1 }]);
  await assistant.updateInbox(5, updateSchema).store([{ update_id: 1 }]);
  writeFileSync(`${assistant.services.state.path}.damaged`, '');
  await assistant.close();

  // Redis has a clock of its own, so its keys are held to their expiry.
  const lives = new Map<string, number>();
  for (const key of await redis.keys()) {
    const kind = key.replace(/^askonce:(bot:\d+:)?/, '').split(':')[0]!;
    lives.set(kind, Math.round((await redis.call<number>('PTTL', key)) / (30 * MINUTE)) * 30 * MINUTE);
  }
  expect(Object.fromEntries(lives)).toMatchObject({
    conversation: 30 * MINUTE,
    answer: 7 * DAY,
    message: 7 * DAY,
    'ticket-state': 30 * DAY,
    'ticket-message': 30 * DAY,
    relayed: 7 * DAY,
    'answered-question': 7 * DAY,
    reply: 30 * DAY,
    'recent-matches': 7 * DAY,
    '{questions}': 90 * DAY,
    match: 90 * DAY,
    generation: 90 * DAY,
    relevancy: 90 * DAY,
    embedding: 30 * DAY,
    transform: 7 * DAY,
    response: DAY,
    retrieval: DAY,
  });

  let elapsed = 0;
  /** What is still stored after a start at that age. */
  async function storedAt(age: number) {
    moveClock(age - elapsed);
    elapsed = age;
    const started = await openAssistant({ ...base, dataDir });
    const { services } = started;
    const { state } = services;
    await services.forgetOldData();
    await services.disk.flush();
    const kinds = (db: Pick<typeof state, 'all'> | undefined, sql: string) =>
      db?.all<{ kind: string }>(sql).map(({ kind }) => kind) ?? [];
    const inRedis = async (command: string, key: string) =>
      (await redis.call<number>(command, `askonce:bot:${BOT.id}:${key}`)) > 0 ? [key] : [];
    const stored = [
      ...kinds(state, `SELECT substr(key, 1, instr(key, ':') - 1) AS kind FROM notes`),
      ...kinds(
        state,
        `SELECT iif(body IS NULL, 'update id', iif(bot = 5, 'earlier bot', 'unanswered')) AS kind FROM inbox`,
      ),
      ...kinds(state, `SELECT 'notice' AS kind FROM notices`),
      ...kinds(services.knowledge.corpus.db, 'SELECT kind FROM records WHERE value IS NOT NULL'),
      ...(services.disk.read((db) => kinds(db, 'SELECT stage AS kind FROM entries')) ?? []),
      ...(await inRedis('LLEN', 'recent-matches')),
      ...(await inRedis('HLEN', '{questions}:index')),
      ...(existsSync(`${state.path}.damaged`) ? ['damaged file'] : []),
    ];
    await started.close();
    return new Set(stored);
  }

  const retention: [number, string[]][] = [
    [30 * MINUTE, ['conversation']],
    [DAY, ['response', 'retrieval']],
    [2 * DAY, ['update id', 'earlier bot', 'ticket-replies', 'ticket-step']],
    [
      7 * DAY,
      [
        'answer',
        'message',
        'relayed',
        'answered-question',
        'reply-audience',
        'voted',
        'recent-matches',
        'transform',
        'damaged file',
      ],
    ],
    [30 * DAY, ['ticket-state', 'ticket-message', 'reply', 'embedding']],
    [
      90 * DAY,
      ['vote', 'gap', 'ticket', 'notice', 'match', '{questions}:index', 'generation', 'relevancy', 'rerank'],
    ],
  ];
  for (const [age, kinds] of retention) {
    const before = await storedAt(age - 10 * MINUTE);
    const after = await storedAt(age + 10 * MINUTE);
    expect([...before].filter((kind) => !after.has(kind)).sort()).toEqual(kinds.sort());
  }
  expect([...(await storedAt(3650 * DAY + HOUR))]).toEqual(
    expect.arrayContaining(['curated', 'unlink', 'unanswered']),
  );
  expect(['zebras', RESET_AGAIN].flatMap((text) => filesHolding(dataDir, text))).toEqual([]);
});

it('does not read a note past its time, even before it is deleted', async () => {
  const assistant = await openAssistant();
  await assistant.ask(REFUND, { chat: 'a' });
  expect(await assistant.exchange('a', {})).toMatchObject([{ question: REFUND }]);
  moveClock(31 * MINUTE);
  expect(await assistant.exchange('a', {})).toEqual([]);
});
