import { expect, it } from 'vitest';
import { Refusal } from '../../fakes/telegram.js';
import { REFUND, RESET } from '../../rigs/assistant.js';
import { ADMIN, GROUP, openBot } from '../../rigs/bot.js';

const inGroup = { chat: GROUP };
const anonymous = {
  chat: GROUP,
  fields: { from: { id: 1087968824, is_bot: true }, sender_chat: { id: GROUP, type: 'supergroup' } },
};

it('answers /ask, a mention and a caption, in one message each and with no draft', async () => {
  const { say, telegram, gemini } = await openBot();
  expect((await say(1, `/ask@AskOnce_Bot ${REFUND}`, inGroup)).text).toContain('5 business days');
  gemini.take();
  expect((await say(2, `Hi @askonce_bot, ${REFUND}`, inGroup)).text).toContain('5 business days');
  expect((await say(3, `${REFUND} @askonce_bot`, { ...inGroup, caption: true })).text).toContain(
    '5 business days',
  );
  expect([gemini.take(), telegram.called('sendMessageDraft'), telegram.sent.length]).toEqual([[], [], 3]);
});

it('stays silent when it is not addressed', async () => {
  const { members, telegram, gemini, settle } = await openBot();
  const chatter = members.say(1, REFUND, inGroup);
  members.say(2, 'Good question', { ...inGroup, replyTo: chatter });
  members.say(1, REFUND, { ...inGroup, topic: 5 });
  members.say(1, `/ask@other_bot ${REFUND} @askonce_bot`, inGroup);
  members.say(1, '/roll', inGroup);
  members.say(1, `@askonce_bot_two ${REFUND}`, inGroup);
  members.say(1, '', { ...inGroup, fields: { voice: { file_id: 'v' } } });
  members.say(1, `/ask ${REFUND}`, { ...inGroup, fields: { from: { id: 9, is_bot: true } } });
  members.say(777000, `@askonce_bot ${REFUND}`, {
    ...inGroup,
    fields: { is_automatic_forward: true, sender_chat: { id: -5, type: 'channel' } },
  });
  members.say(1, `@askonce_bot ${REFUND}`, { ...inGroup, fields: { forward_origin: { type: 'channel' } } });
  telegram.push({ my_chat_member: { chat: { id: GROUP } } });
  telegram.push({ message: 'of no known shape' });
  await settle();
  expect([telegram.sent, telegram.called('sendChatAction'), gemini.take()]).toEqual([[], [], []]);
});

it("takes a reply to its answer as a follow-up to that answer, whoever's it was", async () => {
  const { say, gemini } = await openBot();
  const answer = await say(1, '/ask How do I install the SDK?', inGroup);
  await say(2, `/ask ${REFUND}`, inGroup);
  expect((await say(2, 'and in Python?', { ...inGroup, replyTo: answer })).text).toContain(
    'pip install acme',
  );
  expect(gemini.calls.find(({ task }) => task === 'follow-up')!.texts[0]).not.toContain('refund');
});

it.each(['/ask', '@askonce_bot', '@askonce_bot can you please answer this?'])(
  "answers someone else's message for %j in reply to it",
  async (call) => {
    const { members, replyTo, assistant } = await openBot();
    const question = members.say(1, RESET, inGroup);
    members.say(2, call, { ...inGroup, replyTo: question });
    const answer = await replyTo(question);
    expect(answer).toMatchObject({ text: expect.stringContaining('open Settings') });
    expect(answer.message_thread_id).toBeUndefined();
    expect((await assistant.ask(RESET)).cache).toBe('exact');
  },
);

it('replies and types in the forum topic', async () => {
  const { say, telegram, gemini } = await openBot();
  const release = gemini.hold('generate');
  telegram.fault = (method) => void (method === 'sendChatAction' && release());
  expect((await say(1, `/ask ${REFUND}`, { ...inGroup, topic: 12 })).message_thread_id).toBe(12);
  expect(telegram.called('sendChatAction')[0]!.message_thread_id).toBe(12);
});

it('never joins the words of anonymous admins, who may be two people', async () => {
  const { members, telegram, settle, assistant } = await openBot();
  const asked: string[] = [];
  assistant.on('answered', ({ question }) => asked.push(question!.text));
  members.say(0, '/ask refund time', anonymous);
  members.say(0, `/ask ${RESET}`, anonymous);
  await settle();
  expect([asked, telegram.sent.length]).toEqual([['refund time', RESET], 2]);
});

it('answers anonymous admins, keeps no conversation for them, and grants them nothing', async () => {
  const { say, gemini } = await openBot({ adminUserIds: [1087968824] });
  expect((await say(0, `/ask ${REFUND}`, anonymous)).text).toContain('5 business days');
  await say(0, '/ask and in Python?', anonymous);
  expect(gemini.take()).not.toContain('follow-up');
  expect((await say(0, '/clearcache', anonymous)).text).toContain("Only the bot's admins");
});

it('still answers a question that was deleted meanwhile', async () => {
  const { members, telegram, settle } = await openBot();
  const { message_id } = members.say(1, `/ask ${REFUND}`, inGroup);
  telegram.messages.delete(`${GROUP}:${message_id}`);
  await settle();
  expect(telegram.sent.map(({ text }) => text)).toEqual([expect.stringContaining('5 business days')]);
});

it('goes on after being blocked or removed, without retrying', async () => {
  const { members, telegram, say, settle } = await openBot();
  telegram.closed.set(1, new Refusal(403, 'Forbidden: bot was blocked by the user'));
  telegram.closed.set(GROUP, new Refusal(403, 'Forbidden: bot was kicked from the supergroup chat'));
  members.say(1, REFUND);
  members.say(2, `/ask ${REFUND}`, inGroup);
  expect((await say(3, REFUND)).text).toContain('5 business days');
  await settle();
  expect(telegram.called('sendMessage')).toHaveLength(3);
});

it('follows a group that becomes a supergroup, in mid-answer and on the allow list', async () => {
  const { members, telegram, say } = await openBot({ allowedChatIds: [-1, -2] });
  telegram.chats.set(-1001, { id: -1001, type: 'supergroup' });
  telegram.closed.set(
    -1,
    new Refusal(400, 'Bad Request: group chat was upgraded to a supergroup chat', {
      migrate_to_chat_id: -1001,
    }),
  );
  members.say(1, `/ask ${REFUND}`, { chat: -1 });
  await expect.poll(() => telegram.sent.map(({ chat }) => chat.id)).toEqual([-1001]);
  members.say(1, '', { chat: -1002, fields: { migrate_from_chat_id: -2 } });
  for (const chat of [-1001, -1002]) {
    expect((await say(1, `/ask ${REFUND}`, { chat })).text).toContain('5 business days');
  }
});

it('ignores every kind of update from a chat that is not allowed', async () => {
  const { members, telegram, say, settle, gemini } = await openBot({ allowedChatIds: [GROUP] });
  const answer = await say(1, `/ask ${REFUND}`, inGroup);
  gemini.take();
  const calls = telegram.calls.length;
  members.say(1, '', { chat: -9, fields: { migrate_from_chat_id: -8 } });
  const outside = members.say(1, `/ask ${RESET}`, { chat: -9 });
  members.edit(outside, `/ask ${RESET} again`);
  members.press(1, { ...answer, chat: outside.chat }, '👎');
  members.say(1, RESET);
  members.say(ADMIN, '/clearcache', { chat: -9 });
  members.upload(ADMIN, 'a.md', '# A');
  await settle();
  expect(
    telegram.calls.slice(calls).filter(({ method }) => !['getUpdates', 'setMyCommands'].includes(method)),
  ).toEqual([]);
  expect(gemini.take()).toEqual([]);
});

it('says in the log and in /help that privacy mode hides plain mentions', async () => {
  const { say, assistant } = await openBot({}, {}, (telegram) => (telegram.privacy = true));
  expect((await say(1, '/help@askonce_bot', inGroup)).text).toMatch(/plain mentions .* will not arrive/);
  expect(assistant.logged.join('')).toMatch(/plain mentions .* will not arrive/);
});

it('answers to each of its usernames', async () => {
  const { say } = await openBot({}, {}, (telegram) => (telegram.otherUsernames = ['AcmeHelp']));
  expect((await say(1, `@acmehelp ${REFUND}`, inGroup)).text).toContain('5 business days');
  expect((await say(2, `/ask@AcmeHelp ${RESET}`, inGroup)).text).toContain('open Settings');
});

it("keeps every part of a long answer in a post's comments", async () => {
  const { members, telegram, gemini, repliesTo, settle } = await openBot();
  gemini.script = ({ task }) => (task === 'generate' ? `${'Long answer. '.repeat(400)}[S1]` : undefined);
  const fields = { is_automatic_forward: true, sender_chat: { id: -5, type: 'channel' } };
  const replyTo = members.say(777000, 'We have a new logo!', { ...inGroup, fields });
  const comment = members.say(1, `/ask ${REFUND}`, { ...inGroup, replyTo });
  await settle();
  expect([telegram.sent.length, repliesTo(comment).length]).toEqual([2, 2]);
});
