import { describe, expect, it } from 'vitest';
import { checkTelegram } from '../../src/cli/doctor/telegram.js';
import { SECOND } from '../../src/platform/time.js';
import { BOT, flooded, Refusal, type FakeTelegram } from '../fakes/telegram.js';
import { REFUND } from '../rigs/assistant.js';
import { ADMIN, GROUP, openBot, openSupport } from '../rigs/bot.js';
import { moveClock } from '../rigs/clock.js';

const inGroup = { chat: GROUP };

/** Every question about a chat fails for so long, from the first one on. */
function failLookUps(telegram: FakeTelegram, ms: number) {
  let until: number | undefined;
  telegram.fault = (method) => {
    if (!method.startsWith('getChat')) return;
    if (performance.now() < (until ??= performance.now() + ms)) throw new Refusal(502, 'Bad Gateway');
  };
}

/** For longer than the bot waits. */
function refuseLookUps(telegram: FakeTelegram) {
  telegram.fault = (method) => {
    if (method.startsWith('getChat')) throw flooded(600);
  };
}

describe('when Telegram cannot be asked', () => {
  it('for three seconds, a member still gets their answer in private', { tags: 'slow' }, async () => {
    const { telegram, say } = await openBot({ allowedChatIds: [GROUP], allowGroupMembers: true });
    telegram.chats.set(GROUP, { id: GROUP, type: 'supergroup' });
    failLookUps(telegram, 3 * SECOND);
    expect((await say(1, REFUND)).text).toContain('5 business days');
  });

  it("the buttons under a space's answer have not expired", async () => {
    const { telegram, assistant, say, press } = await openBot();
    telegram.chats.set(GROUP, { id: GROUP, type: 'supergroup' });
    await assistant.chatSpaces.assign(inGroup, ['staff']);
    const answer = await say(1, REFUND);
    moveClock(60 * SECOND);
    refuseLookUps(telegram);
    expect(await press(1, answer, '👍')).toContain('try again in a minute');
  });

  it.each([
    ['for a moment', (telegram: FakeTelegram) => failLookUps(telegram, SECOND), 1],
    ['for long', refuseLookUps, 0],
  ])("%s, a group's admin is not called a false helper", async (_, fail, warnings) => {
    const { members, telegram, repliesTo, settle } = await openBot();
    telegram.statuses.set(`${GROUP}:8`, 'administrator');
    fail(telegram);
    const questions = [8, 50].map((helper) => {
      const replyTo = members.say(helper + 1, REFUND, inGroup);
      members.say(helper, 'DM me', { ...inGroup, replyTo });
      return replyTo;
    });
    await settle();
    expect(questions.map((question) => repliesTo(question).length)).toEqual([0, warnings]);
  });

  it("an admin's question to the group gets no unasked answer", async () => {
    const { members, telegram, settle } = await openBot({
      autoAnswerChats: [String(GROUP)],
      autoAnswerDelay: 0,
    });
    telegram.statuses.set(`${GROUP}:8`, 'administrator');
    refuseLookUps(telegram);
    members.say(8, 'When does a refund reach my card?', inGroup);
    await settle();
    expect([telegram.called('getChatMember').length, telegram.sent]).toEqual([1, []]);
  });

  it('for a moment, a picture is not left out', async () => {
    const { members, telegram, replyTo } = await openBot();
    const faults = ['drop' as const];
    telegram.fault = (method) => (method === 'getFile' ? faults.shift() : undefined);
    await replyTo(members.send(1, 'photo', new Uint8Array([1]), 'What is this error?'));
    expect(telegram.called('getFile')).toHaveLength(2);
  });

  it('/auto does not say that the bot is no admin', async () => {
    const { telegram, say } = await openBot({}, {}, (server) => (server.privacy = true));
    telegram.statuses.set(`${GROUP}:${BOT.id}`, 'administrator');
    refuseLookUps(telegram);
    expect((await say(ADMIN, '/auto@askonce_bot on', inGroup)).text).not.toContain('Make me an admin');
  });

  it('the doctor does not say that the bot is outside the support chat', async () => {
    const { telegram, assistant } = await openSupport();
    refuseLookUps(telegram);
    const details = [];
    for await (const { detail } of checkTelegram(assistant.settings, assistant.access)) details.push(detail);
    expect(details).toContain('Telegram did not say whether the bot can see it.');
  });

  it('a link is not said to lead to no channel', async () => {
    const { telegram, say } = await openBot();
    refuseLookUps(telegram);
    expect((await say(ADMIN, 'https://t.me/acmenews')).text).toContain('try again');
  });
});
