import { expect, it } from 'vitest';
import { REFUND, RESET, RESET_AGAIN, UNKNOWN } from '../../rigs/assistant.js';
import { ADMIN, GROUP, openBot } from '../../rigs/bot.js';

const inGroup = { chat: GROUP };
const listening = { autoAnswerChats: [String(GROUP)], autoAnswerDelay: 0 };
const REACH = 'When does a refund reach my card?';

it('answers a question that nobody put to it once /auto is on, and not the same again minutes later', async () => {
  const { say, members, repliesTo, settle, assistant } = await openBot({ autoAnswerDelay: 0 });
  const before = members.say(1, REACH, inGroup);
  expect((await say(2, '/auto on', inGroup)).text).toContain("Only the bot's admins");
  expect((await say(ADMIN, '/auto constructor', inGroup)).text).toContain('only when I am called');
  expect((await say(ADMIN, '/auto on', inGroup)).text).toMatch(/^I will answer[^\n]*$/);
  expect((await say(1, REACH, inGroup)).text).toContain('5 business days');
  const again = members.say(3, REACH, inGroup);
  await settle();
  expect([repliesTo(before), repliesTo(again)]).toEqual([[], []]);
  expect((await assistant.exportData()).json).toContain('auto-answer');
});

it('keeps to the topics that it is on in, and answers from a curated answer', async () => {
  const { say, members, repliesTo, settle, assistant } = await openBot({
    ...listening,
    autoAnswerChats: [`${GROUP}:5`, `${GROUP}:6`],
  });
  await assistant.teach(RESET, 'Ask the desk.', '7');
  await say(ADMIN, '/auto off', { ...inGroup, topic: 6 });
  const elsewhere = [members.say(1, RESET, inGroup), members.say(1, RESET, { ...inGroup, topic: 6 })];
  expect(await say(1, RESET_AGAIN, { ...inGroup, topic: 5 })).toMatchObject({
    text: 'Ask the desk.',
    message_thread_id: 5,
  });
  await settle();
  expect(elsewhere.flatMap(repliesTo)).toEqual([]);
});

it('pays for no chatter and leaves people alone, and keeps only a real question as a gap', async () => {
  const { members, telegram, gemini, settle, assistant } = await openBot(listening);
  const remark = members.say(1, 'My refund reached my card today', inGroup);
  members.say(2, REACH, { ...inGroup, replyTo: remark });
  members.say(3, `@someone ${REACH}`, inGroup);
  members.say(ADMIN, REACH, inGroup);
  telegram.statuses.set(`${GROUP}:8`, 'administrator');
  members.say(8, REACH, inGroup);
  for (const chatter of ['lol', 'Is anyone here up for lunch?', 'good morning everyone, how are you?']) {
    members.say(4, chatter, inGroup);
  }
  members.say(5, 'How do zebras juggle pineapples?', inGroup);
  await settle();
  expect([telegram.sent, telegram.called('sendChatAction'), gemini.take()]).toEqual([[], [], []]);
  expect((await assistant.gaps()).map(({ questions }) => questions[0].text)).toEqual([
    'How do zebras juggle pineapples?',
  ]);
  expect((await assistant.stats()).questions).toBe(0);
});

it.each([
  ['the evidence scores low', 'validate', '{"scores":[{"id":1,"score":6}]}', 0],
  ['the writer declines', 'generate', 'NOT_FOUND', 1],
  ['the answer fails the check', 'generate', 'It takes 99 days. [S1]', 0],
  ['the answer is partial', 'generate', 'It takes 5 days [S1]. By cheque: NOT_FOUND', 0],
  ['the model gives nothing', 'generate', ' ', 0],
])('says nothing when %s', async (_, stage, reply, gaps) => {
  const { members, telegram, gemini, settle, assistant } = await openBot(listening);
  gemini.script = ({ task }) => (task === stage ? reply : undefined);
  members.say(1, REACH, inGroup);
  await settle();
  expect(gemini.take()).toContain(stage);
  expect(telegram.sent).toEqual([]);
  expect(await assistant.gaps()).toHaveLength(gaps);
});

it('stays out, at no cost, if a person replies during the delay, and holds up no addressed question', async () => {
  const { members, say, telegram, gemini, settle } = await openBot({ ...listening, autoAnswerDelay: 2 });
  const question = members.say(1, REACH, inGroup);
  members.say(2, 'About a week.', { ...inGroup, replyTo: question });
  expect((await say(1, `/ask ${UNKNOWN}`, inGroup)).text).toContain('could not find');
  await settle();
  expect(telegram.sent).toHaveLength(1);
  expect(JSON.stringify(gemini.calls.map(({ texts }) => texts))).not.toContain(REACH);
});

it('says that privacy mode keeps the messages away, unless it is an admin of the group', async () => {
  const { say, telegram } = await openBot({}, {}, (server) => (server.privacy = true));
  expect((await say(ADMIN, '/auto@askonce_bot on', inGroup)).text).toContain('Privacy mode');
  telegram.statuses.set(`${GROUP}:4242`, 'administrator');
  expect((await say(ADMIN, '/auto@askonce_bot on', inGroup)).text).not.toContain('Privacy mode');
});

it('keeps quiet on remarks in reply to its answer', async () => {
  const { members, say, telegram, gemini, settle } = await openBot();
  const replyTo = await say(1, `/ask ${REFUND}`, inGroup);
  gemini.take();
  for (const remark of ['👍', 'thanks, that helps', '@bob see above', 'I got mine sooner']) {
    members.say(2, remark, { ...inGroup, replyTo });
  }
  members.say(ADMIN, "No, it's 7 days now. I need to fix the page.", { ...inGroup, replyTo });
  await settle();
  expect([telegram.sent.length, gemini.take()]).toEqual([1, []]);
});
