import { expect, it } from 'vitest';
import { Refusal, type FakeTelegram } from '../../fakes/telegram.js';
import { DOCS, REFUND, RESET, RESET_AGAIN, restoreRecord } from '../../rigs/assistant.js';
import { ADMIN, GROUP, openBot, SUPPORT } from '../../rigs/bot.js';
import { writeFiles } from '../../rigs/scope.js';

const KEY = 'sk-abcDEF1234567890abcDEF';

const holding = (telegram: FakeTelegram, words: string) =>
  telegram.sent.filter(({ text }) => text.includes(words));
async function notice(telegram: FakeTelegram, words: string, nth = 1) {
  await expect.poll(() => holding(telegram, words)).toHaveLength(nth);
  return holding(telegram, words).at(-1)!;
}

it('offers Keep and Forget when the documents change, to admins alone', { tags: 'slow' }, async () => {
  const { say, press, telegram, assistant, docs } = await openBot();
  await say(ADMIN, `/teach ${REFUND} | Five days.`);
  const edit = async (days: string, nth: number) => {
    writeFiles(docs, { 'billing.md': DOCS['billing.md'].replace('5', days) });
    await assistant.ingest([docs]);
    return notice(telegram, 'Is the answer still right?', nth);
  };
  const first = await edit('8', 1);
  for (const button of ['Keep', 'Forget']) {
    expect(await press(1, first, button)).toContain("Only the bot's admins");
  }
  expect(await press(ADMIN, first, 'Keep')).toBe('Kept.');
  expect([assistant.flaggedAnswers(), (await say(1, REFUND)).text]).toEqual([[], 'Five days.']);
  expect(await press(ADMIN, await edit('9', 2), 'Forget')).toContain('Forgot');
  expect((await say(2, REFUND)).text).toContain('9 business days');
});

it('answers afresh after a 👎, tells the admins once, and keeps the answer for everyone else', async () => {
  const { members, say, press, replyTo, telegram, assistant, settle } = await openBot();
  await say(ADMIN, `/teach ${RESET} | Call us.`);
  for (const [at, text] of [RESET, RESET_AGAIN].entries()) {
    const question = members.say(at + 1, text);
    expect(await press(at + 1, await replyTo(question), '👎')).toContain('afresh');
    const fresh = await replyTo(question, 2);
    expect(fresh.text).toContain('open Settings');
    await press(at + 1, fresh, '👎');
    expect((await assistant.ask(text)).text).toBe('Call us.');
  }
  expect((await say(ADMIN, '/taught')).text).toContain('voted it down');
  await settle();
  expect(holding(telegram, 'a 👎').map(({ chat }) => chat.id)).toEqual([ADMIN]);
});

it('posts one fresh answer in a group, whoever votes', async () => {
  const { say, press, telegram, assistant, settle } = await openBot();
  await assistant.teach(RESET, 'Call us.', '7');
  const curated = await say(1, `/ask ${RESET}`, { chat: GROUP });
  await press(2, curated, '👎');
  await notice(telegram, 'open Settings');
  expect(await press(3, curated, '👎')).toContain('Thank you');
  await settle();
  expect(holding(telegram, 'open Settings')).toHaveLength(1);
});

it('clears old unlinks when a question is taught again', async () => {
  const { assistant } = await openBot();
  await assistant.teach(RESET, 'Call us.', '7');
  await assistant.unlink(RESET_AGAIN, RESET);
  expect((await assistant.ask(RESET_AGAIN)).kind).toBe('generated');
  await assistant.teach(RESET, 'Write to us.', '7');
  expect((await assistant.ask(RESET_AGAIN)).text).toBe('Write to us.');
});

it('keeps no question with a secret, and tells the support chat of one that was stored with a mask', async () => {
  const { say, press, telegram, assistant } = await openBot({ supportChatId: SUPPORT }, {}, (fake) =>
    fake.chats.set(SUPPORT, { id: SUPPORT, type: 'supergroup' }),
  );
  expect((await say(ADMIN, `/teach Is ${KEY} valid? | Yes.`)).text).toContain('holds a secret');
  expect(assistant.curatedAnswers()).toEqual([]);

  telegram.closed.set(ADMIN, new Refusal(403, 'Forbidden: bot was blocked by the user'));
  const stored = { question: 'Is [secret] valid?', answer: 'Yes.', by: '7', at: 1 };
  await restoreRecord(assistant, 'curated', '0123456789', stored);
  for (const asked of [`Is ${KEY} valid?`, stored.question]) {
    expect((await assistant.ask(asked)).kind).not.toBe('curated');
  }
  const told = await notice(telegram, 'matches nothing');
  expect([told.chat.id, assistant.curatedAnswers().length]).toEqual([SUPPORT, 1]);
  await press(ADMIN, told, 'Forget');
  expect(assistant.curatedAnswers()).toEqual([]);
});
