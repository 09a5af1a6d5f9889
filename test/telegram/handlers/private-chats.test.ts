import { expect, it } from 'vitest';
import { REFUND, RESET } from '../../rigs/assistant.js';
import { ADMIN, openBot } from '../../rigs/bot.js';

it('answers with a source, then from the cache for another chat, and /stats shows it', async () => {
  const { say, gemini, telegram } = await openBot();
  const release = gemini.hold('generate');
  telegram.fault = (method) => void (method === 'sendChatAction' && release());
  const first = await say(1, REFUND);
  expect(first.text).toBe(
    'A refund takes 5 business days to reach your card. [1]\n\nSources\n1. Refunds · billing.md',
  );
  expect(telegram.called('sendChatAction')[0]).toMatchObject({ chat_id: 1, action: 'typing' });
  gemini.take();
  expect((await say(2, `/ask ${REFUND.toLowerCase()}`)).text).toBe(first.text);
  expect(gemini.take()).toEqual([]);
  expect(telegram.called('sendChatAction').filter(({ chat_id }) => chat_id === 2)).toEqual([]);
  const { text } = await say(ADMIN, '/stats');
  expect(text).toMatch(
    /Hit rate: 50% \(1 exact[^]*response: 50% \(1 of 2\)[^]*Dollars: \$0\.000\d spent, \$0\.000\d saved[^]*Median time: \d[^]*Redis: up/,
  );
  expect(telegram.refusals).toEqual([]);
});

it('shows money only to admins, or to anyone when there are none', async () => {
  const guarded = await (await openBot()).say(1, '/stats');
  expect(guarded.text).toContain('Hit rate');
  expect(guarded.text).not.toMatch(/\$|Tokens/);
  expect((await (await openBot({ adminUserIds: [] })).say(1, '/stats')).text).toContain('Dollars');
});

it('registers its menu and answers /start, /help, /id and unknown commands', async () => {
  const { say, telegram } = await openBot();
  expect((await say(1, '/start payload')).text).toContain('Hello');
  expect((await say(2, '/help')).text).not.toMatch(/Privacy|teach/);
  expect((await say(ADMIN, '/help')).text).toContain('/teach');
  expect((await say(3, '/id')).text).toContain('Your id: 3');
  expect((await say(4, '/constructor')).text).toContain('do not know that command');
  expect(
    telegram
      .called('setMyCommands')
      .filter((menu) => !menu.language_code)
      .map(({ scope }) => scope),
  ).toEqual([undefined, { type: 'chat', chat_id: ADMIN }]);
});

it('refuses an empty question, and says what it cannot read or fetch', { tags: 'slow' }, async () => {
  const { say } = await openBot();
  expect((await say(1, '/ask')).text).toContain('empty');
  expect((await say(2, '', { fields: { sticker: { file_id: 's' } } })).text).toContain('but not that');
  expect((await say(3, '', { fields: { photo: [{ file_id: 'p' }] } })).text).toContain('did not hand');
  expect((await say(4, REFUND, { caption: true })).text).toContain('5 business days');
});

it('splits a long answer, with the buttons under its last message', async () => {
  const { members, gemini, telegram, settle } = await openBot();
  gemini.script = ({ task }) =>
    task === 'generate' ? `**${'Long answer. '.repeat(700)}End.** [S1]` : undefined;
  members.say(1, REFUND);
  await settle();
  expect(telegram.sent.map(({ reply_markup }) => Boolean(reply_markup))).toEqual([false, false, true]);
  expect(
    telegram.sent
      .map(({ text }) => text)
      .join('')
      .match(/Long answer/g),
  ).toHaveLength(700);
});

it('streams drafts through the link filter, then sends the answer once', async () => {
  const { say, gemini, telegram } = await openBot();
  const drafts = () => telegram.called('sendMessageDraft');
  gemini.script = ({ task }) =>
    task === 'generate'
      ? 'Claim your refund at https://evil.example.com/claim-it-now today, and then wait five days for it. [S1]'
      : undefined;
  gemini.betweenPieces = (sent) =>
    sent.includes('wait') ? expect.poll(() => drafts().at(-1)?.text).toContain('today') : undefined;
  const answer = await say(1, REFUND);
  expect(answer.text).toContain('Claim your refund at (removed) today');
  expect(JSON.stringify(drafts())).not.toMatch(/evil|https/);
  expect(new Set(drafts().map((draft) => draft.draft_id)).size).toBe(1);
  expect(telegram.sent).toHaveLength(1);
});

it('follows a conversation until /reset', async () => {
  const { say, gemini } = await openBot();
  await say(1, 'How do I install the SDK?');
  expect((await say(1, 'and in Python?')).text).toContain('pip install acme');
  expect(gemini.take()).toContain('follow-up');
  await say(1, '/reset');
  await say(1, 'and in Go?');
  expect(gemini.take()).not.toContain('follow-up');
});

it('edits its answer when the question is edited, unless the text is unchanged', async () => {
  const { members, telegram, repliesTo, settle } = await openBot();
  const question = members.say(1, REFUND);
  members.edit(question, REFUND);
  members.edit(question, RESET);
  await settle();
  expect(repliesTo(question)).toMatchObject([{ text: expect.stringContaining('open Settings') }]);
  expect(telegram.called('editMessageText')).toHaveLength(1);
});

it("keeps users' text and every secret out of the log", async () => {
  const { say, assistant, telegram } = await openBot({}, {}, (server) => {
    let faults = 3;
    server.fault = () => (faults-- > 0 ? 'not-json' : undefined);
  });
  await say(1, REFUND);
  const log = assistant.logged.join('');
  expect(log).toContain('Cannot reach Telegram');
  for (const text of ['refund', telegram.token.split(':')[1], 'AQ.test-key']) expect(log).not.toContain(text);
});
