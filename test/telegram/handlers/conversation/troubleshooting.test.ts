import { expect, it } from 'vitest';
import type { Message } from '../../../fakes/telegram.js';
import { ADMIN, GROUP, labelsOf, openBot, SUPPORT } from '../../../rigs/bot.js';
import { blocks, E12, PRINTER, stepByStep, STEPS } from '../../../rigs/troubleshooting.js';

const inGroup = { chat: GROUP };
const to = (replyTo: Message) => ({ ...inGroup, replyTo });
const HUMAN = 'Ask a human';

async function asked(read: Record<string, object> = {}, options = {}) {
  const world = await openBot({ supportChatId: SUPPORT, ...options }, { files: PRINTER }, (telegram) =>
    telegram.chats.set(SUPPORT, { id: SUPPORT, type: 'supergroup' }),
  );
  world.gemini.script = stepByStep(read);
  const first = await world.say(1, `/ask ${E12}`, inGroup);
  world.gemini.take();
  return { ...world, first };
}

it('gives one step after another, then a person, whose ticket holds the whole exchange', async () => {
  const { say, press, nextIn, gemini, first } = await asked({
    'did that, the light is orange': { question: 'Why does E12 stay after unplugging?', intent: 'problem' },
  });
  const second = await say(1, 'did that, the light is orange', to(first));
  expect([second.text, labelsOf(second)]).toEqual([expect.stringContaining(STEPS[1]!), ['👍', '👎']]);
  const written = gemini.calls.find(({ task }) => task === 'generate')!;
  expect([blocks(written, 'asked'), blocks(written, 'suggested'), blocks(written, 'tried')]).toEqual([
    [E12],
    [expect.stringContaining(STEPS[0]!)],
    ['did that, the light is orange'],
  ]);

  const third = await say(1, 'still the same error', to(second));
  expect(third.text).toContain(STEPS[2]);
  expect([third.text, labelsOf(third)]).toEqual([
    expect.stringContaining('Two of my answers'),
    ['👍', '👎', HUMAN],
  ]);

  gemini.take();
  const last = await say(1, "that didn't work", to(third));
  expect([last.text, gemini.take()]).toEqual([expect.stringContaining('nothing more to suggest'), []]);
  await press(1, last, HUMAN);
  const ticket = (await nextIn(SUPPORT, E12)).text;
  const parts = [
    E12,
    STEPS[0]!,
    'light is orange',
    STEPS[1]!,
    'still the same error',
    STEPS[2]!,
    "didn't work",
  ];
  const places = parts.map((part) => ticket.indexOf(part));
  expect(places).toEqual(places.toSorted((a, b) => a - b));
  expect(places).not.toContain(-1);
});

it('keeps the shared answer cached, and the next step from everyone else', async () => {
  const question = 'Why does error E12 stay on the printer?';
  const { say, press, assistant, gemini, first } = await asked({ nope: { question, intent: 'problem' } });
  const second = await say(1, 'nope', to(first));
  await press(1, second, '👎');
  expect(await assistant.ask(E12)).toMatchObject({ cache: 'exact' });
  expect((await assistant.gaps()).map(({ questions }) => questions[0].text)).not.toContain(E12);
  expect(await assistant.ask(question)).toMatchObject({ cache: 'none', text: `${STEPS[0]} [1]` });

  gemini.take();
  await say(2, 'nope', to(await say(2, `/ask ${E12}`, inGroup)));
  expect(gemini.take()).toEqual(['generate']);
});

it.each(['NOT_FOUND', `${STEPS[0]} [S1]`])('offers a person when the writer has only %j', async (reply) => {
  const { say, gemini, first } = await asked();
  gemini.script = ({ task }) => (task === 'generate' ? reply : undefined);
  const second = await say(1, 'I already did that', to(first));
  expect([second.text, labelsOf(second)]).toEqual([
    expect.stringContaining('nothing more to suggest'),
    expect.arrayContaining([HUMAN]),
  ]);
});

it('says so in the language of the reply', async () => {
  const { say, gemini, first } = await asked();
  gemini.script = () => 'NOT_FOUND';
  const second = await say(1, 'не помогло', to(first));
  expect([second.text, labelsOf(second)[2]]).toEqual([
    expect.stringContaining('нечего предложить'),
    'Спросить человека',
  ]);
});

it('keeps to the language of the question where the reply shows none', async () => {
  const { say, gemini, first } = await asked();
  gemini.script = stepByStep({ 'no, I use toner': { question: '', intent: 'problem' } });
  const second = await say(1, 'no, I use toner', to(first));
  expect(second.text).toContain('Sources');
  expect((await say(1, 'no, I use toner', to(second))).text).toContain('Two of my answers');
});

it('looks up a new error that the member reports', async () => {
  const { say, gemini, first } = await asked();
  gemini.script = () => undefined;
  await say(1, 'Now I get error E40', to(first));
  expect(gemini.calls.find(({ task }) => task === 'generate')!.texts.join()).toContain('paper jam');
});

it('answers a correction as the question that was meant, and shares that answer', async () => {
  const question = 'What does error E40 mean?';
  const { say, assistant, first } = await asked({ 'sorry, typo: 40': { question, intent: 'correction' } });
  expect((await say(1, 'sorry, typo: 40', to(first))).text).toContain('paper jam');
  expect((await assistant.ask(question)).cache).toBe('exact');
});

it('does not answer a correction with the answer that it corrects', async () => {
  const question = 'What makes error E12 appear on the printer?';
  const world = await asked({ 'mine is the laser one': { question, intent: 'correction' } });
  const script = world.gemini.script;
  world.gemini.script = (call) => (call.task === 'match' ? '{"same": 1}' : script(call));
  expect((await world.say(1, 'mine is the laser one', to(world.first))).text).toContain(STEPS[1]);
});

it.each([
  ['wrong answer', []],
  ['se ei pidä paikkaansa', ['follow-up']],
])('takes %j as the one 👎 of the asker, and offers a person', async (words, calls) => {
  const { say, press, assistant, gemini, first } = await asked({
    [words]: { question: '', intent: 'Wrong' },
  });
  const second = await say(1, words, to(first));
  expect([labelsOf(second), gemini.take()]).toEqual([[HUMAN], calls]);
  expect(await assistant.gaps()).toMatchObject([{ questions: [{ text: E12 }], downvoted: 1 }]);
  expect(await press(1, first, '👎')).toContain('already');
  expect((await assistant.ask(E12)).cache).not.toBe('exact');
});

it('answers from the documents when a curated answer is called wrong', async () => {
  const { say, assistant } = await asked();
  await assistant.teach(E12, 'Buy another printer.', 'admin');
  const second = await say(1, 'that is wrong', to(await say(1, `/ask ${E12}`, inGroup)));
  expect([second.text, labelsOf(second)]).toEqual([expect.stringContaining(STEPS[0]!), ['👍', '👎', HUMAN]]);
  expect(assistant.flaggedAnswers()).toHaveLength(1);
});

it("leaves the cache alone when another member calls the asker's answer wrong", async () => {
  const { say, assistant, first } = await asked({ 'is that really so?': { question: '', intent: 'wrong' } });
  await say(2, 'is that really so?', to(first));
  expect((await assistant.ask(E12)).cache).toBe('exact');
});

it('offers a person to whoever asks for one, in words that no list has', async () => {
  const { say, press, nextIn, first } = await asked({ 'haluan ihmisen': { question: '', intent: 'human' } });
  await press(1, await say(1, 'haluan ihmisen', to(first)), HUMAN);
  expect((await nextIn(SUPPORT, E12)).text).toMatch(/Unplug[^]*haluan ihmisen/);
});

it("is silent on a remark, and pays nothing for thanks or for others' chatter", async () => {
  const { members, telegram, gemini, settle, first } = await asked({
    toimii: { question: '', intent: 'remark' },
  });
  const typed = telegram.called('sendChatAction').length;
  members.say(1, 'thanks!', to(first));
  members.say(1, '@carol look, still the same error', to(first));
  members.say(2, 'still the same error', to(first));
  members.say(1, 'toimii', to(first));
  // Long enough for typing to show, were it begun.
  gemini.fault = () => new Promise((resolve) => setTimeout(() => resolve(undefined), 900));
  await settle();
  expect([telegram.sent.length, telegram.called('sendChatAction').length, gemini.take()]).toEqual([
    1,
    typed,
    ['follow-up'],
  ]);
});

it('goes on in private with no reply, and acknowledges a remark there', async () => {
  const { say } = await asked({ 'Now it prints my photos fine.': { question: '', intent: 'remark' } });
  await say(1, E12);
  expect((await say(1, 'не помогло')).text).toContain(STEPS[1]);
  expect((await say(1, 'Now it prints my photos fine.')).text).toContain('whenever');
});

it('writes a step again in another style, without counting a failed round', async () => {
  const { say, gemini, first } = await asked();
  const second = await say(1, 'still the same', to(first));
  const shorter = await say(1, 'shorter', to(second));
  expect([shorter.text, labelsOf(shorter)]).toEqual([expect.stringContaining(STEPS[1]!), ['👍', '👎']]);
  expect(blocks(gemini.calls.at(-1)!, 'style')).toEqual(['shorter']);
});

it('helps an admin who asked, and still offers to keep their correction', async () => {
  const { say, members, nextIn } = await asked();
  const first = await say(ADMIN, `/ask ${E12}`, inGroup);
  expect((await say(ADMIN, 'still the same error', to(first))).text).toContain(STEPS[1]);
  members.say(ADMIN, 'Hold the power button for ten seconds.', to(first));
  expect(labelsOf(await nextIn(SUPPORT, 'power button'))).toEqual(['Keep as a curated answer']);
});

it('stays with the member when there is no model', async () => {
  const { say, members, telegram, settle, first } = await asked({}, { geminiApiKey: undefined });
  expect((await say(1, 'now it shows error E40', to(first))).text).toContain('paper jam');
  const stuck = await say(1, 'my cable is brand new', to(first));
  expect([stuck.text, labelsOf(stuck)[2]]).toEqual([expect.stringContaining('nothing more'), HUMAN]);
  members.say(1, 'great, that was it', to(first));
  await settle();
  expect(telegram.sent).toHaveLength(3);
});
