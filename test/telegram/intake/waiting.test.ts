import { describe, expect, it, onTestFinished } from 'vitest';
import type { Settings } from '../../../src/platform/settings.js';
import { UpdateStream } from '../../../src/telegram/intake/stream.js';
import { jpegOfSize } from '../../fakes/media.js';
import { flooded } from '../../fakes/telegram.js';
import { openWorld, REFUND, RESET } from '../../rigs/assistant.js';
import { GROUP, openTelegram, startBot } from '../../rigs/bot.js';
import { serveHttp } from '../../rigs/http.js';
import { freePort } from '../../rigs/ports.js';
import { closing } from '../../rigs/scope.js';

const STREAM = 'askonce:{updates:4242}';

/** A replica with a webhook, Redis and two places. */
async function openReplica(settings: Partial<Settings> = {}) {
  const [chat, port] = [await openTelegram(), await freePort()];
  const world = await openWorld({
    ...chat.settings,
    webhookUrl: `http://127.0.0.1:${port}`,
    rateLimitPerMinute: 0,
    maxConcurrentAnswers: 2,
    // A call that a test holds back keeps its place until it is released.
    modelTimeoutMs: 600_000,
    ...settings,
  });
  const bot = startBot(world.assistant);
  closing(await serveHttp(world.assistant, { port, bot }));
  await expect.poll(() => chat.telegram.webhook).toBeDefined();
  const stored = () => expect.poll(() => chat.telegram.pending).toEqual([]);
  const expectPrivateAnswer = async () => {
    await stored();
    expect((await chat.say(5000, RESET)).text).toContain('open Settings');
  };
  /** Telegram tells the bot to wait ten minutes before it writes to any group. */
  const floodGroups = () => {
    chat.telegram.fault = (method, { chat_id }) => {
      if (method === 'sendMessage' && chat_id < 0) throw flooded(600);
    };
  };
  const taken = async () => (await world.redis.call<[number]>('XPENDING', STREAM, 'replicas'))[0];
  return { ...chat, ...world, bot, stored, expectPrivateAnswer, floodGroups, taken };
}

describe('a private question does not wait behind', () => {
  it("answers that wait for two groups' flood limits", async () => {
    const { members, expectPrivateAnswer } = await openReplica();
    for (let user = 1; user <= 60; user++) members.say(user, '/help', { chat: GROUP - (user % 2) });
    await expectPrivateAnswer();
  });

  it('answers that Telegram has told to wait', async () => {
    const { members, floodGroups, expectPrivateAnswer } = await openReplica();
    floodGroups();
    for (let user = 1; user <= 4; user++) members.say(user, `/ask ${REFUND}`, { chat: GROUP - user });
    await expectPrivateAnswer();
  });

  it('140 unasked questions that sit out their delay', async () => {
    const { members, expectPrivateAnswer } = await openReplica({
      autoAnswerChats: [String(GROUP)],
      autoAnswerDelay: 600,
    });
    for (let user = 101; user <= 240; user++) members.say(user, REFUND, { chat: GROUP });
    await expectPrivateAnswer();
  });

  it('large pictures that wait for memory', async () => {
    const { members, gemini, expectPrivateAnswer } = await openReplica();
    onTestFinished(gemini.hold('read'));
    for (let user = 1; user <= 4; user++) {
      members.send(user, 'photo', jpegOfSize(6 * 2 ** 20, `Screen ${user}`), REFUND);
    }
    await expectPrivateAnswer();
  });

  it('more waiting messages than MAX_QUEUED_QUESTIONS', async () => {
    const { members, floodGroups, expectPrivateAnswer } = await openReplica({ maxQueuedQuestions: 10 });
    floodGroups();
    for (let n = 0; n < 30; n++) members.say(1 + (n % 2), '/help', { chat: GROUP });
    await expectPrivateAnswer();
  });

  it("a flooded group's apologies", async () => {
    const { members, floodGroups, stored, expectPrivateAnswer, redis } = await openReplica({
      maxQueuedQuestions: 10,
    });
    floodGroups();
    // Together they are more than the stream holds.
    for (let user = 1; user <= 120; user++) {
      members.say(user, `/ask ${REFUND}`, { chat: GROUP });
      if (user % 40 > 0) continue;
      await stored();
      await expect.poll(() => redis.call('XLEN', STREAM)).toBeLessThan(40);
    }
    await expectPrivateAnswer();
  });
});

it('leaves questions to other replicas while its own places are at work', async () => {
  const { members, gemini, stored, taken, another, telegram } = await openReplica();
  const release = gemini.hold('generate');
  onTestFinished(release);
  for (let user = 1; user <= 8; user++) members.say(user, REFUND);
  await stored();
  await expect.poll(() => gemini.calls.at(-1)?.task).toBe('generate');
  expect(await taken()).toBe(2);
  startBot(await another());
  await expect.poll(taken).toBe(4);
  release();
  await expect.poll(() => telegram.sent).toHaveLength(8);
});

it(
  'hands on what was waiting when it stops, and the next replica keeps the order',
  { tags: 'slow' },
  async () => {
    const { members, floodGroups, stored, taken, another, telegram, bot } = await openReplica();
    floodGroups();
    const asked = [];
    for (const user of [1, 2, 3, 1, 2, 1]) {
      asked.push(members.say(user, '/help', { chat: GROUP }));
      await stored();
    }
    await expect.poll(taken).toBe(6);
    await bot.close(0);
    telegram.fault = () => {};
    startBot(await another());
    await expect.poll(() => telegram.sent).toHaveLength(6);
    const answered = telegram.sent.map((sent) => sent.reply_to_message!);
    const bySender = (messages: typeof answered) => messages.toSorted((a, b) => a.from.id - b.from.id);
    expect(bySender(answered)).toEqual(bySender(asked));
  },
);

it('finds an abandoned update behind hundreds that wait', async () => {
  const { assistant, redis } = await openWorld();
  const stream = new UpdateStream(assistant.services.redis, 4242);
  const ids = Array.from({ length: 700 }, (_, id) => id);
  await Promise.all(ids.map((update_id) => stream.add({ update_id }, String(update_id), Infinity)));
  const held = await stream.takeNew(700);
  const last = held.pop()!;
  await redis.call('XCLAIM', STREAM, 'replicas', 'any', '0', last.entry, 'IDLE', '60000');
  await stream.renew(held.map(({ entry }) => entry));
  expect([...(await stream.takeAbandoned(64, 699)), ...(await stream.takeAbandoned(64, 699))]).toEqual([
    last,
  ]);
});

it('forgets what another replica has answered, behind hundreds that wait', { tags: 'slow' }, async () => {
  const { members, gemini, stored, say, another, assistant } = await openReplica({
    autoAnswerChats: [String(GROUP)],
    autoAnswerDelay: 600,
  });
  onTestFinished(gemini.hold('generate'));
  for (let user = 101; user <= 310; user++) members.say(user, REFUND, { chat: GROUP });
  await stored();
  for (const user of [1, 2]) members.say(user, REFUND);
  await expect.poll(() => gemini.calls.at(-1)?.task).toBe('generate');
  startBot(await another());
  await say(3, '/help');
  const unfinished = () => assistant.services.state.all('SELECT 1 FROM inbox WHERE body IS NOT NULL').length;
  await expect.poll(unfinished).toBe(212);
});
