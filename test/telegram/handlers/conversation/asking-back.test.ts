import { expect, it } from 'vitest';
import type { Call } from '../../../fakes/model-server.js';
import { GROUP, labelsOf, openBot, SUPPORT } from '../../../rigs/bot.js';
import { blocks, cited } from '../../../rigs/troubleshooting.js';

const inGroup = { chat: GROUP };

const WAYS = {
  Android: 'On Android, open the menu and tap Export.',
  iPhone: 'On iPhone, swipe left and tap Share.',
};
const files = { 'export.md': `# Export notes\n\nHow to export your notes: ${WAYS.Android} ${WAYS.iPhone}\n` };
const EXPORT = 'How do I export my notes?';
const ASK_BACK = 'ASK_BACK: Which phone do you have?\n- Android\n- iPhone';

/** Asks back whenever it is allowed to and no phone is named. */
function writer(call: Call) {
  if (call.task !== 'generate') return undefined;
  const way = Object.entries(WAYS).find(([phone]) => blocks(call, 'question')[0]!.includes(phone))?.[1];
  if (way) return cited(call, way);
  return call.texts.join().includes('ASK_BACK') ? ASK_BACK : cited(call, `${WAYS.Android} ${WAYS.iPhone}`);
}

async function open(options = {}) {
  const world = await openBot(options, { files });
  world.gemini.script = writer;
  return world;
}

it('offers the choices as buttons, which only the asker can take', async () => {
  const { say, press, nextIn, assistant, telegram, settle } = await open();
  const question = await say(1, `/ask ${EXPORT}`, inGroup);
  expect([question.text, labelsOf(question)]).toEqual([
    expect.stringMatching(/^Which phone/),
    ['Android', 'iPhone'],
  ]);
  expect([(await assistant.stats()).questions, await assistant.gaps()]).toEqual([0, []]);
  expect(await press(2, question, 'iPhone')).toContain('asked');
  await press(1, question, 'iPhone');
  await press(1, question, 'iPhone');
  await nextIn(GROUP, WAYS.iPhone);
  await settle();
  expect(telegram.sent).toHaveLength(2);
});

it("takes the member's next message for their reply, though it replies to nothing, and only that one", async () => {
  const { say, members, telegram, gemini, settle } = await open();
  await say(1, `/ask ${EXPORT}`, inGroup);
  members.say(2, 'iPhone', inGroup);
  expect((await say(1, 'Android', inGroup)).text).toContain(WAYS.Android);
  gemini.take();
  members.say(1, 'off to lunch', inGroup);
  await settle();
  expect([telegram.sent.length, gemini.take()]).toEqual([2, []]);
});

it('stops waiting for a reply once it has answered something else', async () => {
  const { say, members, telegram, gemini, settle } = await open();
  await say(1, `/ask ${EXPORT}`, inGroup);
  await say(1, '/ask How do I export my notes on Android?', inGroup);
  gemini.take();
  members.say(1, 'who is coming to the meetup?', inGroup);
  await settle();
  expect([telegram.sent.length, gemini.take()]).toEqual([2, []]);
});

it('takes the reply for itself though the member has an open ticket', async () => {
  const { say, press, telegram } = await open({ supportChatId: SUPPORT });
  telegram.chats.set(SUPPORT, { id: SUPPORT, type: 'supergroup' });
  await press(1, await say(1, 'Do zebras juggle?'), 'Ask a human');
  await say(1, EXPORT);
  expect((await say(1, 'Android')).text).toContain(WAYS.Android);
});

it.each(['no idea', 'ok'])('asks back only once, also after %j', async (reply) => {
  const { say } = await open();
  await say(1, EXPORT);
  expect((await say(1, reply)).text).not.toContain('Which phone');
});

it('pays once for a question back, which shows in no draft', async () => {
  const { say, gemini, telegram } = await open();
  gemini.betweenPieces = () => new Promise((resolve) => setTimeout(resolve, 300));
  await say(1, EXPORT);
  gemini.take();
  expect([(await say(2, EXPORT)).text, gemini.take()]).toEqual([expect.stringContaining('Which phone'), []]);
  expect(JSON.stringify(telegram.called('sendMessageDraft'))).not.toContain('ASK');
});

it('never asks back unasked', async () => {
  const { say } = await open({ autoAnswerChats: [GROUP], autoAnswerDelay: 0 });
  expect((await say(1, EXPORT, inGroup)).text).toContain(WAYS.iPhone);
});

it('asks a program back only where it opts in', async () => {
  const { assistant, gemini } = await open();
  expect(await assistant.ask(EXPORT)).toMatchObject({ kind: 'generated' });
  gemini.take();
  expect(await assistant.ask(EXPORT, { clarify: true, chat: 'a' })).toMatchObject({
    kind: 'clarify',
    choices: ['Android', 'iPhone'],
    sources: [],
  });
  expect([(await assistant.ask(EXPORT)).cache, gemini.take()]).toEqual(['exact', []]);
  expect((await assistant.ask('iPhone', { clarify: true, chat: 'a' })).text).toBe(`${WAYS.iPhone} [1]`);
});

it('does not pass on the question of a writer that asks back without leave', async () => {
  const { assistant, gemini } = await open();
  gemini.script = ({ task }) => (task === 'generate' ? ASK_BACK : undefined);
  expect((await assistant.ask(EXPORT)).kind).toBe('not-found');
});

it.each([
  ['**ASK_BACK:** Which phone? [S1]', 'Which phone?'],
  ['There are two ways.\n\nASK\\_BACK: Which phone?', 'Which phone?'],
  ['ASK_BACK: Have you been to evil.example.com?', 'Have you been to (removed)?'],
])('reads %j as a question back', async (reply, text) => {
  const { assistant, gemini } = await open();
  gemini.script = ({ task }) => (task === 'generate' ? reply : undefined);
  expect(await assistant.ask(EXPORT, { clarify: true })).toMatchObject({
    kind: 'clarify',
    text,
    choices: [],
  });
});
