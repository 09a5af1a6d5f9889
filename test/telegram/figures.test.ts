import { expect, it } from 'vitest';
import { WeeklyDigest } from '../../src/community/inbox/digest.js';
import { DAY } from '../../src/platform/time.js';
import { REFUND, UNKNOWN, type TestAssistant } from '../rigs/assistant.js';
import { ADMIN, GROUP, openBot, openSupport, SUPPORT } from '../rigs/bot.js';
import { moveClock } from '../rigs/clock.js';

const STAFF = -3003;
const LOBBY = -4004;
const SECRET = 'Where are walruses bred?';

/** One question in no space, two in the wallet's group, and four in the staff room, which sees the wallet too. */
async function askAround(assistant: TestAssistant) {
  await assistant.chatSpaces.assign({ chat: GROUP }, ['wallet']);
  await assistant.chatSpaces.assign({ chat: STAFF }, ['staff', 'wallet']);
  await assistant.ask(REFUND);
  for (const question of [REFUND, UNKNOWN]) await assistant.ask(question, { space: 'wallet' });
  for (let n = 0; n < 4; n++) await assistant.ask(SECRET, { space: ['staff', 'wallet'] });
}

it('counts for a chat only the questions that it may see', async () => {
  const { say, assistant } = await openBot();
  await askAround(assistant);
  let member = 100;
  const stats = async (chat: number, name = '') => (await say(++member, `/stats ${name}`, { chat })).text;
  const counted = async (chat: number, name?: string) => /so far: (\d+)/.exec(await stats(chat, name))?.[1];
  expect([
    await counted(LOBBY),
    await counted(GROUP),
    await counted(GROUP, 'Wallet'),
    await counted(STAFF),
  ]).toEqual(['1', '3', '2', '7']);
  const refusal = await stats(GROUP, 'staff');
  expect([refusal, await stats(GROUP, 'nowhere')]).toEqual([
    expect.stringContaining('Only the bot'),
    refusal,
  ]);
});

it("keeps the spaces' counts from a stranger's details on a bot with no admin", async () => {
  const { say, assistant } = await openBot({ adminUserIds: [] });
  await askAround(assistant);
  expect((await say(1, '/stats')).text).toMatch(/^Questions: 1\n/);
});

it("gives an admin any space's stats and gaps, and in a group only in private", async () => {
  const { say, sentTo, assistant } = await openBot();
  await askAround(assistant);
  expect((await say(ADMIN, '/stats')).text).toContain('Questions: 7');
  const told = async (command: string) => (
    await say(ADMIN, command, { chat: GROUP }),
    sentTo(ADMIN).at(-1)!.text
  );
  expect(await told('/stats staff')).toMatch(/asked in: staff\nQuestions: 4/);
  expect(await told('/gaps staff')).toBe(`4× [staff, wallet] ${SECRET}`);
  expect(await told('/gaps shared')).toBe('There are no open gaps.');
  for (const command of ['/stats staf', '/gaps staf']) {
    expect(await told(command)).toContain('no space named "staf". The spaces are: staff, wallet.');
  }
  expect(new Set(sentTo(GROUP).map(({ text }) => text))).toEqual(
    new Set(['I have sent you that in private.']),
  );
});

it('ignores words after /stats and /gaps on a bot without spaces', async () => {
  const { say } = await openBot();
  expect((await say(1, '/stats please')).text).toContain('Questions so far: 0');
  expect((await say(ADMIN, '/gaps today')).text).toBe('There are no open gaps.');
});

it("teaches a gap's answer into its space, even once the gap is closed, and asks if the space is gone", async () => {
  const { say, press, telegram, assistant } = await openBot();
  await askAround(assistant);
  const list = await say(ADMIN, '/gaps');
  const promptFor = async (button: string) => (await press(ADMIN, list, button), telegram.sent.at(-1)!);
  const [staff, wallet] = [await promptFor('Answer: [staff'), await promptFor('Answer: [wallet')];
  expect(staff.text).toContain('in the space staff');
  await press(ADMIN, list, 'Dismiss');
  await say(ADMIN, 'In the north.', { replyTo: staff });
  await assistant.spaces.delete('wallet');
  expect((await say(ADMIN, 'No.', { replyTo: wallet })).text).toContain('Who should see this?');
  expect(assistant.curatedAnswers()).toMatchObject([{ answer: 'In the north.', spaces: ['staff'] }]);
});

/** The questions are asked on a Wednesday, and the digest falls due on the Monday after. */
async function openWeek() {
  moveClock(Date.parse('2031-01-08T12:00Z') - Date.now());
  const world = await openSupport();
  await askAround(world.assistant);
  await world.assistant.services.store.flush();
  const endWeek = () => (moveClock(5 * DAY), new WeeklyDigest(world.assistant.services).check());
  return { ...world, endWeek };
}

it('gives the admins a digest with a line for each space', async () => {
  const { say, nextIn, sentTo, endWeek } = await openWeek();
  await say(ADMIN, '/start');
  await endWeek();
  expect((await nextIn(ADMIN, 'Your week')).text).toMatch(
    /Questions: 7,[^]*\nwallet\nQuestions: 6,[^]*Open gaps: 2[^]*\nstaff\nQuestions: 4,[^]*\nIn no space\nQuestions: 1, with 100%/,
  );
  expect(sentTo(SUPPORT)).toEqual([]);
});

it('gives each support chat only its own part of the digest when no admin can be reached', async () => {
  const { telegram, assistant, nextIn, endWeek } = await openWeek();
  telegram.chats.set(LOBBY, { id: LOBBY, type: 'supergroup' });
  await assistant.chatSpaces.setSupportChat('wallet', { chat: LOBBY });
  await endWeek();
  const linesIn = async (chat: number) =>
    (await nextIn(chat, 'Your week')).text.match(/.*\nQuestions: \d+|gaps: \d+/g);
  const shared = ['In no space\nQuestions: 1', 'gaps: 0'];
  expect(await linesIn(SUPPORT)).toEqual(shared);
  expect(await linesIn(LOBBY)).toEqual(['wallet\nQuestions: 2', 'gaps: 1', ...shared]);
});
