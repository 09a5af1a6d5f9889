import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { join } from 'node:path';
import Database from 'libsql';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { TRANSCRIPTS } from '../../src/ingest/ocr/ocr.js';
import { DAY } from '../../src/platform/time.js';
import { defineKind, NOTE, RECORD } from '../../src/state/kind.js';
import { Records } from '../../src/state/records.js';
import { ANSWERS } from '../../src/telegram/handlers/answer-notes.js';
import { relay } from '../fakes/proxy.js';
import {
  DOCS,
  GROUPS,
  openAssistant,
  openWorld,
  REFUND,
  RESET,
  RESET_AGAIN,
  type TestAssistant,
} from '../rigs/assistant.js';
import { ADMIN, GROUP, openBot, SUPPORT } from '../rigs/bot.js';
import { runCli } from '../rigs/cli.js';
import { runCommand } from '../rigs/command.js';
import { filesHolding } from '../rigs/files.js';
import type { RedisServer } from '../rigs/redis-server.js';
import { closing, tempFolder, writeFiles } from '../rigs/scope.js';

/** The keyword index may store a word without its first letter. */
const MARKER = 'qxvault';
const FILES = { ...DOCS, 'staff.md': `# Staff\n\nThe office safe opens with the word z${MARKER}.\n` };
const SAFE = 'Which word opens the office safe?';
const PRIVATE = `How long does a refund take for z${MARKER}?`;
const RESTATED = `How long will a refund take for z${MARKER} then?`;
const SLOW = { tags: 'slow', timeout: 120_000 };
const EVENTUALLY = { timeout: 30_000, interval: 250 };

async function redisHolds(redis: RedisServer): Promise<boolean> {
  await redis.call('CONFIG', 'SET', 'rdbcompression', 'no');
  await redis.call('SAVE');
  return filesHolding(redis.dir, MARKER).length > 0;
}

const filesOf = ({ settings }: TestAssistant) => filesHolding(settings.dataDir, MARKER);
const exported = async (assistant: TestAssistant) => (await assistant.exportData()).json;
const logged = async ({ inbox }: TestAssistant) =>
  (await inbox.questions({ days: 2, order: 'recent', limit: 100 })).map(({ question }) => question);

/** A way to Redis that can be cut. */
async function lineTo(redis: RedisServer) {
  const sockets = new Set<Socket>();
  let isCut = false;
  const server = createServer((socket) => {
    if (isCut) return void socket.destroy();
    sockets.add(socket);
    relay(socket, redis.port);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const cut = (now = true) => ((isCut = now), sockets.forEach((socket) => socket.destroy()));
  const url = `redis://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return closing({ url, cut, mend: () => cut(false), close: () => (cut(), server.close()) });
}

/** A bot with a support chat, and a running, a stopped and a cut-off replica that have each answered the question. */
async function openFleet(question: string, files = DOCS) {
  const world = await openBot(
    { knowledgeStore: 'redis', supportChatId: SUPPORT, redisTimeoutMs: 3000 },
    { files, groups: [...GROUPS, [PRIVATE, 'private'], [RESTATED, 'private']] },
    (telegram) => telegram.chats.set(SUPPORT, { id: SUPPORT, type: 'supergroup' }),
  );
  const line = await lineTo(world.redis);
  const replica = (more = {}) => openAssistant({ ...world.base, ...more });
  const [running, stopped, cutOff] = [
    await replica(),
    await replica(),
    await replica({ redisUrl: line.url }),
  ];
  for (const [at, one] of [running, stopped, cutOff].entries()) {
    await one.ask(question, { chat: `chat ${at}` });
  }
  await running.ask(RESET);

  async function erase(...args: string[]) {
    for (const one of [world.assistant, running, stopped, cutOff]) {
      expect(await exported(one)).toContain(MARKER);
    }
    await stopped.close();
    line.cut();
    expect(await redisHolds(world.redis)).toBe(true);
    for (const one of [world.assistant, running, stopped, cutOff]) expect(filesOf(one)).not.toEqual([]);
    // A process of its own, which has not loaded Telegram's kinds.
    const result = await runCli(['erase', ...args], {
      ...world.base,
      dataDir: world.assistant.settings.dataDir,
    });
    expect(result).toMatchObject({ code: 0, stderr: '' });
    expect([filesOf(world.assistant), await redisHolds(world.redis)]).toEqual([[], false]);
    await expect.poll(() => filesOf(running), EVENTUALLY).toEqual([]);

    await cutOff.ask(question, { chat: 'while cut off' });
    await cutOff.services.store.flush();
    line.mend();
    await expect.poll(() => filesOf(cutOff), EVENTUALLY).toEqual([]);
    const restarted = await replica({ dataDir: stopped.settings.dataDir });
    for (const one of [restarted, cutOff, running, world.assistant, await replica()]) {
      expect(await exported(one)).not.toContain(MARKER);
      expect(await logged(one)).toContain(RESET);
      await expect.poll(() => filesOf(one), EVENTUALLY).toEqual([]);
    }
    expect(await redisHolds(world.redis)).toBe(false);
    return result.stdout;
  }
  return { ...world, erase };
}

describe('on every replica, in Redis and in a new backup', () => {
  it('leaves nothing of a question', SLOW, async () => {
    const { assistant, say, press, replyTo, nextIn, members, erase } = await openFleet(PRIVATE);
    const answer = await say(1, `/ask Hi! ${PRIVATE}`, { chat: GROUP });
    await assistant.ask(RESTATED);
    expect(await assistant.recentMatches()).toHaveLength(1);
    await press(1, answer, '👎');
    await press(1, await replyTo(answer), 'human');
    const ticket = await nextIn(SUPPORT, MARKER);
    const receipt = await replyTo(members.say(ADMIN, 'It takes a week.', { chat: SUPPORT, replyTo: ticket }));
    await press(ADMIN, receipt, 'Keep');
    await assistant.services.gaps.record({ text: PRIVATE, hash: 'h' }, [], 'not-found');
    await assistant.unlink(REFUND, PRIVATE);

    const printed = await erase('--question', PRIVATE.toUpperCase(), '--question', RESTATED);
    for (const part of [
      'entries of the question log',
      '1 gap',
      '1 vote',
      '1 taught answer',
      'It takes a week.',
    ]) {
      expect(printed).toContain(part);
    }
    expect(printed).toMatch(
      /1 open ticket[^]*cannot reach messages that were sent in Telegram, older backups/,
    );
  });

  it('leaves nothing of a removed page, and keeps a ticket open without its answer', SLOW, async () => {
    const { assistant, say, press, nextIn, docs, gemini, erase } = await openFleet(SAFE, FILES);
    const answer = await say(1, `/ask ${SAFE}`, { chat: GROUP });
    gemini.script = ({ task }) => (task === 'follow-up' ? '{"question": "", "intent": "human"}' : undefined);
    const offer = await say(1, 'haluan ihmisen', { chat: GROUP, replyTo: answer });
    gemini.script = undefined;
    await press(1, offer, 'human');
    const post = await nextIn(SUPPORT, MARKER);
    rmSync(join(docs, 'staff.md'));
    await assistant.ingest([docs]);

    expect(await erase('--page', join(docs, 'staff.md'))).toContain('a part of 1 ticket');
    await say(ADMIN, 'Ask the porter.', { chat: SUPPORT, replyTo: post });
    expect((await nextIn(GROUP, 'Ask the porter.')).chat.id).toBe(GROUP);
  });
});

it('finds a page in conversations without a question log, and in older answers by the log', async () => {
  for (const questionLog of [false, true]) {
    const assistant = await openAssistant({ questionLog });
    await assistant.upload('staff.md', Buffer.from(FILES['staff.md']));
    const { text } = await assistant.ask(SAFE, { chat: 'one' });
    const older = { place: { chat: 1 }, askers: [], question: { text: SAFE, hash: '' }, answer: text };
    if (questionLog) await assistant.notes(ANSWERS).set('older', { ...older, kind: 'generated' });
    await assistant.remove('staff.md');
    expect((await assistant.erase({ pages: ['uploads/staff.md'] })).removed).toMatchObject({
      conversation: 1,
    });
    await assistant.close();
    expect(filesOf(assistant)).toEqual([]);
  }
});

it('covers kinds that it has never heard of, also where they keep only the start', async () => {
  const declared = {
    name: '',
    key: 'pin',
    schema: z.object({ pinned: z.array(z.string()) }),
    retention: DAY,
  };
  const { assistant, redis } = await openWorld({ redisTimeoutMs: 3000 });
  const long = `${PRIVATE}\n${'        at line one\n'.repeat(200)}`;
  const value = { pinned: [long.slice(0, 500)] };
  await assistant.notes(defineKind({ ...NOTE, ...declared, scope: 'bot' })).set('a', value);
  const kind = defineKind({ ...RECORD, ...declared, backup: false });
  await new Records(assistant.services.knowledge.corpus.db, kind).set('a', value);
  expect((await assistant.erase({ questions: [long] })).removed).toEqual({ pin: 2 });
  expect([filesOf(assistant), await redisHolds(redis)]).toEqual([[], false]);
});

it('takes no label, title or name for a question, and lists what it left', async () => {
  const assistant = await openAssistant();
  await assistant.ingest([tempFolder(DOCS)]);
  await assistant.access.addAdmin({ id: 8, name: 'Ada King' });
  await assistant.teach('Is there an app?', 'Yes.', 'admin');
  for (const question of [REFUND, PRIVATE]) await assistant.ask(question);
  const questions = ['question', 'admin', 'Refunds', 'Ada King', 'extracted', `z${MARKER}`];
  const { removed, similar } = await assistant.erase({ questions, pages: ['none', 'docs/billing.md'] });
  expect([removed, similar]).toEqual([{}, [PRIVATE, 'billing.md']]);
  expect([await logged(assistant), assistant.access.adminIds()]).toEqual([[PRIVATE, REFUND], [8]]);
});

it(
  'keeps what is asked or taught again afterwards, and lets no older backup bring it back',
  SLOW,
  async () => {
    const { assistant, another } = await openWorld({ knowledgeStore: 'redis', redisTimeoutMs: 3000 });
    await assistant.ask(PRIVATE);
    await assistant.teach(PRIVATE, 'A week.', '7');
    const backup = await exported(assistant);
    const stopped = await another();
    await stopped.close();
    await assistant.erase({ questions: [PRIVATE] });
    await assistant.importData(backup);
    expect(await exported(assistant)).not.toContain(MARKER);

    await assistant.teach(PRIVATE, 'Two weeks.', '7');
    await assistant.ask(PRIVATE);
    await exported(assistant);
    for (const late of [await another({ dataDir: stopped.settings.dataDir }), await another(), assistant]) {
      await exported(late);
      expect([late.curatedAnswers()[0]?.answer, await logged(late)]).toEqual(['Two weeks.', [PRIVATE]]);
    }
  },
);

it('erases its own files while Redis is down, says so, and makes up for the rest', SLOW, async () => {
  const { assistant: other, redis, base } = await openWorld({ redisTimeoutMs: 3000 });
  const line = await lineTo(redis);
  const own = await openAssistant({ ...base, redisUrl: line.url });
  for (const one of [other, own]) await one.ask(PRIVATE, { chat: 'one' });
  for (const one of [other, own]) await exported(one);
  await own.close();
  line.cut();
  const settings = { ...base, redisUrl: line.url, dataDir: own.settings.dataDir };
  const { code, stdout, stderr } = await runCommand(['erase', '--question', PRIVATE], settings);
  expect([code, filesOf(own), await redisHolds(redis)]).toEqual([1, [], true]);
  expect(stderr).toContain('Redis and the other replicas were not reached');
  expect(stdout).not.toContain('Other replicas');
  line.mend();
  await runCommand(['sources'], settings);
  await expect.poll(async () => [filesOf(other), await redisHolds(redis)], EVENTUALLY).toEqual([[], false]);
});

it('says that a page is still in its source, by whichever name, and refuses to erase nothing', async () => {
  const assistant = await openAssistant();
  const docs = tempFolder(FILES);
  await assistant.ingest([docs], { baseUrl: 'https://docs.example.com/' });
  const { url } = (await assistant.ask(SAFE)).sources[0]!;
  await assistant.close();
  const run = (...args: string[]) => runCommand(['erase', ...args], { dataDir: assistant.settings.dataDir });
  for (const page of [url!, './staff.md']) {
    expect(await run('--page', page)).toMatchObject({
      code: 1,
      stdout: expect.stringContaining(
        page === url ? '1 entry of the question log' : 'Nothing outside the cache',
      ),
      stderr: expect.stringContaining(`staff.md is still in ${docs}`),
    });
  }
  for (const args of [[], ['--question', ' ']]) expect((await run(...args)).code).toBe(2);
});

it('deletes what OCR read from a page that is gone, and keeps the rest', async () => {
  const assistant = await openAssistant();
  const chunks = [{ heading: 'Gate', text: 'It opens at nine.' }];
  await assistant.services.ingestor.addUploads([{ path: 'gate.pdf', content: { title: 'gate', chunks } }]);
  const transcripts = new Records(assistant.services.knowledge.corpus.db, TRANSCRIPTS);
  await transcripts.set('kept', '# Gate\n\nIt opens at nine.');
  await transcripts.set('gone', `# Gate\n\nIt opens with z${MARKER}.`);
  await assistant.erase({ pages: ['safe.pdf'] });
  expect([[...transcripts.list().keys()], filesOf(assistant)]).toEqual([['kept'], []]);
});

it('takes along the log entry of a paraphrase that got its answer, but not the other way round', async () => {
  const { assistant } = await openWorld({ redisTimeoutMs: 3000 });
  for (const question of [RESET, RESET_AGAIN]) await assistant.ask(question);
  await assistant.erase({ questions: [RESET_AGAIN] });
  expect(await logged(assistant)).toEqual([RESET]);
  for (const question of [RESET, RESET_AGAIN]) await assistant.ask(question);
  await assistant.erase({ questions: [RESET] });
  expect(await logged(assistant)).toEqual([]);
});

it('finds a long answer that is partly sent', async () => {
  const { assistant, members, telegram } = await openBot({ redisTimeoutMs: 3000 });
  await assistant.teach(REFUND, 'It takes a week, or longer. '.repeat(200), '7');
  let release: (() => void) | undefined;
  telegram.fault = (method) =>
    method === 'sendMessage' && telegram.sent.length === 1
      ? new Promise((resolve) => (release = resolve))
      : undefined;
  members.say(1, REFUND);
  await expect.poll(() => release).toBeDefined();
  const { removed } = await assistant.erase({ questions: [REFUND] }).finally(release);
  expect(removed).toMatchObject({ delivery: 1 });
});

it('leaves no deleted text in the free pages of the files, nor in a file that was set aside', async () => {
  const before = await openAssistant();
  await before.close();
  const { dataDir } = before.settings;
  for (const name of ['state.db', 'knowledge.db']) {
    const db = new Database(join(dataDir, name));
    db.exec(`CREATE TABLE gone AS SELECT printf('%.90000c', 'x') || '${MARKER}' AS text; DROP TABLE gone`);
    db.close();
  }
  writeFiles(dataDir, { 'state.db.damaged': MARKER });
  const assistant = await openAssistant({ dataDir });
  expect(filesOf(assistant)).toHaveLength(3);
  await assistant.erase({ pages: ['staff.md'] });
  expect(filesOf(assistant)).toEqual([]);
});

it('reaches what a replica stored while cut off, though it restarts before Redis is back', SLOW, async () => {
  const { assistant, redis, base } = await openWorld({ redisTimeoutMs: 3000 });
  const line = await lineTo(redis);
  const apart = await openAssistant({ ...base, redisUrl: line.url });
  line.cut();
  await assistant.erase({ questions: [PRIVATE] });
  // A gap alone, with no note or entry of the log to tell when it was made.
  await apart.services.gaps.record({ text: PRIVATE, hash: 'h' }, [], 'not-found');
  await expect.poll(() => apart.redisState).toBe('down');
  await apart.close();
  expect(filesOf(apart)).not.toEqual([]);
  const restarted = await openAssistant({ ...base, dataDir: apart.settings.dataDir });
  expect(await exported(restarted)).not.toContain(MARKER);
  expect([filesOf(restarted), await redisHolds(redis)]).toEqual([[], false]);
});
