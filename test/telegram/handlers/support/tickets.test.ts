import { describe, expect, it } from 'vitest';
import { DAY } from '../../../../src/platform/time.js';
import { telegrafClient, TelegramApi } from '../../../../src/telegram/api.js';
import { EARLIER_TICKETS } from '../../../../src/telegram/handlers/answer-notes.js';
import { BotServices } from '../../../../src/telegram/handlers/services.js';
import { escalate, offerAfterDownvote } from '../../../../src/telegram/handlers/support/escalation.js';
import { BOT, TOKEN } from '../../../fakes/telegram.js';
import { openAssistant, REFUND, RESET, UNKNOWN } from '../../../rigs/assistant.js';
import { ADMIN, GROUP, openSupport, openTicket, startBot, SUPPORT } from '../../../rigs/bot.js';
import { moveClock } from '../../../rigs/clock.js';

const PICTURE = new Uint8Array([1]);
const SECRET = 'sk-abcDEF1234567890abcDEF';

describe('the offer of a human', () => {
  it('follows a 👎, once in a group, and the ticket shows what the bot had said', async () => {
    const { say, press, nextIn, sentTo } = await openSupport();
    const answer = await say(1, `/ask ${REFUND}`, { chat: GROUP });
    await press(1, answer, '👎');
    const offer = await nextIn(GROUP, 'to a person');
    await press(2, answer, '👎');
    expect(await press(3, offer, 'Ask a human')).toContain('Only the person who asked');
    expect(await press(2, offer, 'Ask a human')).toContain('passed your question on');
    expect((await nextIn(SUPPORT)).text).toMatch(/I had answered: .*5 business days/s);
    expect(sentTo(GROUP)).toHaveLength(2);
  });

  it('comes once when members vote 👎 at the same moment, and each of them may take it', async () => {
    const { telegram, sentTo, assistant } = await openSupport();
    const api = new TelegramApi(telegrafClient(TOKEN, telegram.url));
    const bot = new BotServices(assistant, api, BOT, new AbortController().signal);
    const question = { text: REFUND, hash: '' };
    await bot.answers.set('a', {
      place: { chat: GROUP },
      askers: [1],
      kind: 'generated',
      question,
      answer: '',
    });
    const message = { message_id: 1, chat: { id: GROUP, type: 'supergroup' } };
    const voteDown = (id: number) =>
      offerAfterDownvote(bot, { kind: 'press', press: { id: String(id), from: { id } }, message }, 'a');
    telegram.chats.set(GROUP, { id: GROUP, type: 'supergroup' });
    await Promise.all([2, 3].map(voteDown));
    expect(sentTo(GROUP)).toHaveLength(1);
    const take = async (id: number) =>
      escalate(
        bot,
        { kind: 'press', press: { id: '', from: { id } }, message },
        'a',
        (await bot.answers.get('a'))!,
      );
    expect([await take(4), await take(3), await take(2)]).toEqual([
      'askersOnly',
      'escalated',
      'escalatedAlready',
    ]);
  });

  it('leaves no fragment of a request for one to be joined to the next question', async () => {
    const { members, settle, assistant } = await openSupport();
    const asked: (string | undefined)[] = [];
    assistant.on('answered', ({ question }) => asked.push(question?.text));
    for (const text of ['i want', 'a human', REFUND]) members.say(1, text);
    await settle();
    expect(asked).toEqual([REFUND]);
  });

  it('meets a request for one at no cost, and never in place of an answer', async () => {
    const { say, press, nextIn, gemini } = await openSupport();
    const answer = await say(1, `${REFUND} I need a human.`);
    expect(answer.text).toContain('5 business days');
    expect(answer.reply_markup!.inline_keyboard.flat().at(-1)!.text).toBe('Ask a human');

    const inGroup = await say(2, `/ask ${RESET}`, { chat: GROUP });
    await say(3, REFUND);
    gemini.take();
    await press(2, await say(2, 'human please', { chat: GROUP, replyTo: inGroup }), 'Ask a human');
    await nextIn(SUPPORT, RESET);
    await press(3, await say(3, 'Позовите оператора, пожалуйста'), 'Спросить человека');
    await nextIn(SUPPORT, `private chat:\n\n${REFUND}`);
    expect(gemini.take()).toEqual([]);
  });

  it('passes on the picture that came with the question', async () => {
    const { members, replyTo, press, sentTo } = await openSupport();
    const answer = await replyTo(members.send(1, 'photo', PICTURE, 'Why is this? I need a human.'));
    await press(1, answer, 'Ask a human');
    expect(sentTo(SUPPORT).map(({ photo }) => photo !== undefined)).toEqual([false, true]);
  });
});

describe('a ticket', () => {
  it(
    'relays words, pictures and files both ways in a forum topic, until it is closed',
    { tags: 'slow' },
    async () => {
      const world = await openTicket(1, { supportChatId: `${SUPPORT}:9` });
      const { members, say, press, nextIn, sentTo, gemini, ticket, onTicket } = world;
      gemini.take();
      members.send(ADMIN, 'photo', PICTURE, 'Is it this one?', onTicket);
      const picture = await nextIn(1, 'An admin answers:\nIs it this one?');
      expect(picture.photo).toBeDefined();
      await say(1, `No, what about ${SECRET}?`, { replyTo: picture });
      const relayed = await nextIn(SUPPORT, 'Member 1 writes:\nNo, what about [secret]?');
      members.upload(1, 'crash.zip', 'bytes');
      await expect.poll(() => sentTo(SUPPORT).at(-1)!.document).toMatchObject({ file_name: 'crash.zip' });
      const receipt = await say(ADMIN, 'Fixed now.', { ...onTicket, replyTo: relayed });
      const fixed = await nextIn(1, 'Fixed now.');
      expect(gemini.take()).toEqual([]);

      expect(await press(2, receipt, 'Close')).toContain('Only the person who asked');
      await press(ADMIN, ticket, 'Close');
      await nextIn(1, 'closed');
      expect((await say(ADMIN, 'One more thing.', onTicket)).text).toContain('sent nothing');
      expect((await say(1, RESET, { replyTo: fixed })).text).toContain('open Settings');
      expect(new Set(sentTo(SUPPORT).map((sent) => sent.message_thread_id))).toEqual(new Set([9]));
    },
  );

  it(
    'takes only the asker’s replies from a group, and the asker may close it',
    { tags: 'slow' },
    async () => {
      const { members, say, nextIn, sentTo, onTicket, assistant } = await openTicket(GROUP);
      await say(ADMIN, 'Which zebras?', onTicket);
      const reply = { chat: GROUP, replyTo: await nextIn(GROUP, 'Which zebras?') };
      members.say(2, 'Any of them.', reply);
      members.say(1, 'The striped ones.', reply);
      await nextIn(SUPPORT, 'The striped ones.');
      expect((await say(2, '/close', reply)).text).toContain('Only the person who asked');
      await say(1, '/close', reply);
      expect(await assistant.tickets.list()).toEqual([]);
      expect(sentTo(SUPPORT).filter(({ text }) => text.includes('Any of them'))).toEqual([]);
    },
  );

  it('does not swallow a new question that the documents answer', { tags: 'slow' }, async () => {
    const { say, nextIn, onTicket } = await openTicket();
    await say(ADMIN, 'They do not.', onTicket);
    await say(1, REFUND);
    await nextIn(1, '5 business days');
  });

  it('keeps notes among the admins, follows an edit, and takes a reply back', { tags: 'slow' }, async () => {
    const { members, say, press, nextIn, sentTo, telegram, onTicket, assistant } = await openTicket();
    for (const note of ['// is this spam?', '@colleague yours']) members.say(ADMIN, note, onTicket);
    for (const caption of ['', '// our logs']) {
      members.send(ADMIN, 'photo', PICTURE, caption, { ...onTicket, fields: { media_group_id: 'a' } });
    }
    const reply = members.say(ADMIN, 'Yes.', onTicket);
    const [sent, receipt] = [await nextIn(1, 'Yes.'), await nextIn(SUPPORT, 'Sent')];
    members.edit(reply, 'No.');
    await expect.poll(() => sent.text).toBe('An admin answers:\nNo.');
    expect(sentTo(1)).toHaveLength(2);

    await press(ADMIN, receipt, 'Keep');
    const before = structuredClone(receipt);
    expect(await press(1, receipt, 'Undo')).toContain("Only the bot's admins");
    expect(await press(ADMIN, receipt, 'Undo')).toContain('Taken back');
    expect([telegram.messages.has(`1:${sent.message_id}`), assistant.curatedAnswers()]).toEqual([false, []]);
    expect(await press(ADMIN, before, 'Keep')).toContain('expired');
    expect((await say(ADMIN, '/tickets')).text).toContain('waiting for an admin');
  });

  it(
    'forgets the kept answer on Undo, also when the reply was edited after it was kept',
    { tags: 'slow' },
    async () => {
      const { members, say, press, nextIn, onTicket, assistant } = await openTicket();
      const reply = members.say(ADMIN, 'Yes.', onTicket);
      const receipt = await nextIn(SUPPORT, 'Sent');
      await press(ADMIN, receipt, 'Keep');
      members.edit(reply, 'No.');
      await say(ADMIN, '/id', onTicket);
      expect(assistant.curatedAnswers()).toHaveLength(1);
      await press(ADMIN, receipt, 'Undo');
      expect(assistant.curatedAnswers()).toEqual([]);
    },
  );

  it.each([1, 2])('is a conversation after Undo only if another reply stands (%d sent)', async (replies) => {
    const { members, say, press, nextIn, sentTo, onTicket, settle } = await openTicket();
    const receipts = [];
    for (let sent = 0; sent < replies; sent++) {
      members.say(ADMIN, `Reply ${sent}.`, onTicket);
      receipts.push(await nextIn(SUPPORT, 'Sent'));
    }
    await press(ADMIN, receipts.at(-1)!, 'Undo');
    await say(1, REFUND);
    await settle();
    expect(sentTo(SUPPORT).filter(({ text }) => text?.includes(REFUND))).toHaveLength(replies - 1);
  });

  it('is never posted outside its topic, and can be tried again', async () => {
    const { say, press, sentTo, telegram, assistant } = await openSupport({ supportChatId: `${SUPPORT}:9` });
    const notFound = await say(1, UNKNOWN);
    telegram.topics.delete(9);
    expect(await press(1, notFound, 'Ask a human')).toContain('could not reach');
    expect([sentTo(SUPPORT), await assistant.tickets.list()]).toEqual([[], []]);
    telegram.topics.add(9);
    expect(await press(1, notFound, 'Ask a human')).toContain('passed your question on');
  });

  it('is listed, takes replies after a move to a new machine, and goes after RETENTION_DAYS', async () => {
    const { say, press, nextIn, settle, assistant, base, onTicket } = await openTicket();
    await settle();
    const moved = await openAssistant({ ...base, redisEnabled: false, retentionDays: 40 });
    await moved.importData((await assistant.exportData()).json);
    const bot = startBot(moved);
    const list = await say(ADMIN, '/tickets');
    expect(list.text).toBe(`Open tickets: 1\n1. ${UNKNOWN} (0 min, waiting for an admin)`);
    await say(ADMIN, 'They do not.', onTicket);
    await nextIn(1, 'They do not.');
    await press(ADMIN, list, 'Show 1');
    await nextIn(SUPPORT, 'A member asks');
    await bot.close();

    for (const [days, open] of [
      [39, 1],
      [2, 0],
    ] as const) {
      moveClock(days * DAY);
      await moved.services.forgetOldData();
      expect(await moved.tickets.list()).toHaveLength(open);
    }
  });

  it('takes replies on another replica', async () => {
    const { say, press, nextIn, settle, assistant, base, ticket, onTicket } = await openTicket();
    await settle();
    startBot(await openAssistant(base));
    await say(1, 'They are my own zebras.');
    await nextIn(SUPPORT, 'my own zebras');
    await say(ADMIN, 'They do not.', onTicket);
    await nextIn(1, 'They do not.');
    await press(ADMIN, ticket, 'Close');
    await expect.poll(() => assistant.tickets.list()).toEqual([]);
  });

  it('takes replies when release 0.1.0 opened it', async () => {
    const { say, nextIn, telegram, assistant } = await openSupport();
    await say(1, '/start');
    const post = telegram.record({ chat: telegram.chats.get(SUPPORT)!, from: BOT, text: UNKNOWN });
    await assistant.notes(EARLIER_TICKETS).set(`${BOT.id}:${SUPPORT}:${post.message_id}`, {
      place: { chat: 1 },
      askers: [1],
      kind: 'not-found',
      question: { text: UNKNOWN, hash: 'a' },
      answer: '',
    });
    await say(ADMIN, '/teach They do not.', { chat: SUPPORT, replyTo: post });
    await nextIn(1, 'An admin answers:\nThey do not.');
    expect(await assistant.tickets.list()).toMatchObject([{ question: UNKNOWN, waitsFor: 'asker' }]);
  });
});
