import { expect, it, onTestFinished, vi } from 'vitest';
import { Inbox } from '../../../../src/state/inbox.js';
import { BOT, type FakeTelegram } from '../../../fakes/telegram.js';
import { REFUND } from '../../../rigs/assistant.js';
import { ADMIN, GROUP, openBot } from '../../../rigs/bot.js';

const PHRASE = 'legal winner thank year wave sausage worth useful legal winner thank yellow';
const HEX = `0x${'ab12'.repeat(16)}`;
const ADVICE = /make a new wallet with a new phrase and move everything there now/;
const inGroup = { chat: GROUP };
const botIsAdmin = ({ statuses }: FakeTelegram) => void statuses.set(`${GROUP}:${BOT.id}`, 'administrator');

it('tells a member once what to do, and deletes nothing unless the operator has turned that on', async () => {
  const { members, telegram, repliesTo, settle, gemini } = await openBot({}, {}, botIsAdmin);
  const posted = members.say(1, `my words: ${PHRASE}`, inGroup);
  members.edit(posted, posted.text);
  await settle();
  expect(repliesTo(posted).map(({ text }) => text)).toEqual([expect.stringMatching(ADVICE)]);
  expect(repliesTo(posted)[0]!.text).toContain('Delete the message too');
  expect([telegram.called('deleteMessage'), gemini.take()]).toEqual([[], []]);
});

it('deletes a key from a caption or an edit, mentions its sender, and leaves a hash and an admin alone', async () => {
  const { members, telegram, sentTo, settle } = await openBot({ deletePostedSecrets: true }, {}, botIsAdmin);
  const caption = members.say(1, `my private key is ${HEX}`, { ...inGroup, caption: true });
  const edited = members.say(2, 'one moment', inGroup);
  members.edit(edited, PHRASE);
  members.say(3, `Where is ${HEX}?`, inGroup);
  members.say(ADMIN, `A phrase looks like this: ${PHRASE}`, inGroup);
  await settle();
  const deleted = telegram.called('deleteMessage').map(({ message_id }) => message_id);
  expect(deleted.sort()).toEqual([caption.message_id, edited.message_id]);
  const mentioned = sentTo(GROUP).map(({ entities }) => entities?.[0]?.url);
  expect(mentioned.sort()).toEqual(['tg://user?id=1', 'tg://user?id=2']);
  for (const { text } of sentTo(GROUP)) expect(text).toContain('I have deleted the message');
});

it('does not claim to have deleted what it may not, and logs why', async () => {
  const { say, assistant } = await openBot({ deletePostedSecrets: true });
  expect((await say(1, PHRASE, inGroup)).text).toContain('Delete the message too');
  expect(JSON.stringify(assistant.logged)).toContain('right to delete messages');
});

it('still answers the question, and lets the secret reach no model, log or store, also by a reply', async () => {
  const store = vi.spyOn(Inbox.prototype, 'store');
  onTestFinished(() => store.mockRestore());
  const { members, replyTo, settle, gemini, telegram, assistant } = await openBot({ logLevel: 'debug' });
  const posted = members.say(1, `I restored (${PHRASE}). @${BOT.username} ${REFUND}`, inGroup);
  expect((await replyTo(posted)).text).toMatch(ADVICE);
  expect((await replyTo(posted, 2)).text).toContain('5 business days');
  const quote = { text: 'year wave sausage worth' };
  members.say(2, '/ask', { ...inGroup, replyTo: posted, fields: { quote } });
  await settle();
  const stored = JSON.stringify(store.mock.calls);
  expect(stored).toContain('I restored ([secret])');
  const everywhere = [stored, gemini.calls, assistant.logged, telegram.calls, await assistant.exportData()];
  expect(JSON.stringify(everywhere)).not.toContain('sausage');
});
