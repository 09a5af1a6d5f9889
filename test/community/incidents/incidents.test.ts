import { expect, it } from 'vitest';
import { HOUR, MINUTE } from '../../../src/platform/time.js';
import { openWorld, REFUND, RESET, UNKNOWN } from '../../rigs/assistant.js';
import { ADMIN, GROUP, openBot, openTelegram, startBot } from '../../rigs/bot.js';
import { moveClock } from '../../rigs/clock.js';
import { closing } from '../../rigs/scope.js';

const NOTICE = 'Refunds and payouts are delayed.';
const PAYOUT = 'Where is my payout?';
const OVER = 'incident is over';
const inGroup = { chat: GROUP };

type Chat = Pick<Awaited<ReturnType<typeof openTelegram>>, 'telegram'>;
const allClears = (...chats: Chat[]) =>
  chats.flatMap(({ telegram }) => telegram.sent.filter(({ text }) => text.includes(OVER)));

it('puts the notice beside related answers and in place of "not found", and leaves the cache alone', async () => {
  const { say, gemini, assistant } = await openBot();
  const before = (await say(1, REFUND)).text;
  await say(ADMIN, `/incident ${NOTICE}`);
  gemini.take();
  expect((await say(2, REFUND)).text).toBe(`⚠️ ${NOTICE}\n\n${before}`);
  expect(await assistant.ask(REFUND)).toMatchObject({ kind: 'generated', cache: 'exact', notice: NOTICE });
  expect(gemini.take()).toEqual([]);
  expect((await say(3, PAYOUT)).text).toBe(`⚠️ ${NOTICE}`);
  expect((await say(4, RESET)).text).not.toContain(NOTICE);
  expect((await say(5, UNKNOWN)).text).toContain('could not find');
  await say(ADMIN, '/incident off');
  gemini.take();
  expect((await say(6, REFUND)).text).toBe(before);
  expect((await say(8, PAYOUT)).text).toContain('could not find');
  expect(gemini.take()).toEqual([]);
});

it('still warns of a secret where the notice replaces "not found"', async () => {
  const { assistant } = await openWorld();
  await assistant.incidents.announce(NOTICE);
  const { text } = await assistant.ask('Where is my payout? My API key is sk-abcdefghijklmnop1234567890');
  expect(text).toMatch(/^> ⚠️ Refunds[^\n]*\n\n_Your message held a password/);
});

it('shows no model the notice, even in a reply to the answer that had it', async () => {
  const { say, gemini } = await openBot();
  await say(ADMIN, `/incident ${NOTICE}`);
  await say(1, 'And to a bank?', { replyTo: await say(1, REFUND) });
  expect(gemini.calls.map(({ task }) => task)).toContain('follow-up');
  expect(gemini.calls.flatMap(({ texts }) => texts).join()).not.toContain('payouts');
});

it('takes the command and its buttons from admins alone, and refuses an overlong notice', async () => {
  const { say, press, assistant } = await openBot();
  expect((await say(1, `/incident ${NOTICE}`)).text).toContain('admins');
  expect((await say(ADMIN, `/incident ${'x'.repeat(501)}`)).text).toContain('500 characters');
  expect((await say(ADMIN, '/incident off')).text).toContain('no notice');
  await say(ADMIN, `/incident ${NOTICE}`, inGroup);
  const list = await say(ADMIN, '/incident', inGroup);
  expect(await press(1, list, 'End 1')).toContain('admins');
  expect(assistant.incidents.open()).toHaveLength(1);
  expect(await press(ADMIN, list, 'End 1')).toContain('ended');
  expect(await press(ADMIN, list, 'Renew 1')).toContain('expired');
});

it("keeps a notice within its chat's space", async () => {
  const { say, assistant } = await openBot();
  const other = { chat: -1002 };
  await assistant.chatSpaces.assign(inGroup, ['wallet']);
  await assistant.chatSpaces.assign(other, ['shop']);
  await say(ADMIN, `/incident ${NOTICE}`, inGroup);
  expect((await say(ADMIN, '/incident off', other)).text).toContain('no notice');
  expect((await say(1, `/ask ${REFUND}`, inGroup)).text).toContain(NOTICE);
  expect((await say(2, `/ask ${REFUND}`, other)).text).not.toContain(NOTICE);
  const notices = [['wallet'], ['shop', 'wallet'], ['shop'], []].map(
    async (space) => (await assistant.ask(REFUND, { space })).notice,
  );
  expect(await Promise.all(notices)).toEqual([NOTICE, NOTICE, undefined, undefined]);
});

it('gives the notice unasked, to related questions alone', async () => {
  const { say, members, sentTo, settle } = await openBot({
    autoAnswerChats: [String(GROUP)],
    autoAnswerDelay: 0,
  });
  await say(ADMIN, `/incident ${NOTICE}`);
  members.say(1, UNKNOWN, inGroup);
  members.say(2, PAYOUT, inGroup);
  await settle();
  expect(sentTo(GROUP).map(({ text }) => text)).toEqual([`⚠️ ${NOTICE}`]);
});

it('tells those who saw it, once, where and in the language that they asked', async () => {
  const chat = await openBot();
  const { say, members, replyTo, settle } = chat;
  await say(ADMIN, `/incident ${NOTICE}`);
  await say(1, REFUND);
  await say(1, PAYOUT);
  await say(2, RESET);
  const inRussian = members.say(3, '/ask Почему мой payout не пришёл?', inGroup);
  await replyTo(inRussian);
  await say(ADMIN, '/incident Payouts are slow.');
  await say(ADMIN, '/incident off');
  expect((await replyTo(inRussian, 2)).text).toMatch(/сбой завершён[^]*Refunds and payouts/);
  await settle();
  expect(allClears(chat).map((sent) => sent.chat.id)).toEqual([1]);
});

it('does not flood a group with the end', async () => {
  const chat = await openBot();
  await chat.say(ADMIN, `/incident ${NOTICE}`);
  for (const user of [11, 12, 13, 14, 15, 16]) await chat.say(user, `/ask ${REFUND}`, inGroup);
  await chat.say(1, REFUND);
  await chat.say(ADMIN, '/incident off');
  await chat.nextIn(1, OVER);
  expect(allClears(chat)).toHaveLength(6);
});

it('ends after a day unless renewed, and tells of that across a restart', async () => {
  const chat = await openBot();
  const { say, nextIn, press, assistant, another, settle } = chat;
  await say(ADMIN, `/incident ${NOTICE}`);
  await say(1, REFUND);
  moveClock(23 * HOUR + MINUTE);
  await press(ADMIN, await nextIn(ADMIN, 'ends within the hour'), 'Renew');
  moveClock(22 * HOUR);
  expect((await assistant.ask(REFUND)).notice).toBe(NOTICE);
  await settle();
  await assistant.close();
  expect(allClears(chat)).toEqual([]);
  moveClock(3 * HOUR);
  const restarted = await another({ dataDir: assistant.settings.dataDir });
  startBot(restarted);
  await nextIn(1, OVER);
  expect((await restarted.ask(REFUND)).notice).toBeUndefined();
});

it('is shared by two replicas, of which one tells each asker', async () => {
  const sides = [await openTelegram(), await openTelegram()] as const;
  const { assistant, another } = await openWorld({ ...sides[0].settings, knowledgeStore: 'redis' });
  const assistants = [assistant, await another(sides[1].settings)];
  const bots = assistants.map(startBot);
  for (const { telegram } of sides) for (const id of [1, 2]) telegram.chats.set(id, { id, type: 'private' });
  const shownAt = (at: number) =>
    assistants[at]!.services.knowledge.corpus.db.all(
      "SELECT 1 FROM records WHERE kind = 'incident-shown' AND value IS NOT NULL",
    ).length;
  await sides[0].say(ADMIN, `/incident ${NOTICE}`);
  await expect.poll(() => assistants[1]!.incidents.open()).toHaveLength(1);
  for (const [at, { say }] of sides.entries()) expect((await say(at + 1, REFUND)).text).toContain(NOTICE);
  await expect.poll(() => [shownAt(0), shownAt(1)]).toEqual([2, 2]);
  moveClock(25 * HOUR);
  await expect.poll(() => [shownAt(0), shownAt(1)]).toEqual([0, 0]);
  await Promise.all(bots.map((bot) => bot.close()));
  expect(
    allClears(...sides)
      .map(({ chat }) => chat.id)
      .sort(),
  ).toEqual([1, 2]);
});

it('lets one process tell at a time, and tries again after a failure', async () => {
  const { assistant, another } = await openWorld();
  const second = await another({ dataDir: assistant.settings.dataDir });
  const incident = await assistant.incidents.announce(NOTICE);
  await assistant.services.allClear.expect(incident, '1', { place: { chat: 1 }, language: 'en' });
  await assistant.incidents.end();
  const calls: number[] = [];
  for (const [at, one] of [assistant, second].entries()) {
    const delivery = one.deliverAllClears(() =>
      calls.push(at) < 3 ? Promise.reject(new Error('unreachable')) : Promise.resolve(),
    );
    closing({ close: () => delivery.stop() });
  }
  await expect.poll(() => calls.length).toBe(3);
  expect(new Set(calls).size).toBe(1);
});
