import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { REFUND, RESET } from '../../../rigs/assistant.js';
import { GROUP, openBot } from '../../../rigs/bot.js';

/** `asked` gathers the questions as the bot put them to the assistant. */
async function open() {
  const opened = await openBot({ rateLimitPerMinute: 0 });
  const { assistant } = opened;
  const [asked, answer] = [[] as string[], assistant.answer.bind(assistant)];
  assistant.answer = (text, options) => (asked.push(text), answer(text, options));
  return { ...opened, asked };
}

it.each([
  ['in private', 1, ''],
  ['in a group', GROUP, '@askonce_bot '],
])('answers the whole question again when a fragment is edited %s', async (_, chat, call) => {
  const { members, telegram, asked, settle } = await open();
  const [first, last] = [`${call}about a refund`, 'how long does it tak?'].map((text) =>
    members.say(1, text, { chat }),
  );
  members.edit(first!, first!.text);
  members.edit(last!, 'how long does it take?');
  members.edit(first!, `${call}about my refund`);
  await settle();
  expect(asked).toEqual([
    'about a refund how long does it tak?',
    'about a refund how long does it take?',
    'about my refund how long does it take?',
  ]);
  expect(telegram.sent).toHaveLength(1);
});

it('takes in an edit that comes between two fragments', async () => {
  const { members, asked, settle } = await open();
  members.edit(members.say(1, 'about a refnud'), 'about a refund');
  members.say(1, 'how long does it take?');
  await settle();
  expect(asked).toEqual(['about a refund how long does it take?']);
});

it('keeps no secret for an edit that only the fragments together show', async () => {
  const { members, assistant, asked, settle } = await open();
  const words = [
    'legal winner thank year wave sausage',
    'worth useful legal winner thank yellow is it safe?',
  ];
  const [, last] = words.map((text) => members.say(1, text));
  members.edit(last!, `${words[1]}?`);
  await settle();
  expect(asked).toHaveLength(1);
  const notes = assistant.services.state.all("SELECT note FROM notes WHERE key LIKE 'joined:%'");
  expect(notes).not.toEqual([]);
  expect(JSON.stringify(notes)).not.toContain('sausage');
});

it('still looks above when a call that points there is edited', async () => {
  const { members, asked, settle } = await open();
  members.say(1, REFUND, { chat: GROUP });
  members.edit(members.say(1, '@askonce_bot see above', { chat: GROUP }), '@askonce_bot any idea? see above');
  await settle();
  expect(asked).toEqual([REFUND, REFUND]);
});

it('answers again when only the picture of a question is changed', async () => {
  const { members, telegram, settle } = await open();
  const question = members.send(1, 'photo', new Uint8Array([1]), 'What is this error?');
  telegram.files.set('other', new Uint8Array([2]));
  members.edit(question, '', { photo: [{ file_id: 'other', file_unique_id: 'other' }] });
  await settle();
  expect(telegram.called('getFile').at(-1)).toEqual({ file_id: 'other' });
});

it('shows no draft of an answer that will be an edit, since nothing would clear it', async () => {
  const { members, telegram, gemini, replyTo, settle } = await open();
  const question = members.say(1, REFUND);
  const answer = await replyTo(question);
  const drafts = telegram.called('sendMessageDraft').length;
  gemini.betweenPieces = () => sleep(400);
  members.edit(question, RESET);
  await settle();
  expect(answer.text).toContain('open Settings');
  expect(telegram.called('sendMessageDraft')).toHaveLength(drafts);
});
