import { expect, it } from 'vitest';
import { jpegOf, oggOf } from '../../fakes/media.js';
import { REFUND, RESET } from '../../rigs/assistant.js';
import { ADMIN, GROUP, openBot } from '../../rigs/bot.js';

const inGroup = { chat: GROUP };

it("answers a voice note and a screenshot, an admin's too, and reads each once", async () => {
  const { members, replyTo, gemini, assistant } = await openBot();
  expect((await replyTo(members.send(1, 'voice', oggOf(REFUND)))).text).toContain('5 business days');
  gemini.take();
  expect((await replyTo(members.send(2, 'voice', oggOf(REFUND)))).text).toContain('5 business days');
  expect(gemini.take()).toEqual([]);
  expect((await replyTo(members.send(ADMIN, 'photo', jpegOf(RESET), 'What now?'))).text).toContain(
    'open Settings',
  );
  expect((await assistant.sources()).length).toBe(1);
});

it("answers /ask in reply to a picture, and leaves a group's other pictures alone", async () => {
  const { members, telegram, settle, gemini } = await openBot();
  const picture = members.send(1, 'photo', jpegOf(RESET), '', inGroup);
  members.send(3, 'photo', jpegOf('A cat'), '', inGroup);
  members.say(2, '/ask', { ...inGroup, replyTo: picture });
  await settle();
  expect(telegram.sent).toMatchObject([
    { text: expect.stringContaining('open Settings'), reply_to_message: { message_id: picture.message_id } },
  ]);
  expect(gemini.take().filter((task) => task === 'read')).toHaveLength(1);
});

it.each([
  ['a private chat', {}, ''],
  ['a group', inGroup, '@askonce_bot '],
])('takes an album in %s as one question', async (_, where, call) => {
  const { members, telegram, settle, assistant } = await openBot();
  const asked: string[] = [];
  assistant.on('answered', ({ question }) => asked.push(question!.text));
  const saying = { ...where, fields: { media_group_id: 'album' } };
  members.send(1, 'photo', jpegOf('Refund pending'), `${call}${REFUND}`, saying);
  members.send(1, 'photo', jpegOf('Card declined'), '', saying);
  await settle();
  expect(asked).toEqual([expect.stringMatching(/^How long[^]*Refund pending[^]*Card declined/)]);
  expect(telegram.sent).toHaveLength(1);
});

it('refuses a long voice note before it downloads it, and counts it against the rate limit', async () => {
  const { members, replyTo, telegram } = await openBot({ rateLimitPerMinute: 1 });
  const fields = { voice: { file_id: 'long', duration: 500 } };
  expect((await replyTo(members.send(1, 'voice', oggOf(REFUND), '', { fields }))).text).toContain(
    '120 seconds',
  );
  expect((await replyTo(members.send(1, 'voice', oggOf(REFUND)))).text).toContain('wait');
  expect(telegram.called('getFile')).toEqual([]);
});
