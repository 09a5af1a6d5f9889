import { expect, it } from 'vitest';
import { DAY, HOUR } from '../../src/platform/time.js';
import { openAssistant, openWorld, REFUND, RESET, RESET_AGAIN } from '../rigs/assistant.js';
import { ADMIN, openBot } from '../rigs/bot.js';
import { moveClock } from '../rigs/clock.js';

const CALL = 'Today, call the desk on Pelican Street.';
const lesson = { question: RESET, answer: CALL, lastDay: '2026-12-24' };

/** It is 23:00 on 24 December in Tokyo. */
function lateInTokyo() {
  moveClock(Date.parse('2026-12-24T14:00Z') - Date.now());
  return { tz: 'Asia/Tokyo' };
}

it.each([
  ['with a model', {}],
  ['without one', { geminiApiKey: undefined }],
])('serves an expired answer by no path, %s', async (_, model) => {
  const { assistant } = await openWorld({ ...lateInTokyo(), ...model });
  await assistant.inbox.teach(lesson, '7');
  const questions = [
    RESET,
    'Where is the desk on Pelican Street?',
    ...('geminiApiKey' in model ? [] : [RESET_AGAIN]),
  ];
  const served = async () =>
    Promise.all(questions.map(async (question) => (await assistant.ask(question)).text.includes('Pelican')));
  expect(await served()).not.toContain(false);
  // Whatever the first round wrote to the file has been noticed by now, so only the clock changes.
  await served();
  moveClock(2 * HOUR);
  expect((await assistant.ask(RESET)).text).toContain('open Settings');
  expect(await served()).not.toContain(true);
  expect(assistant.flaggedAnswers()).toMatchObject([{ ...lesson, reasons: ['expired'] }]);
});

it('is offered with buttons, suggested by the wording, and renewed from the notice', async () => {
  const { say, press, nextIn, replyTo, assistant } = await openBot(lateInTokyo());
  expect((await say(ADMIN, `/teach ${REFUND} | Go through Settings.`)).text).not.toContain('expire');
  const confirmation = await say(ADMIN, `/teach ${RESET} | ${CALL}`);
  expect(confirmation.text).toContain('Shall it expire?');
  expect(await press(ADMIN, confirmation, 'Expire tonight')).toContain('end of 2026-12-24');
  await replyTo(confirmation);
  moveClock(2 * HOUR);
  const notice = await nextIn(ADMIN, 'has expired');
  expect((await say(1, RESET)).text).not.toContain('Pelican');
  expect((await say(ADMIN, '/taught')).text).toContain('expired after 2026-12-24');
  await press(ADMIN, notice, 'Renew');
  const choices = await replyTo(notice);
  expect(await press(ADMIN, choices, 'In 7 days')).toContain('2027-01-01');
  expect((await say(2, RESET)).text).toBe(CALL);
  await press(ADMIN, choices, 'Never expire');
  moveClock(400 * DAY);
  expect((await assistant.ask(RESET)).text).toBe(CALL);
});

it('offers the date that the text names, to admins alone and for that text alone', async () => {
  const { say, press, assistant } = await openBot(lateInTokyo());
  const confirmation = await say(ADMIN, `/teach ${REFUND} | A day, until 5 January.`, { chat: -1001 });
  expect(await press(1, confirmation, 'Expire after 2027-01-05')).toContain('admins');
  await press(ADMIN, confirmation, 'Expire after 2027-01-05');
  expect(assistant.curatedAnswers()).toMatchObject([{ expiresAt: Date.parse('2027-01-05T15:00Z') }]);
  await say(ADMIN, `/teach ${REFUND} | A week.`);
  expect(await press(ADMIN, confirmation, 'Expire tonight')).toContain('button has expired');
  expect(assistant.curatedAnswers().map(({ lastDay }) => lastDay)).toEqual([undefined]);
});

it('keeps the last day through an edit, refuses a wrong one, and can be forgotten once expired', async () => {
  const assistant = await openAssistant(lateInTokyo());
  await assistant.spaces.create('wallet');
  await assistant.teach(RESET, 'For everyone.', '7');
  const { id } = await assistant.inbox.teach({ ...lesson, question: REFUND }, '7');
  await assistant.inbox.editCurated(id, { question: RESET, answer: CALL, spaces: ['wallet'] }, '7');
  for (const lastDay of ['2026-12-23', '2027-02-30', 'soon']) {
    await expect(assistant.inbox.teach({ ...lesson, lastDay }, '7')).rejects.toThrow(
      /has passed|should be a date/,
    );
  }
  expect((await assistant.ask(RESET, { space: 'wallet' })).text).toBe(CALL);
  moveClock(2 * HOUR);
  expect((await assistant.ask(RESET, { space: 'wallet' })).text).toBe('For everyone.');
  await assistant.forget(RESET);
  expect(await assistant.forget(RESET, ['wallet'])).toMatchObject({ answer: CALL });
  expect(assistant.curatedAnswers()).toEqual([]);
});

it('survives a backup, where older releases do not read it, and outweighs an earlier backup', async () => {
  const [assistant, restored] = [await openAssistant(lateInTokyo()), await openAssistant()];
  const { id } = await assistant.teach(RESET, CALL, '7');
  const earlier = await assistant.exportData();
  await assistant.inbox.editCurated(id, lesson, '7');
  const { json } = await assistant.exportData();
  const { format, records } = JSON.parse(json);
  expect([format, JSON.stringify(records).includes('Pelican')]).toEqual([1, false]);
  for (const backup of [json, earlier.json]) await restored.importData(backup);
  expect((await restored.ask(RESET)).text).toBe(CALL);
  moveClock(2 * HOUR);
  expect((await restored.ask(RESET)).text).not.toBe(CALL);
});

it('reaches a replica', async () => {
  const { assistant, another } = await openWorld({ ...lateInTokyo(), knowledgeStore: 'redis' });
  const replica = await another();
  const { id } = await assistant.teach(RESET, CALL, '7');
  await expect.poll(async () => (await replica.ask(RESET)).text).toBe(CALL);
  await assistant.inbox.editCurated(id, lesson, '7');
  await expect.poll(() => replica.curatedAnswers()).toMatchObject([lesson]);
  moveClock(2 * HOUR);
  expect((await replica.ask(RESET)).text).toContain('open Settings');
});
