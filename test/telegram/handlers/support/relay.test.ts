import { describe, expect, it } from 'vitest';
import { DAY } from '../../../../src/platform/time.js';
import { flooded, type FakeTelegram, type Message } from '../../../fakes/telegram.js';
import { ADMIN, openSupport, openTicket, SUPPORT } from '../../../rigs/bot.js';
import { moveClock } from '../../../rigs/clock.js';

const SECRET = 'sk-abcDEF1234567890abcDEF';
const textsOf = (messages: Message[]) => messages.map(({ text }) => text);
const answers = (text: string) => `An admin answers:\n${text}`;
/** What member 1 has in their chat now, after the answer that the ticket began with. */
const seenByMember = ({ messages, sent }: FakeTelegram) =>
  sent.filter(({ chat, message_id }) => chat.id === 1 && messages.has(`1:${message_id}`)).slice(1);

function photo(telegram: FakeTelegram, id: string, file_id = id) {
  telegram.files.set(file_id, new Uint8Array([1]));
  return [{ file_id, file_unique_id: id, width: 1280 }];
}

describe('a note among the admins', () => {
  it.each([
    ['at the limit', [4090]],
    ['twice, and at a paragraph', [2300, 3900]],
  ])('stays there when it is cut %s, and when its rest is edited', async (_, [first, ...more]) => {
    const { members, telegram, onTicket, settle } = await openTicket();
    members.say(ADMIN, '// '.padEnd(first!, 'a'), onTicket);
    for (const length of more) members.say(ADMIN, 'b'.repeat(length), onTicket);
    const rest = members.say(ADMIN, 'and so they get no refund.', onTicket);
    members.say(ADMIN, 'We are on it.', onTicket);
    members.edit(rest, 'and so they get nothing.');
    await settle();
    expect(textsOf(seenByMember(telegram))).toEqual([answers('We are on it.')]);
  });

  it('holds back no reply that cannot be its rest', async () => {
    const { members, telegram, onTicket, settle } = await openTicket();
    members.say(ADMIN, '// '.padEnd(2300, 'a'), onTicket);
    members.say(ADMIN, 'Too short.', onTicket);
    const { date } = members.say(ADMIN, '// '.padEnd(4090, 'a'), onTicket);
    members.say(ADMIN, 'Too late.', { ...onTicket, fields: { date: Number(date) + 60 } });
    await settle();
    expect(textsOf(seenByMember(telegram))).toEqual(['Too short.', 'Too late.'].map(answers));
  });

  it('keeps its album there when a picture is replaced days later', async () => {
    const { members, telegram, redis, say, onTicket, settle } = await openTicket();
    const inAlbum = (id: string) => ({
      ...onTicket,
      fields: { media_group_id: 'a', photo: photo(telegram, id) },
    });
    const picture = members.say(ADMIN, '', inAlbum('first'));
    members.say(ADMIN, '// our logs', { ...inAlbum('second'), caption: true });
    await say(ADMIN, '/id', onTicket);
    // Redis does not follow the moved clock.
    await redis.call('DEL', ...(await redis.keys('*:internal-album:*')));
    moveClock(2 * DAY);
    members.edit(picture, '', { photo: photo(telegram, 'third') });
    await settle();
    expect(seenByMember(telegram)).toEqual([]);
  });

  it('may be a rich message that begins with a name', async () => {
    const { members, telegram, onTicket, settle } = await openTicket();
    const text = [{ type: 'text_mention', text: 'Bea', user: { id: 8 } }, ' is this spam?'];
    members.say(ADMIN, '', {
      ...onTicket,
      fields: { rich_message: { blocks: [{ type: 'paragraph', text }] } },
    });
    await settle();
    expect(seenByMember(telegram)).toEqual([]);
  });
});

describe('Close', () => {
  it.each([
    ['the admin', ADMIN, ['This request is closed.']],
    ['the asker', 1, []],
  ])('by %s lets the replies that wait arrive first', { tags: 'slow' }, async (_, closer, notice) => {
    const { members, telegram, press, say, ticket, onTicket, settle } = await openTicket();
    let release = () => {};
    const held = new Promise<void>((resolve) => (release = resolve));
    telegram.fault = (method, { chat_id }) =>
      method === 'sendMessage' && chat_id === SUPPORT ? held : undefined;
    for (const text of ['/id', 'One.', 'Two.', '/teach Three.']) members.say(ADMIN, text, onTicket);
    const pressed = press(closer, ticket, 'Close');
    if (closer === ADMIN) await pressed;
    else await expect.poll(() => telegram.pending).toEqual([]);
    release();
    await pressed;
    expect((await say(ADMIN, 'Four.', onTicket)).text).toContain('sent nothing');
    await settle();
    expect(textsOf(seenByMember(telegram))).toEqual([...['One.', 'Two.', 'Three.'].map(answers), ...notice]);
  });
});

describe("an admin's edit", () => {
  it('reaches the member when it changes only the address behind a link', async () => {
    const { members, telegram, onTicket, settle } = await openTicket();
    const linked = (url: string) => ({ entities: [{ type: 'text_link', offset: 4, length: 4, url }] });
    const reply = members.say(ADMIN, 'See this.', { ...onTicket, fields: linked('https://example.com/old') });
    members.edit(reply, 'See this.', linked('https://example.com/new'));
    await settle();
    expect(seenByMember(telegram)).toHaveLength(1);
    expect(JSON.stringify(seenByMember(telegram)[0]!.entities)).toContain('example.com/new');
  });

  it.each(['photo', 'video', 'document'])('reaches them when it changes only the %s', async (kind) => {
    const { members, telegram, nextIn, onTicket, settle } = await openTicket();
    const holding = (id: string, fileId?: string) => {
      const sizes = photo(telegram, id, fileId);
      return { [kind]: kind === 'photo' ? sizes : sizes[0], caption: 'This one.' };
    };
    const reply = members.say(ADMIN, '', { ...onTicket, fields: holding('old') });
    await nextIn(1, 'This one.');
    members.edit(reply, '', holding('new'));
    // The id by which a file is fetched may differ from one update to the next.
    members.edit(reply, '', holding('new', 'new again'));
    await settle();
    expect(seenByMember(telegram).map((one) => [one[kind]].flat())).toMatchObject([
      [{ file_unique_id: 'new' }],
    ]);
    expect(telegram.called('copyMessage')).toHaveLength(2);
  });
});

describe('a rich message', () => {
  const price = { type: 'paragraph', text: [{ type: 'strikethrough', text: '$50' }, ' $20'] };
  const rich = (...blocks: object[]) => ({ rich_message: { blocks } });
  const struckIn = ({ text, entities = [] }: Message) =>
    entities.filter(({ type }) => /^s/.test(type)).map(({ offset, length }) => text.substr(offset, length));

  it(
    'reaches the member with its pictures and its struck words, and follows an edit',
    { tags: 'slow' },
    async () => {
      const { members, telegram, nextIn, onTicket, settle } = await openTicket();
      const blocks = ['a', 'b'].map((id) => ({ type: 'photo', photo: photo(telegram, id) }));
      const reply = members.say(ADMIN, '', { ...onTicket, fields: rich(price, { type: 'collage', blocks }) });
      await nextIn(SUPPORT, 'Sent');
      const [words, ...pictures] = seenByMember(telegram);
      expect(struckIn(words!)).toEqual(['$50']);
      expect(pictures).toMatchObject([{ photo: [{ file_id: 'a' }] }, { photo: [{ file_id: 'b' }] }]);
      members.edit(reply, '', rich(price, blocks[1]!));
      await expect.poll(() => seenByMember(telegram)).toMatchObject([{ photo: [{ file_id: 'b' }] }]);
      members.edit(reply, '', rich(price));
      await settle();
      expect(seenByMember(telegram).map((one) => [one.photo, struckIn(one)])).toEqual([[undefined, ['$50']]]);
    },
  );

  it("brings a member's picture to the model and to the admins, and no secret", async () => {
    const { members, telegram, say, press, sentTo, settle } = await openSupport();
    const words = { type: 'paragraph', text: `Why does ${SECRET} fail? I need a human.` };
    const picture = (id: string) => ({ type: 'photo', photo: photo(telegram, id) });
    await press(1, await say(1, '', { fields: rich(words, picture('a')) }), 'Ask a human');
    members.say(1, '', { fields: rich(price, { type: 'pre', text: SECRET }, picture('b')) });
    await settle();
    expect(telegram.called('getFile')).toMatchObject([{ file_id: 'a' }]);
    const [, first, second] = sentTo(SUPPORT);
    expect([first, second]).toMatchObject([{ photo: [{ file_id: 'a' }] }, { photo: [{ file_id: 'b' }] }]);
    expect(struckIn(second!)).toEqual(['$50']);
    expect(JSON.stringify(sentTo(SUPPORT))).not.toContain(SECRET);
  });
});

it('does not blame the age of a reply when Telegram could not be asked to take it back', async () => {
  const { telegram, say, press, onTicket } = await openTicket();
  const receipt = await say(ADMIN, 'Yes.', onTicket);
  const waits = [600, 1];
  telegram.fault = (method) => {
    if (method === 'deleteMessage' && waits.length > 0) throw flooded(waits.shift()!);
  };
  expect(await press(ADMIN, receipt, 'Undo')).toContain('try again');
  expect(await press(ADMIN, receipt, 'Undo')).toContain('Taken back');
});
