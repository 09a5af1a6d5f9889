import { describe, expect, it, onTestFinished } from 'vitest';
import { HOUR } from '../../../src/platform/time.js';
import { QueueRoom } from '../../../src/telegram/intake/queue-room.js';
import { updateSchema } from '../../../src/telegram/update.js';
import { BOT } from '../../fakes/telegram.js';
import { openWorld, REFUND, RESET } from '../../rigs/assistant.js';
import { GROUP, openBot, openTelegram, startBot } from '../../rigs/bot.js';
import { moveClock } from '../../rigs/clock.js';

const aboutRefunds = ({ texts }: { texts: string[] }) => texts[0]!.includes(`question>\n${REFUND}`);

describe('a flood', () => {
  it.each([20, 0])('of one member leaves the group served, with a rate limit of %i', async (limit) => {
    const { members, say, gemini, telegram, assistant } = await openBot({
      rateLimitPerMinute: limit,
      matchEnabled: false,
    });
    onTestFinished(gemini.hold('generate', aboutRefunds));
    const flood = Array.from({ length: 110 }, () => members.say(1, `/ask ${REFUND}`, { chat: GROUP }));
    expect((await say(2, `/ask ${RESET}`, { chat: GROUP })).text).toContain('open Settings');
    if (limit === 0) return;
    // Those past the limit are dropped as they arrive, and do not wait behind the slow answer.
    const waiting = () => assistant.services.state.all('SELECT 1 FROM inbox WHERE body IS NOT NULL').length;
    await expect.poll(waiting).toBe(limit + 1);
    expect(telegram.sent.filter((sent) => flood.includes(sent.reply_to_message!))).toEqual([]);
  });

  it('of many members fills their chat at 100, and no other', { tags: 'slow' }, async () => {
    const { members, say, replyTo, gemini, telegram } = await openBot({
      rateLimitPerMinute: 0,
      matchEnabled: false,
      maxConcurrentAnswers: 200,
    });
    onTestFinished(gemini.hold('generate', aboutRefunds));
    for (let user = 1; user <= 100; user++) members.say(user, `/ask ${REFUND}`, { chat: GROUP });
    const refused = members.say(101, '/ask hello', { chat: GROUP });
    expect((await replyTo(refused)).text).toContain('busy');
    expect([(await say(102, 'hello')).text.slice(0, 5), telegram.sent.length]).toEqual(['Hello', 2]);
  });

  it('leaves room after several members have taken all that they may', () => {
    const room = new QueueRoom(1000);
    const taken = [1, 2, 3].map((member) =>
      Array.from({ length: 110 }, () => room.enter(GROUP, member)).filter((leave) => leave !== undefined),
    );
    expect(taken.map(({ length }) => length)).toEqual([50, 25, 13]);
    expect(room.enter(GROUP, 1)).toBeUndefined();
    for (const leave of taken[0]!) leave();
    expect(room.enter(GROUP, 1)).toBeDefined();
  });

  it('of ten groups leaves room for a private question', () => {
    const room = new QueueRoom(1000);
    for (let member = 1; member <= 1000; member++) room.enter(GROUP - (member % 10), member);
    expect(room.enter(2000, 2000)).toBeDefined();
  });
});

describe('the rate limit', () => {
  it.each(['up', 'down'])('counts a backlog by the dates of its messages, with Redis %s', async (state) => {
    const { members, telegram, settle, redis } = await openBot({ rateLimitPerMinute: 2 });
    if (state === 'down') await redis.kill();
    const start = Math.floor((Date.now() - HOUR) / 60_000) * 60;
    const sayAt = (user: number, seconds: number[]) =>
      seconds.forEach((second) => members.say(user, 'hello', { fields: { date: start + second } }));
    sayAt(1, [0, 70, 140]);
    sayAt(2, [58, 59, 61, 62]);
    await settle();
    const textsIn = (chat: number) =>
      telegram.sent.filter((sent) => sent.chat.id === chat).map(({ text }) => text.slice(0, 5));
    expect([textsIn(1), textsIn(2)]).toEqual([
      ['Hello', 'Hello', 'Hello'],
      ['Hello', 'Hello', 'That '],
    ]);
  });

  it('does not count a question again after a restart', async () => {
    const { members, replyTo, gemini, bot, assistant } = await openBot({ rateLimitPerMinute: 2 });
    const release = gemini.hold('generate');
    const asked = [members.say(1, REFUND), members.say(1, REFUND)];
    await expect.poll(() => gemini.calls.at(-1)?.task).toBe('generate');
    await bot.close(0);
    release();
    startBot(assistant);
    for (const question of asked) expect((await replyTo(question)).text).toContain('5 business days');
  });
});

it('answers after the clock has stepped back', { tags: 'slow' }, async () => {
  const { say, telegram } = await openBot({ rateLimitPerMinute: 3 });
  // The stand-in shares this clock, and the real Telegram does not.
  telegram.now = () => performance.now();
  for (let n = 0; n < 3; n++) await say(1, 'hello');
  moveClock(-HOUR);
  expect((await say(1, REFUND)).text).toContain('5 business days');
});

describe('a question that was in hand at several crashes', () => {
  async function afterCrashes(crashes: number) {
    const chat = await openTelegram();
    const { assistant, gemini } = await openWorld(chat.settings);
    const question = chat.members.say(1, REFUND);
    const update = { update_id: chat.telegram.pending.pop()!.update_id, message: question };
    const inbox = assistant.updateInbox(BOT.id, updateSchema);
    await inbox.store([update]);
    for (let crash = 0; crash < crashes; crash++) await inbox.begin(update);
    const bot = startBot(assistant);
    await expect.poll(() => inbox.isFinished(update.update_id)).toBe(true);
    await bot.close();
    const logged = assistant.logged.filter((line) => line.includes('Gave up on an update'));
    return { replies: chat.repliesTo(question).map(({ text }) => text), logged, calls: gemini.take() };
  }

  it('is tried a fifth time', async () => {
    const { replies, logged } = await afterCrashes(4);
    expect([replies, logged]).toEqual([[expect.stringContaining('5 business days')], []]);
  });

  it('is then dropped, with an apology and a log line', async () => {
    const { replies, logged, calls } = await afterCrashes(5);
    expect([replies, logged.length, calls]).toEqual([[expect.stringContaining('went wrong')], 1, []]);
    expect(logged[0]).not.toContain(REFUND);
  });

  it('is dropped without the apology if that crashes too', async () => {
    const { replies, logged } = await afterCrashes(7);
    expect([replies, logged.length]).toEqual([[], 1]);
  });
});
