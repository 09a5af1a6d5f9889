import { expect, it, onTestFinished, vi } from 'vitest';
import { jpegOf, jpegOfSize, oggOf } from '../../fakes/media.js';
import { REFUND, RESET } from '../../rigs/assistant.js';
import { ADMIN, GROUP, openBot } from '../../rigs/bot.js';

const inGroup = { chat: GROUP };
const MB = 2 ** 20;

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

it('downloads nothing until there is a place to answer', async () => {
  const { members, replyTo, telegram, gemini, assistant } = await openBot({
    maxConcurrentAnswers: 1,
    maxQueuedQuestions: 10,
  });
  const release = gemini.hold('generate');
  onTestFinished(release);
  members.say(1, REFUND);
  await expect.poll(() => gemini.calls.at(-1)?.task).toBe('generate');
  const answer = vi.spyOn(assistant, 'answer');
  const picture = members.send(2, 'photo', jpegOf(RESET), 'What now?');
  await expect.poll(() => answer.mock.calls).toHaveLength(1);
  expect(telegram.called('getFile')).toEqual([]);
  release();
  expect((await replyTo(picture)).text).toContain('open Settings');
});

it('holds one large picture at a time, and lets text and a small picture pass those that wait', async () => {
  const { members, replyTo, say, telegram, gemini, assistant } = await openBot({ maxConcurrentAnswers: 2 });
  const release = gemini.hold('read', ({ media }) => media!.bytes.length > MB);
  onTestFinished(release);
  const answer = vi.spyOn(assistant, 'answer');
  const albums = [1, 2, 3].map((user) =>
    members.sendAlbum(
      user,
      [1, 2].map((n) => jpegOfSize(6 * MB, `Screen ${user}${n}`)),
      REFUND,
    ),
  );
  await expect.poll(() => [answer.mock.calls.length, gemini.calls.length > 0]).toEqual([3, true]);
  expect((await say(4, REFUND)).text).toContain('5 business days');
  expect((await replyTo(members.send(5, 'photo', jpegOf(RESET), 'What now?'))).text).toContain(
    'open Settings',
  );
  expect(telegram.called('getFile')).toHaveLength(2);
  release();
  for (const album of albums) await replyTo(album);
  expect(gemini.take().filter((task) => task === 'read')).toHaveLength(7);
});

it('reads the next large picture while the answer to the last is still being written', async () => {
  const { members, gemini } = await openBot();
  onTestFinished(gemini.hold('generate'));
  members.send(1, 'photo', jpegOfSize(6 * MB, REFUND), 'What now?');
  members.send(2, 'photo', jpegOfSize(6 * MB, RESET), 'What now?');
  await expect.poll(() => gemini.calls.filter(({ task }) => task === 'generate')).toHaveLength(2);
});

it('says when a picture cannot be had or proves too large, and answers the words beside a lost one', async () => {
  const { members, replyTo, telegram } = await openBot();
  telegram.files.set('unsized', jpegOfSize(11 * MB, RESET));
  const send = async (user: number, file_id: string, text = '') =>
    (await replyTo(members.say(user, text, { caption: true, fields: { photo: [{ file_id }] } }))).text;
  const [lost, large, beside] = await Promise.all([
    send(1, 'lost'),
    send(2, 'unsized'),
    send(3, 'lost', REFUND),
  ]);
  expect(lost).toContain('did not hand that file over');
  expect(large).toContain('10 MB');
  expect(beside).toContain('5 business days');
});
