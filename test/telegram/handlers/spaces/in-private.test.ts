import { describe, expect, it } from 'vitest';
import { Refusal } from '../../../fakes/telegram.js';
import { REFUND } from '../../../rigs/assistant.js';
import { labelsOf, startBot } from '../../../rigs/bot.js';
import { moveClock } from '../../../rigs/clock.js';
import { CARDS, FREEZE, MINIMUM, openSpaces, SAFE, STAFF, WALLET } from '../../../rigs/spaces.js';

const CLOSED = { startClosed: true, allowGroupMembers: true };

it("answers each member from their groups' spaces, and a stranger from what is shared", async () => {
  const { say, join, assistant } = await openSpaces();
  await assistant.chatSpaces.assign({ chat: -3004, topic: 9 }, ['cards']);
  await say(9, '/id', { chat: -3004 });
  join(1, WALLET);
  join(2, -3004);
  join(3, WALLET, STAFF);
  const textsFor = (question: string) =>
    Promise.all(
      [1, 2, 3, 4].map(async (user) => /10 coins|50 euros|otter/.exec((await say(user, question)).text)?.[0]),
    );
  expect(await textsFor(MINIMUM)).toEqual(['10 coins', '50 euros', '10 coins', undefined]);
  expect(await textsFor(SAFE)).toEqual([undefined, undefined, 'otter', undefined]);
  expect((await say(4, REFUND)).text).toContain('5 business days');
});

describe('a member of two products', () => {
  it('is asked which, gets the waiting answer once, and is not asked again', async () => {
    const { say, join, members, press, replyTo, repliesTo, gemini, settle } = await openSpaces();
    join(1, WALLET, CARDS);
    gemini.take();
    const question = members.say(1, MINIMUM);
    const which = structuredClone(await replyTo(question));
    expect([labelsOf(which), gemini.take()]).toEqual([['wallet', 'cards', 'All of them'], []]);
    expect(await press(1, which, 'cards')).toContain('/space');
    expect((await replyTo(question, 2)).text).toMatch(/^The minimum withdrawal is 50 euros\. \[1\]\n/);
    await press(1, which, 'cards');
    expect((await say(1, MINIMUM)).text).not.toMatch(/10 coins|Which/);
    await settle();
    expect(repliesTo(question)).toHaveLength(2);
  });

  it('is not asked when the evidence is shared or lies in one, or the question names one', async () => {
    const { say, join } = await openSpaces();
    const replies = [REFUND, FREEZE, 'What is the minimum withdrawal in Wallet?', 'thanks'].map(
      async (text, at) => {
        join(at + 1, WALLET, CARDS);
        return (await say(at + 1, text)).text;
      },
    );
    expect(await Promise.all(replies)).toEqual(
      ['5 business days', 'snowflake', '10 coins', 'welcome'].map((text) => expect.stringContaining(text)),
    );
  });

  it('is asked when one product was taught another answer, and still reaches the one not chosen', async () => {
    const { say, join, assistant, press, nextIn } = await openSpaces();
    await assistant.teach(FREEZE, 'The wallet has no card.', '7', ['wallet']);
    join(1, STAFF, CARDS);
    await press(1, await say(1, FREEZE), 'cards');
    await nextIn(1, 'snowflake');
    expect((await say(1, SAFE)).text).toContain('otter');
  });

  it('changes the choice with /space, which shows nobody the spaces of others', async () => {
    const { say, join, walk } = await openSpaces();
    join(1, WALLET, CARDS);
    join(2, CARDS);
    await walk(1, await say(1, '/space'), 'cards');
    expect((await say(1, MINIMUM)).text).toContain('50 euros');
    const again = await say(1, '/space staff');
    expect(labelsOf(again)).toEqual(['wallet', '✓ cards', 'All of them']);
    await walk(1, again, 'wallet');
    expect((await say(1, 'Minimum withdrawal amount.')).text).toMatch(
      /^The minimum withdrawal is 10 coins\. \[1\]\n/,
    );
    expect((await say(2, '/space')).text).toContain('nothing to choose');
  });

  it('stays with the product of the conversation, and hands it to that support chat', async () => {
    const { say, join, press, nextIn, assistant } = await openSpaces();
    await assistant.chatSpaces.setSupportChat('wallet', { chat: STAFF });
    join(1, WALLET, CARDS);
    await say(1, 'What is the minimum withdrawal in wallet?');
    expect((await say(1, 'I tried the minimum withdrawal.')).text).not.toMatch(/Which one|50 euros/);
    await press(1, await say(1, 'I want to talk to a human'), 'Ask a human');
    expect((await nextIn(STAFF)).text).toContain('minimum withdrawal');
  });

  it.each([false, true])('reaches the other product by naming it (in a reply: %s)', async (inReply) => {
    const { say, join } = await openSpaces();
    join(1, WALLET, CARDS);
    const first = await say(1, 'What is the minimum withdrawal in wallet?');
    expect((await say(1, 'no, I meant cards', inReply ? { replyTo: first } : {})).text).toContain('50 euros');
  });

  it('is told of a secret in a question that waited for the choice', async () => {
    const { say, join, press, nextIn } = await openSpaces();
    join(1, WALLET, CARDS);
    await press(1, await say(1, 'What is the minimum withdrawal for sk-abcDEF1234567890abcDEF?'), 'cards');
    expect((await nextIn(1, '50 euros')).text).toContain('replace it');
  });

  it("is not given the other product's answer while one group cannot be checked", async () => {
    const { say, join, telegram } = await openSpaces();
    join(1, WALLET, CARDS);
    await say(1, REFUND);
    moveClock(60_000);
    telegram.fault = (method, { chat_id }) => {
      if (method === 'getChatMember' && chat_id === WALLET) throw new Refusal(500, 'Internal Server Error');
    };
    join(2, CARDS);
    const replies = await Promise.all([say(1, MINIMUM), say(2, MINIMUM), say(3, REFUND)]);
    expect(replies.map(({ text }) => text)).toEqual(
      ['try again', '50 euros', '5 business days'].map((text) => expect.stringContaining(text)),
    );
  });

  it("cannot choose a space with another member's button, or after leaving", async () => {
    const { say, join, leave, press, sentTo, settle } = await openSpaces();
    join(1, STAFF, CARDS);
    join(2, WALLET, CARDS);
    const [first, second] = [await say(1, MINIMUM), await say(2, MINIMUM)];
    const dataOf = (row: number) => first.reply_markup!.inline_keyboard[row]!.at(0)!.callback_data;
    const [cards, staff] = [dataOf(0), dataOf(1)];
    expect(await press(2, second, '', staff)).toContain('expired');
    await press(2, second, '', cards);
    leave(1, STAFF);
    moveClock(60_000);
    expect(await press(1, first, 'staff')).toContain('expired');
    await settle();
    expect([sentTo(1).length, sentTo(2).length]).toEqual([1, 1]);
  });
});

it('finds someone who has joined a group unseen since their last question', async () => {
  const { say, join } = await openSpaces();
  expect((await say(1, SAFE)).text).not.toContain('otter');
  join(1, STAFF);
  moveClock(2000);
  expect((await say(1, SAFE)).text).toContain('otter');
});

it('takes the spaces from someone who leaves, with their conversation and old buttons', async () => {
  const { say, join, leave, press, gemini } = await openSpaces();
  join(1, WALLET, STAFF);
  const answer = await say(1, SAFE);
  expect(answer.text).toContain('otter');
  leave(1, STAFF);
  moveClock(60_000);
  const requests: unknown[] = [];
  gemini.script = (request) => void requests.push(request);
  expect(await press(1, answer, '👎')).toContain('expired');
  const replies = [
    await say(1, 'And what is its minimum?'),
    await say(1, 'Is there a minimum for it?', { replyTo: answer }),
    await say(1, SAFE),
  ];
  expect(requests).not.toEqual([]);
  expect(JSON.stringify([requests, replies.map(({ text }) => text)])).not.toContain('otter');
});

it.each([{}, CLOSED])(
  'says so when Telegram cannot be asked, and asks again next time (%j)',
  { tags: 'slow' },
  async (settings) => {
    const { say, join, telegram } = await openSpaces(settings);
    join(1, STAFF);
    const fail = (how?: 'drop') => (method: string) => {
      if (method === 'getChatMember' && !how) throw new Refusal(502, 'Bad Gateway');
      return method === 'getChatMember' ? how : undefined;
    };
    for (const fault of [fail(), fail('drop')]) {
      telegram.fault = fault;
      expect((await say(1, SAFE)).text).toContain('try again in a minute');
      telegram.fault = () => {};
      expect((await say(1, SAFE)).text).toContain('otter');
      moveClock(60_000);
    }
  },
);

it('does not look in each of many groups for each question', { tags: 'slow' }, async () => {
  const { say, members, join, telegram, assistant, sentTo, settle } = await openSpaces(CLOSED);
  for (let id = -4000; id > -4100; id--) {
    telegram.chats.set(id, { id, type: 'supergroup' });
    await assistant.chatSpaces.assign({ chat: id }, [`club${-id}`]);
  }
  const callsFor = (user: number) =>
    telegram.called('getChatMember').filter(({ user_id }) => user_id === user).length;
  join(1, -4099);
  members.say(2, REFUND);
  await say(1, REFUND);
  await settle();
  expect([callsFor(1), callsFor(2)]).toEqual([103, 103]);

  moveClock(120_000);
  startBot(assistant);
  members.say(2, REFUND);
  await say(1, REFUND);
  await expect.poll(() => [callsFor(1), callsFor(2)]).toEqual([103 + 6, 103 + 5]);
  expect(sentTo(2)).toEqual([]);

  join(2, -4070);
  members.say(5, '', { chat: -4070, fields: { new_chat_members: [{ id: 2 }] } });
  expect((await say(2, REFUND)).text).toContain('5 business days');
  expect(callsFor(2)).toBeLessThan(120);
});
