import { describe, expect, it } from 'vitest';
import { heldBackNotice } from '../../../../src/ingest/hold-back.js';
import type { Settings } from '../../../../src/platform/settings.js';
import { UNKNOWN } from '../../../rigs/assistant.js';
import { ADMIN, SUPPORT } from '../../../rigs/bot.js';
import { CARDS, MINIMUM, openSpaces, SAFE, STAFF, WALLET } from '../../../rigs/spaces.js';

const [DESK, SECOND_ADMIN, PUBLIC] = [-4001, 8, -3009];

/** The wallet has a support chat of its own, and the general one sees the cards. */
async function open(settings: Partial<Settings> = {}) {
  const world = await openSpaces({ supportChatId: SUPPORT, ...settings });
  const { assistant, telegram, say, press } = world;
  for (const id of [DESK, SUPPORT]) telegram.chats.set(id, { id, type: 'supergroup' });
  await assistant.chatSpaces.setSupportChat('wallet', { chat: DESK });
  await assistant.chatSpaces.assign({ chat: SUPPORT }, ['cards']);
  const escalate = async (chat: number, question = UNKNOWN, user = 1) =>
    press(user, await say(user, `/ask ${question} I need a human.`, { chat }), 'Ask a human');
  const taught = () => assistant.curatedAnswers().map(({ answer, spaces }) => [answer, spaces]);
  return { ...world, escalate, taught };
}

describe('a ticket', () => {
  it("goes to its space's support chat, which a closed bot serves, and what is kept stays in that space", async () => {
    const { members, say, press, nextIn, sentTo, escalate, taught } = await open({
      allowedChatIds: [WALLET],
    });
    await escalate(WALLET);
    const ticket = await nextIn(DESK, 'Space: wallet');
    const receipt = await say(ADMIN, 'They do.', { chat: DESK, replyTo: ticket });
    members.say(1, 'Even at night?', { chat: WALLET, replyTo: await nextIn(WALLET, 'They do.') });
    await nextIn(DESK, 'Even at night?');
    await press(ADMIN, receipt, 'Keep');
    expect([taught(), sentTo(SUPPORT)]).toEqual([[['They do.', ['wallet']]], []]);
  });

  it('goes to the general one where that sees its space, and /teach there follows the ticket', async () => {
    const { members, say, press, nextIn, replyTo, escalate, taught, assistant } = await open();
    await assistant.chatSpaces.assign({ chat: SUPPORT }, ['staff', 'cards']);
    await escalate(CARDS);
    const onTicket = { chat: SUPPORT, replyTo: await nextIn(SUPPORT, 'Space: cards') };
    await say(ADMIN, '/teach', { chat: SUPPORT, replyTo: members.say(ADMIN, 'Perhaps.', onTicket) });
    expect(taught()).toEqual([['Perhaps.', ['cards']]]);

    const command = members.say(ADMIN, '/teach Yes.', onTicket);
    const receipt = await replyTo(command, 2);
    await assistant.teach(assistant.curatedAnswers()[0]!.question, 'Yes.', 'admin', ['wallet']);
    await press(ADMIN, await replyTo(command), 'Change who');
    await press(ADMIN, await replyTo(command), 'staff');
    await press(ADMIN, receipt, 'Undo');
    expect(taught()).toEqual([['Yes.', ['wallet']]]);
  });

  it('goes to every admin in private otherwise, and is relayed from there', async () => {
    const world = await open({ adminUserIds: [9, ADMIN, SECOND_ADMIN] });
    const { members, say, nextIn, sentTo, escalate, assistant } = world;
    for (const admin of [ADMIN, SECOND_ADMIN]) await say(admin, '/id');
    expect(await escalate(STAFF, SAFE)).toContain('passed your question on');
    const [first, second] = [await nextIn(ADMIN, 'otter'), await nextIn(SECOND_ADMIN, 'otter')];
    members.edit(members.say(SECOND_ADMIN, 'It is heron now.', { replyTo: second }), 'It is stoat now.');
    const answer = await nextIn(STAFF, 'stoat');
    expect(sentTo(STAFF).filter(({ text }) => text.includes('An admin answers'))).toEqual([answer]);
    members.say(1, 'That fails too.', { chat: STAFF, replyTo: answer });
    for (const admin of [ADMIN, SECOND_ADMIN]) await nextIn(admin, 'That fails too.');
    await say(ADMIN, '/close', { replyTo: first });
    expect([await assistant.tickets.list(), sentTo(SUPPORT), sentTo(DESK)]).toEqual([[], [], []]);
  });

  it("passes over a support chat that does not see all of the asker's spaces", async () => {
    const { assistant, nextIn, escalate, join, sentTo, say } = await open();
    await assistant.chatSpaces.assign({ chat: STAFF }, ['wallet', 'staff']);
    await say(ADMIN, '/id');
    await escalate(STAFF, SAFE);
    await nextIn(ADMIN, 'otter');

    join(2, STAFF);
    await escalate(2, MINIMUM, 2);
    await nextIn(ADMIN, MINIMUM);
    expect(sentTo(DESK)).toEqual([]);
  });

  it('keeps the two sides apart when the asker is an admin in private, or sits in another support chat', async () => {
    const { members, assistant, say, nextIn, escalate, join } = await open();
    join(ADMIN, STAFF);
    await escalate(ADMIN, UNKNOWN, ADMIN);
    const own = await nextIn(ADMIN, 'Reply to this message');
    expect((await say(ADMIN, 'They do.', { replyTo: own })).text).toContain('Sent to the asker');

    await assistant.chatSpaces.assign({ chat: SUPPORT }, ['wallet']);
    await escalate(SUPPORT);
    members.say(ADMIN, 'Which ones?', { chat: DESK, replyTo: await nextIn(DESK) });
    members.say(1, 'The striped ones.', { chat: SUPPORT, replyTo: await nextIn(SUPPORT, 'Which ones?') });
    await nextIn(DESK, 'The striped ones.');
  });

  it('is listed only where it may be seen, and by space', async () => {
    const { say, escalate } = await open();
    await say(ADMIN, '/id');
    const asked = { [WALLET]: 'walruses', [CARDS]: 'camels', [STAFF]: 'storks', [PUBLIC]: 'pumas' };
    for (const [chat, animals] of Object.entries(asked)) {
      await escalate(Number(chat), `Do ${animals} juggle?`);
    }
    const listed = async (command: string, chat = ADMIN) =>
      (await say(ADMIN, command, { chat })).text.match(/(?<=Do )\w+/g)?.sort();
    expect(await listed('/tickets', DESK)).toEqual(['pumas', 'walruses']);
    expect(await listed('/tickets', SUPPORT)).toEqual(['camels', 'pumas']);
    expect((await say(ADMIN, '/tickets staf', { chat: SUPPORT })).text).not.toMatch(/staff|wallet/);
    expect(await listed('/tickets staff', SUPPORT)).toBeUndefined();
    expect(await listed('/tickets')).toHaveLength(4);
    expect(await listed('/tickets Staff shared')).toEqual(['pumas', 'storks']);
  });
});

it('offers to keep an answer by hand in no support chat that may not see it', async () => {
  const { members, say, nextIn, sentTo } = await open();
  await say(ADMIN, '/id');
  for (const chat of [STAFF, WALLET]) {
    members.say(ADMIN, `Ask in room ${-chat}.`, { chat, replyTo: members.say(1, UNKNOWN, { chat }) });
  }
  await nextIn(ADMIN, `room ${-STAFF}`);
  await nextIn(DESK, `room ${-WALLET}`);
  expect([sentTo(SUPPORT).length, sentTo(DESK).length]).toEqual([0, 1]);
});

it("teaches into a space from that space's support chat", async () => {
  const { say, taught } = await open();
  await say(ADMIN, '/teach Why? | No.', { chat: DESK });
  expect(taught()).toEqual([['No.', ['wallet']]]);
});

it('falls back with a notice only on a support chat that may see its space', async () => {
  const { assistant, nextIn, sentTo } = await open();
  const { review, curated, notices } = assistant.services;
  for (const space of ['staff', 'wallet', 'cards']) {
    const { id } = await assistant.teach(`Who runs ${space}?`, 'Ann.', 'admin', [space]);
    await review.downvote(curated.find(id, [])!);
    const { name } = assistant.sources().find((one) => assistant.spaces.ofSource(one.name).includes(space))!;
    await notices.raise(heldBackNotice({ id: space, cause: 'empty', source: name, documents: 1 }));
  }
  await notices.raise({ key: 'full', text: 'diskFull' });
  await nextIn(SUPPORT, 'disk');
  const spacesIn = (chat: number) => sentTo(chat).map(({ text }) => /Space: (\w+)/.exec(text)?.[1]);
  expect(spacesIn(DESK)).toEqual(['wallet', 'wallet']);
  expect(spacesIn(SUPPORT)).toEqual(['cards', 'cards', undefined]);
});
