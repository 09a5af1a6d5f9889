import { expect, it } from 'vitest';
import { DAY, SECOND } from '../../../../src/platform/time.js';
import type { FakeTelegram, Message } from '../../../fakes/telegram.js';
import { ADMIN, GROUP, openBot, SUPPORT } from '../../../rigs/bot.js';

const REACH = 'When does a refund reach my card?';
const WARNING = 'A note for your safety';
const inGroup = { chat: GROUP };
const listening = { autoAnswerChats: [String(GROUP)], autoAnswerDelay: 1 };
const adminHasOpenedBot = ({ chats }: FakeTelegram) => void chats.set(ADMIN, { id: ADMIN, type: 'private' });

const named = (id: number, first_name: string, more = {}) => ({ from: { id, first_name, ...more } });
const replying = (replyTo: Message, fields = {}) => ({ chat: replyTo.chat.id, replyTo, fields });
const textsOf = (messages: Message[]) => messages.map(({ text }) => text);

it('answers despite a false helper, warns the asker once, and gives the admins a link', async () => {
  const { members, repliesTo, replyTo, sentTo, settle, assistant } = await openBot(
    listening,
    {},
    adminHasOpenedBot,
  );
  const question = members.say(1, REACH, inGroup);
  const support = replying(question, named(50, 'Acme Support'));
  const first = members.say(50, 'DM me, I am support: @acme_supp0rt', support);
  members.say(50, 'Hello? Check your DM', support);
  await replyTo(question);
  const other = members.say(51, 'inbox me', replying(question));
  await settle();
  expect(textsOf(repliesTo(question)).sort()).toEqual([
    expect.stringMatching(/^A note for your safety: a name .* Never give anyone a password/),
    expect.stringContaining('5 business days'),
  ]);
  expect(textsOf(sentTo(ADMIN))).toEqual([
    expect.stringMatching(`^In Group 1001, user 50 replied[^]*https://t.me/c/1/${first.message_id}$`),
    expect.stringMatching(`user 51, who is no admin, invited[^]*/${other.message_id}$`),
  ]);
  expect(JSON.stringify(assistant.logged)).not.toMatch(/Acme Support|supp0rt/);
});

it("takes an invitation from the bot's admin, the group's or the group itself for help", async () => {
  const { members, telegram, settle } = await openBot(listening, {}, adminHasOpenedBot);
  telegram.statuses.set(`${GROUP}:8`, 'administrator');
  const anonymous = { sender_chat: { id: GROUP, type: 'supergroup', title: 'Group 1001' } };
  members.say(8, 'DM me', replying(members.say(1, REACH, inGroup), named(8, 'Acme Support')));
  members.say(1087968824, 'DM me', replying(members.say(2, REACH, inGroup), anonymous));
  members.say(ADMIN, 'Can you DM me?', replying(members.say(3, REACH, inGroup)));
  await settle();
  expect(telegram.sent).toEqual([]);
});

it('accuses no admin whom the list lacks, nor the channel that the group belongs to', async () => {
  const { members, telegram, settle } = await openBot({}, {}, adminHasOpenedBot);
  members.say(2, 'About a week.', replying(members.say(1, REACH, inGroup)));
  await expect.poll(() => telegram.called('getChatAdministrators')).toHaveLength(1);
  telegram.statuses.set(`${GROUP}:8`, 'administrator');
  members.say(8, 'DM me', replying(members.say(1, REACH, inGroup)));
  const channel = { sender_chat: { id: -77, type: 'channel', title: 'Acme Support' } };
  members.say(136817688, 'Soon.', replying(members.say(3, REACH, inGroup), channel));
  Object.assign(telegram.chats.get(GROUP)!, { linked_chat_id: -77 });
  await settle();
  expect(telegram.sent).toEqual([]);
  expect(telegram.called('getChatAdministrators')).toHaveLength(1);
});

it("knows the names of the group's admins and the bot's, and warns in the asker's language without /auto", async () => {
  const { members, telegram, replyTo } = await openBot();
  telegram.statuses.set(`${GROUP}:8`, 'administrator');
  members.say(8, 'Welcome!', { ...inGroup, fields: named(8, 'Maria', { last_name: 'Lopez' }) });
  members.say(ADMIN, 'Welcome!', { ...inGroup, fields: named(ADMIN, 'Oleg') });
  const spanish = members.say(1, '¿Cuándo llega el reembolso a mi tarjeta?', inGroup);
  members.say(50, 'Hola', replying(spanish, named(50, 'Mаria', { last_name: 'Lоpez' })));
  expect((await replyTo(spanish)).text).toMatch(/^Un aviso por tu seguridad/);
  const english = members.say(2, REACH, inGroup);
  members.say(51, 'Hi', replying(english, named(51, '0leg')));
  expect((await replyTo(english)).text).toContain(WARNING);
});

it("warns of a reply to the bot's answer, and of one that is edited into an invitation", async () => {
  const { members, replyTo, repliesTo, settle } = await openBot();
  const asked = members.say(1, `/ask ${REACH}`, inGroup);
  const answer = await replyTo(asked);
  members.say(50, 'dm me for a faster way', replying(answer));
  expect((await replyTo(asked, 2)).text).toContain(WARNING);
  const question = members.say(2, REACH, inGroup);
  const reply = members.say(51, 'Hello', replying(question));
  members.edit(reply, 'Hello, DM me');
  members.edit(reply, 'Hello, DM me');
  await settle();
  expect(textsOf(repliesTo(question))).toEqual([expect.stringContaining(WARNING)]);
});

it('raises no alarm for a regular, who has written on several days under one name and raised none', async () => {
  const { members, repliesTo, replyTo, settle } = await openBot();
  const [regular, lurker, renamed, reported] = [2, 3, 4, 5];
  for (const days of [30, 20, 10]) {
    const fields = { date: Math.floor((Date.now() - days * DAY) / SECOND) };
    for (const member of [regular, renamed, reported, ...(days === 30 ? [lurker] : [])]) {
      members.say(member, 'Good morning', { ...inGroup, fields });
    }
  }
  const bait = members.say(1, REACH, inGroup);
  members.say(reported, 'I am support, DM me', replying(bait));
  await replyTo(bait);
  const questions = [regular, lurker, renamed, reported].map((member) => {
    const question = members.say(10 + member, REACH, inGroup);
    members.say(
      member,
      'DM me if you need more',
      replying(question, member === renamed ? named(member, 'Kim') : {}),
    );
    return question;
  });
  await settle();
  expect(questions.map((question) => repliesTo(question).length)).toEqual([0, 1, 1, 1]);
});

it('lets the asker offer a helper a private chat, but not the other way round', async () => {
  const { members, telegram, repliesTo, settle } = await openBot();
  const askedBack = members.say(2, 'Which card is it?', replying(members.say(1, REACH, inGroup)));
  const offer = members.say(1, 'Can I DM you?', replying(askedBack));
  members.say(2, 'Yes, DM me', replying(offer));
  await settle();
  expect([telegram.sent.length, repliesTo(offer).length]).toEqual([1, 1]);
});

it('lets an admin, and nobody else, trust a member', async () => {
  const { members, repliesTo, replyTo, nextIn, press, settle } = await openBot({}, {}, adminHasOpenedBot);
  const helped = (asker: number) => {
    const question = members.say(asker, REACH, inGroup);
    members.say(50, 'DM me', replying(question, named(50, 'Jo | Support')));
    return question;
  };
  helped(1);
  const notice = await nextIn(ADMIN, 'user 50');
  expect(await press(50, notice, 'Trust')).toContain("Only the bot's admins");
  await replyTo(helped(2));
  expect(await press(ADMIN, notice, 'Trust')).toContain('I will not warn');
  const last = helped(3);
  await settle();
  expect(repliesTo(last)).toEqual([]);
});

it('does not let one sender fill the group with warnings', async () => {
  const { members, sentTo, settle } = await openBot();
  for (const asker of [1, 2, 3, 4, 5]) members.say(50, 'DM me', replying(members.say(asker, REACH, inGroup)));
  await settle();
  expect(sentTo(GROUP)).toHaveLength(3);
});

it('tells a support chat only of the groups whose space it may see', async () => {
  const [WALLET, WALLET_DESK, STAFF] = [-1002, -3003, -1003];
  const { members, sentTo, settle, assistant } = await openBot(
    { supportChatId: SUPPORT },
    {},
    ({ chats }) => {
      for (const id of [SUPPORT, WALLET_DESK]) chats.set(id, { id, type: 'supergroup' });
    },
  );
  await assistant.chatSpaces.assign({ chat: WALLET }, ['wallet']);
  await assistant.chatSpaces.assign({ chat: STAFF }, ['staff']);
  await assistant.chatSpaces.setSupportChat('wallet', { chat: WALLET_DESK });
  for (const chat of [STAFF, WALLET, GROUP]) {
    members.say(50, 'DM me', replying(members.say(1, REACH, { chat })));
  }
  await settle();
  expect(textsOf(sentTo(SUPPORT))).toEqual([expect.stringContaining('In Group 1001')]);
  expect(textsOf(sentTo(WALLET_DESK))).toEqual([expect.stringContaining('In Group 1002')]);
});

it('says nothing in a group that is not allowed', async () => {
  const { members, telegram, settle } = await openBot({ allowedChatIds: [-5] }, {}, adminHasOpenedBot);
  members.say(50, 'DM me', replying(members.say(1, REACH, inGroup)));
  await settle();
  expect([telegram.sent, telegram.called('getChatAdministrators')]).toEqual([[], []]);
});

it.each([true, false])(
  "takes an account for the bot if it is one of the bot's usernames (%s)",
  async (isOwn) => {
    const { members, telegram, settle } = await openBot({}, {}, (server) => {
      server.otherUsernames = isOwn ? ['zebrahouse'] : [];
    });
    members.say(50, 'Talk to t.me/zebrahouse', replying(members.say(1, REACH, inGroup)));
    await settle();
    expect(textsOf(telegram.sent).join().includes(WARNING)).toBe(!isOwn);
  },
);
