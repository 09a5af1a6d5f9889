import { expect, it } from 'vitest';
import { REFUND, UNKNOWN, UNKNOWN_AGAIN } from '../../../rigs/assistant.js';
import { ADMIN, GROUP, openBot, openSupport, SUPPORT } from '../../../rigs/bot.js';
import { filesHolding } from '../../../rigs/files.js';

const inGroup = { chat: GROUP };

it(
  'offers an answer by hand in the support chat, and keeps it as edited, on an admin’s press alone',
  { tags: 'slow' },
  async () => {
    const { members, press, say, nextIn, sentTo, assistant } = await openSupport();
    const question = members.say(1, UNKNOWN, inGroup);
    const answer = members.say(ADMIN, 'Only on Mondays.', { ...inGroup, replyTo: question });
    const offer = await nextIn(SUPPORT);
    expect(offer.text).toContain(`${UNKNOWN}\n→ Only on Mondays.`);
    members.edit(answer, 'Only on Tuesdays.');
    await expect.poll(() => offer.text).toContain('Tuesdays');
    expect(await press(1, offer, 'Keep')).toContain("Only the bot's admins");
    expect(assistant.curatedAnswers()).toEqual([]);

    expect(await press(ADMIN, offer, 'Keep')).toBe('Kept.');
    expect((await say(2, UNKNOWN_AGAIN)).text).toBe('Only on Tuesdays.');
    expect(sentTo(GROUP)).toEqual([]);
  },
);

it(
  'offers a correction of the bot in private, where there is no support chat',
  { tags: 'slow' },
  async () => {
    const { members, press, say, nextIn, sentTo } = await openBot();
    await say(ADMIN, '/start');
    const wrong = await say(1, `/ask ${REFUND}`, inGroup);
    members.say(ADMIN, 'Refunds take 14 days now.', { ...inGroup, replyTo: wrong });
    const offer = await nextIn(ADMIN, 'corrected me');
    await press(ADMIN, offer, 'Keep');
    expect((await say(2, REFUND)).text).toBe('Refunds take 14 days now.');
    expect(sentTo(GROUP)).toEqual([wrong]);
  },
);

it('offers nothing but an admin’s answer to a question, and stores no chatter or secret', async () => {
  const { members, telegram, settle, assistant } = await openSupport();
  const reply = (user: number, text: string, to: string, fields?: object) =>
    members.say(user, text, { ...inGroup, replyTo: members.say(1, to, inGroup), fields });
  reply(2, 'They do.', UNKNOWN);
  reply(ADMIN, 'They do.', UNKNOWN, { forward_origin: { type: 'user' } });
  reply(ADMIN, 'They do.', UNKNOWN, { sender_chat: { id: GROUP, type: 'supergroup' } });
  reply(ADMIN, 'Which zebras?', UNKNOWN);
  reply(ADMIN, 'thanks', UNKNOWN);
  reply(ADMIN, 'Mine does too.', 'My walrus snores.');
  reply(ADMIN, 'Count me in.', 'Anyone up for walrus racing?');
  reply(ADMIN, 'It has expired.', 'Why is sk-abcDEF1234567890abcDEF refused?');
  await settle();
  await assistant.close();
  expect(telegram.sent).toEqual([]);
  expect(['walrus', 'abcDEF'].flatMap((text) => filesHolding(assistant.settings.dataDir, text))).toEqual([]);
});

it('keeps an admin’s own answer on a bare /teach, and never a member’s', { tags: 'slow' }, async () => {
  const { members, say, assistant } = await openBot();
  const teach = async (user: number, text: string, to?: string, fields?: object) => {
    const replyTo = to ? members.say(1, to, inGroup) : undefined;
    const answer = members.say(user, text, { ...inGroup, replyTo, fields });
    return (await say(ADMIN, '/teach', { ...inGroup, replyTo: answer })).text;
  };
  expect(await teach(2, 'Never.', UNKNOWN)).toContain('Reply to a question');
  expect(await teach(ADMIN, 'Never.', UNKNOWN, { forward_origin: { type: 'user' } })).toContain(
    'Reply to a question',
  );
  expect(await teach(ADMIN, 'Never.')).toContain('do not know which question');
  expect(assistant.curatedAnswers()).toEqual([]);
  await teach(ADMIN, 'On Tuesdays.', UNKNOWN);
  await teach(ADMIN, 'Call your bank.', 'My card was declined.');
  expect(assistant.curatedAnswers()).toMatchObject([
    { question: UNKNOWN, answer: 'On Tuesdays.' },
    { question: 'My card was declined.', answer: 'Call your bank.' },
  ]);
});
