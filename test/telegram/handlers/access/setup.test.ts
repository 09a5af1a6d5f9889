import { expect, it } from 'vitest';
import { pairingCode } from '../../../../src/community/access/pairing-code.js';
import type { Settings } from '../../../../src/platform/settings.js';
import { Refusal, TOKEN } from '../../../fakes/telegram.js';
import { REFUND } from '../../../rigs/assistant.js';
import { ADMIN, GROUP, openBot, SUPPORT } from '../../../rigs/bot.js';

async function openClosedBot(settings: Partial<Settings> = {}) {
  const world = await openBot({ startClosed: true, ...settings });
  const sentTo = (chat: number) => world.telegram.sent.filter((message) => message.chat.id === chat);
  const nthTo = async (chat: number, nth: number) => {
    await expect.poll(() => sentTo(chat).length).toBeGreaterThanOrEqual(nth);
    return sentTo(chat)[nth - 1]!;
  };
  return { ...world, access: world.assistant.access, sentTo, nthTo };
}

it('makes the first admin by the link, with their menu, and nobody after', async () => {
  const { say, members, telegram, access, settle, sentTo } = await openClosedBot({ adminUserIds: [] });
  const start = `/start ${pairingCode(TOKEN)}`;
  members.say(3, start, { chat: GROUP });
  members.say(4, REFUND);
  expect((await say(1, start)).text).toContain('my first admin');
  expect((await say(2, start)).text).toContain('no longer valid');
  expect((await say(1, REFUND)).text).toContain('5 business days');
  await settle();
  expect([access.adminIds(), sentTo(GROUP), sentTo(4)]).toEqual([[1], [], []]);
  expect(telegram.called('setMyCommands')).toContainEqual({
    scope: { type: 'chat', chat_id: 1 },
    commands: expect.arrayContaining([expect.objectContaining({ command: 'setup' })]),
  });
});

it("offers a group when an admin adds the bot, and allows it only at a bot admin's press", async () => {
  const { members, press, say, nthTo, access } = await openClosedBot();
  members.addBot(ADMIN, GROUP);
  const offer = await nthTo(GROUP, 1);
  expect([await press(1, offer, 'Allow'), access.allows(GROUP)]).toEqual([
    expect.stringContaining('Only'),
    false,
  ]);
  expect(await press(ADMIN, offer, 'Allow')).toContain('Group 1001');
  expect((await say(1, `/ask ${REFUND}`, { chat: GROUP })).text).toContain('5 business days');
  await press(ADMIN, await say(ADMIN, '/setup'), 'Remove Group 1001');
  expect(access.allows(GROUP)).toBe(false);
});

it('asks the admins in private, once, when a stranger adds it, and follows an upgrade before the press', async () => {
  const { members, press, say, nthTo, sentTo, access, settle, assistant } = await openClosedBot();
  await say(ADMIN, '/start');
  members.addBot(1, -5);
  members.addBot(1, -5);
  members.say(1, '/setup@askonce_bot', { chat: -5 });
  const offer = await nthTo(ADMIN, 2);
  expect(offer.text).toContain('Member 1 added me to the group "Group 5"');
  members.say(1, '', { chat: -5, fields: { migrate_to_chat_id: GROUP } });
  await expect.poll(() => assistant.currentChatId(-5)).toBe(GROUP);
  await press(ADMIN, offer, 'Allow');
  await settle();
  expect([access.allows(GROUP), sentTo(-5), sentTo(ADMIN).length]).toEqual([true, [], 2]);
});

it('names a forum topic as the support chat, where notices then arrive', async () => {
  const { press, say, access, assistant, sentTo } = await openClosedBot();
  await press(ADMIN, await say(ADMIN, '/setup', { chat: SUPPORT, topic: 9 }), 'this topic');
  expect(access.supportChat()).toMatchObject({ chat: SUPPORT, topic: 9 });
  await assistant.services.notices.raise({ key: 'a', text: 'budgetSpent', values: { budget: 1 } }, 60_000);
  await expect
    .poll(() => sentTo(SUPPORT).find(({ text }) => text.includes('budget'))?.message_thread_id)
    .toBe(9);
});

it('opens and closes the bot, and says when a setting forbids it', async () => {
  const { press, say, access } = await openClosedBot({ startClosed: false });
  await press(ADMIN, await say(ADMIN, '/setup'), 'Close');
  expect(access.allows(1)).toBe(false);
  await press(ADMIN, await say(ADMIN, '/setup'), 'Open');
  expect(access.allows(1)).toBe(true);
  const listed = await openClosedBot({ allowedChatIds: [GROUP] });
  expect(await listed.press(ADMIN, await listed.say(ADMIN, '/setup'), 'Open')).toContain('ALLOWED_CHAT_IDS');
});

it('adds admins by a reply and by an invitation that no group sees, lists them and removes them', async () => {
  const { members, press, say, access, sentTo } = await openClosedBot({ startClosed: false });
  const replyTo = members.say(1, 'Hello', { chat: GROUP });
  expect((await say(2, '/addadmin@askonce_bot', { chat: GROUP, replyTo })).text).toContain('Only');
  const added = await say(ADMIN, '/addadmin', { chat: GROUP, replyTo });
  expect(added.text).toContain('Member 1 is now an admin');
  expect((await say(ADMIN, '/addadmin', { chat: GROUP, replyTo: added })).text).toContain('Only a person');
  await say(ADMIN, '/start');
  expect((await say(ADMIN, '/addadmin', { chat: GROUP })).text).not.toContain('t.me');
  const code = /\?start=(\S+)/.exec(sentTo(ADMIN).at(-1)!.text)![1];
  expect((await say(2, `/start ${code}`)).text).toContain('one of my admins');
  const list = await say(1, '/admins');
  expect(list.text).toContain('• 7 (from ADMIN_USER_IDS)\n• Member 1\n• Member 2');
  const stale = structuredClone(list);
  expect(await press(1, list, 'Remove Member 1')).toContain('no longer an admin');
  expect(await press(1, stale, 'Remove Member 2')).toContain('Only');
  expect(access.adminIds()).toEqual([ADMIN, 2]);
});

it.each([true, false])(
  "with ALLOW_GROUP_MEMBERS=%s, serves a group's members in private or not",
  async (on) => {
    const { members, telegram, access, settle } = await openClosedBot({ allowGroupMembers: on });
    telegram.chats.set(GROUP, { id: GROUP, type: 'supergroup' });
    await access.allowGroup({ id: -404 });
    await access.allowGroup({ id: GROUP });
    telegram.statuses.set(`${GROUP}:2`, 'left').set(`${GROUP}:3`, 'kicked');
    let failures = 1;
    telegram.fault = (method, { chat_id, user_id }) => {
      if (method === 'getChatMember' && chat_id === GROUP && user_id === 1 && failures-- > 0) {
        throw new Refusal(502, 'Bad Gateway');
      }
    };
    for (const user of [1, 2, 3]) members.say(user, REFUND);
    await settle();
    expect(telegram.sent.map(({ chat }) => chat.id)).toEqual(on ? [1] : []);
  },
);

it('offers a group once, also when it is upgraded while the offer is being sent', async () => {
  const { members, telegram, say, sentTo, settle, assistant } = await openClosedBot();
  await say(ADMIN, '/start');
  let release = () => {};
  const held = new Promise<void>((resolve) => (release = resolve));
  telegram.fault = (method) => (method === 'sendMessage' ? held : undefined);
  members.addBot(1, -5);
  members.addBot(1, -5);
  await expect.poll(() => telegram.called('sendMessage')).toHaveLength(2);
  members.say(1, '', { chat: -5, fields: { migrate_to_chat_id: GROUP } });
  await expect.poll(() => assistant.currentChatId(-5)).toBe(GROUP);
  release();
  await settle();
  expect(sentTo(ADMIN)).toHaveLength(2);
});
