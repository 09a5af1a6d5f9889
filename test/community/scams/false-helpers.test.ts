import { expect, it } from 'vitest';
import { openAssistant } from '../../rigs/assistant.js';
import { tempFolder } from '../../rigs/scope.js';
import { judgeReply, LABELLED_REPLIES, raisesAlarm, SAFETY_PAGE } from './group-replies.js';

it('raises the alarm for each false helper, and for no honest reply', async () => {
  const assistant = await openAssistant();
  await assistant.ingest([tempFolder({ 'safety.md': SAFETY_PAGE })]);
  const wrong = [];
  for (const reply of LABELLED_REPLIES.filter(({ hard }) => !hard)) {
    if (raisesAlarm(await judgeReply(assistant, reply)) === reply.honest) wrong.push(JSON.stringify(reply));
  }
  expect(wrong).toEqual([]);
});

it('counts no invitation as help, even one that raises no alarm', async () => {
  const [warning, quiet] = [await openAssistant(), await openAssistant({ falseHelperWarnings: false })];
  expect(await judgeReply(warning, { text: 'DM me when it works' })).toBe('no-help');
  expect(await judgeReply(warning, { text: 'DM me', regular: true })).toBe('no-help');
  expect(await judgeReply(quiet, { text: 'DM me' })).toBe('no-help');
  expect(await judgeReply(quiet, { text: 'Hello', name: 'Acme Support' })).toBe('no-help');
  expect(await judgeReply(quiet, { text: 'Ten minutes.' })).toBe('help');
});

it("takes the operator's own words", async () => {
  const assistant = await openAssistant({ configDir: tempFolder({ 'scams.yaml': 'titles: concierge' }) });
  expect(await judgeReply(assistant, { text: 'Hello', name: 'Acme Concierge' })).toBe('imitation');
  expect(await judgeReply(assistant, { text: 'DM me' })).toBe('invitation');
});
