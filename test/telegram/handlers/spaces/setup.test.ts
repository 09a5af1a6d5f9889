import { describe, expect, it } from 'vitest';
import { REFUND } from '../../../rigs/assistant.js';
import { ADMIN, GROUP, labelsOf, openBot, SUPPORT } from '../../../rigs/bot.js';
import { tempFolder } from '../../../rigs/scope.js';
import { CARDS, MINIMUM, openSpaces, SAFE, SPACE_DOCS, STAFF, WALLET } from '../../../rigs/spaces.js';

describe('/space in a group', () => {
  it('admits the group to a closed bot with those spaces, and leaves it what is shared when they go', async () => {
    const { say, assistant } = await openSpaces({ startClosed: true });
    const here = { chat: GROUP };
    const given = await say(ADMIN, '/space Cards, crads', here);
    expect(given.text).toMatch(
      /cards, crads\. What is taught in it goes to cards\..*no sources yet in: crads/,
    );
    expect((await say(1, `/ask ${MINIMUM}`, here)).text).toContain('50 euros');
    expect((await say(ADMIN, '/space OFF', here)).text).toContain('only what is shared');
    expect([assistant.chatSpaces.of(here), assistant.access.allows(GROUP)]).toEqual([[], true]);
  });

  it("gives a topic its own spaces, and its group's again after the button", async () => {
    const { say, walk } = await openSpaces();
    const topic = { chat: WALLET, topic: 9 };
    const panel = await say(ADMIN, '/space cards', topic);
    expect((await say(1, `/ask ${MINIMUM}`, topic)).text).toContain('50 euros');
    expect((await say(1, `/ask ${MINIMUM}`, { chat: WALLET })).text).toContain('10 coins');
    expect(await walk(ADMIN, panel, 'Take')).toMatch(/wallet.*its group's/);
  });

  it("is refused to the group's own admins, also by its buttons, and changes nothing for a bad name", async () => {
    const { say, press, telegram, assistant } = await openSpaces();
    const here = { chat: WALLET };
    telegram.statuses.set(`${WALLET}:1`, 'creator');
    const anonymous = { chat: CARDS, fields: { sender_chat: { id: CARDS, type: 'supergroup' } } };
    expect((await say(1, '/space staff', here)).text).toContain('Only');
    expect((await say(ADMIN, '/space staff', anonymous)).text).toContain('Only');
    expect(await press(1, await say(ADMIN, '/space', here), 'Take')).toContain('Only');
    expect((await say(ADMIN, '/space new <b>', here)).text).toContain('"<b>" cannot name a space');
    expect([WALLET, CARDS].map((chat) => assistant.chatSpaces.of({ chat }))).toEqual([['wallet'], ['cards']]);
    expect(assistant.spaces.names()).toEqual(['cards', 'staff', 'wallet']);
  });

  it('names the other spaces only in private', async () => {
    const { say, press, walk, nextIn, sentTo, assistant } = await openSpaces();
    const panel = await say(ADMIN, '/space', { chat: WALLET });
    expect(await press(ADMIN, panel, 'Choose')).toContain('Open a private chat');
    await say(ADMIN, '/start');
    await press(ADMIN, panel, 'Choose');
    const choice = await nextIn(ADMIN, 'Group 3001');
    expect(labelsOf(choice).slice(0, 3)).toEqual(['cards', 'staff', '✓ wallet']);
    await walk(ADMIN, choice, 'cards', 'wallet');
    expect(assistant.chatSpaces.of({ chat: WALLET })).toEqual(['cards']);
    expect(await press(ADMIN, panel, '', 'askonce:space:list')).toContain('expired');
    expect(JSON.stringify(sentTo(WALLET))).not.toMatch(/staff|cards/);
  });

  it('follows a group that becomes a supergroup, for its members in private too', async () => {
    const { say, members, join } = await openSpaces({ startClosed: true, allowGroupMembers: true });
    members.say(1, '', { chat: STAFF, fields: { migrate_to_chat_id: GROUP } });
    expect((await say(1, `/ask ${SAFE}`, { chat: GROUP })).text).toContain('otter');
    join(2, GROUP);
    expect((await say(2, SAFE)).text).toContain('otter');
    expect((await say(ADMIN, '/space off', { chat: GROUP })).text).toContain('only what is shared');
  });

  it('is undone by removing the group in /setup', async () => {
    const { say, press, assistant } = await openSpaces({ startClosed: true });
    await press(ADMIN, await say(ADMIN, '/setup', { chat: STAFF }), 'Stop answering');
    expect([assistant.access.allows(STAFF), assistant.chatSpaces.of({ chat: STAFF })]).toEqual([false, []]);
  });
});

describe('/space in private', { tags: 'slow' }, () => {
  it('makes a space, describes it, and goes back to answering questions', async () => {
    const { say, walk, assistant } = await openBot();
    await walk(ADMIN, await say(ADMIN, '/space'), 'New space');
    expect((await say(ADMIN, 'two words')).text).toContain('cannot name a space');
    await walk(ADMIN, await say(ADMIN, 'Wallet'), 'Description');
    await walk(ADMIN, await say(ADMIN, 'A phone app for <b>coins</b>.'), 'Version');
    expect((await say(ADMIN, '2'.repeat(41))).text).toContain('longer than 40');
    const panel = await say(ADMIN, '2.10');
    expect(panel.text).toContain('Description: A phone app for <b>coins</b>.\nVersion: 2.10');
    await walk(ADMIN, panel, 'Version', 'Have none', 'Description', 'Back');
    expect((await say(ADMIN, REFUND)).text).toContain('5 business days');
    expect(assistant.spaces.get('wallet')).toEqual({ about: 'A phone app for <b>coins</b>.' });
  });

  it('moves sources, and asks before it shares one with everyone', async () => {
    const { say, walk, assistant, docs } = await openSpaces();
    const [panel, name] = [await say(ADMIN, '/space staff'), docs.slice(-6)];
    expect(await walk(ADMIN, panel, 'Sources', '(shared)')).toContain('only these spaces see it: staff');
    expect((await say(1, REFUND)).text).not.toContain('5 business days');
    await walk(ADMIN, panel, name);
    expect(assistant.spaces.ofSource(docs)).toEqual(['staff']);
    await walk(ADMIN, panel, 'Share it');
    expect((await say(2, REFUND)).text).toContain('5 business days');
  });

  it('gives a space chats and a support topic, and deletes it without sharing its sources', async () => {
    const { say, press, walk, nextIn, assistant } = await openSpaces();
    const panel = await say(ADMIN, '/space staff');
    await walk(ADMIN, panel, 'Chats', String(CARDS), String(STAFF));
    expect([CARDS, STAFF].map((chat) => assistant.chatSpaces.of({ chat }))).toEqual([
      ['cards', 'staff'],
      ['wallet'],
    ]);
    await press(ADMIN, await say(ADMIN, '/space', { chat: SUPPORT, topic: 9 }), 'Choose');
    const other = await nextIn(ADMIN, 'Topic 9 of Group 2002');
    await walk(ADMIN, other, 'support chat', 'staff');
    expect(assistant.chatSpaces.supportChat('staff')).toMatchObject({ chat: SUPPORT, topic: 9 });
    await walk(ADMIN, other, 'Delete', 'Delete staff');
    expect(await press(ADMIN, panel, String(WALLET))).toContain('expired');
    expect((await say(1, `/ask ${SAFE}`, { chat: CARDS })).text).not.toContain('otter');
    expect((await say(ADMIN, '/space staff')).text).toMatch(/Chats: none\n.*\nIts own support chat: none/);
  });

  it('keeps within the limits on buttons, whatever the names and ids', async () => {
    const { say, press, walk, nextIn, assistant, telegram } = await openBot();
    const names = await assistant.spaces.create(
      [...Array(130).keys()].map((n) => `${'я'.repeat(29)}${n + 100}`),
    );
    const place = { chat: -(2 ** 52), topic: 2 ** 31 - 1 };
    await say(ADMIN, '/start');
    await press(ADMIN, await say(ADMIN, '/space', place), 'Choose');
    const panel = await nextIn(ADMIN, 'Topic');
    await walk(ADMIN, panel, '→', '125');
    expect([assistant.chatSpaces.of(place), telegram.refusals]).toEqual([[names[25]], []]);
    expect(labelsOf(panel)).toContain(`✓ ${names[25]}`);
    await walk(ADMIN, panel, 'support chat', '100', 'Chats');
    const data = telegram.calls.flatMap(({ payload }) => payload.reply_markup?.inline_keyboard.flat() ?? []);
    expect(
      Math.max(...data.map(({ callback_data }) => Buffer.byteLength(callback_data))),
    ).toBeLessThanOrEqual(64);
  });

  it('admits the chats of spaces.yaml, and says that it cannot undo the file', async () => {
    const source = tempFolder(SPACE_DOCS.wallet);
    const wallet = { about: 'Coins.', sources: [source], chats: [WALLET], support_chat: SUPPORT };
    const configDir = tempFolder({ 'spaces.yaml': JSON.stringify({ wallet }) });
    const { say, press, walk, assistant } = await openBot({ configDir, startClosed: true });
    await assistant.ingest([source]);
    expect((await say(ADMIN, '/space off', { chat: WALLET })).text).toContain('spaces.yaml gives it wallet');
    const panel = await say(ADMIN, '/space wallet');
    const toasts = [await press(ADMIN, panel, 'Description'), await press(ADMIN, panel, 'Delete')];
    for (const [list, label] of [
      ['Chats', '✓'],
      ['Sources', '✓'],
      ['Support chat', 'None'],
    ] as const) {
      await walk(ADMIN, panel, list);
      toasts.push(await press(ADMIN, panel, label));
      await walk(ADMIN, panel, 'Back');
    }
    toasts.push(await press(ADMIN, await say(ADMIN, '/setup', { chat: WALLET }), 'Stop answering'));
    expect(toasts).toEqual(Array(6).fill(expect.stringContaining('spaces.yaml decides that')));
    expect((await say(1, `/ask ${MINIMUM}`, { chat: WALLET })).text).toContain('10 coins');
  });
});

it("takes a channel's posts on a closed bot, which has no member to check for them", async () => {
  const { assistant, telegram, settle } = await openSpaces({ startClosed: true });
  const chat = { id: -1009, type: 'channel', title: 'News' };
  await assistant.addedSources.addChannel(chat);
  telegram.push({ channel_post: { message_id: 2, chat, sender_chat: chat, text: 'The gala is in Oslo.' } });
  await settle();
  expect((await assistant.search('gala Oslo'))[0]?.text).toContain('Oslo');
  expect(telegram.called('getChatMember')).toEqual([]);
});
