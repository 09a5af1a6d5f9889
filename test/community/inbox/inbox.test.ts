import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { WeeklyDigest } from '../../../src/community/inbox/digest.js';
import { publish } from '../../../src/knowledge/publish.js';
import type { Notice } from '../../../src/state/notices.js';
import {
  DOCS,
  openAssistant,
  openWorld,
  REFUND,
  RESET,
  UNKNOWN,
  UNKNOWN_AGAIN,
} from '../../rigs/assistant.js';
import { tempFolder } from '../../rigs/scope.js';

it('answers a gap in other words, and dismisses one with its similar questions until it is asked again', async () => {
  const assistant = await openAssistant();
  const { inbox } = assistant;
  for (const question of [UNKNOWN, UNKNOWN, UNKNOWN_AGAIN, REFUND]) await assistant.ask(question);
  const [zebras, refund] = await inbox.gaps();
  await expect(inbox.answerGap(refund!.id, { question: REFUND, answer: ' ' }, '7')).rejects.toThrow('empty');
  await inbox.answerGap(refund!.id, { question: 'When is my money back?', answer: 'Soon.' }, '7');
  expect([await inbox.dismissGap(zebras!.id), await inbox.dismissGap(zebras!.id)]).toEqual([true, false]);
  expect([await inbox.gaps(), (await assistant.ask('When is my money back?')).text]).toEqual([[], 'Soon.']);
  await assistant.ask(UNKNOWN);
  expect(await inbox.gaps()).toMatchObject([{ asked: 1 }]);
});

it('edits a curated answer and its question, but never over another', async () => {
  const assistant = await openAssistant();
  const { id } = await assistant.teach(RESET, 'Old.', '7');
  await assistant.teach(REFUND, 'Five days.', '7');
  const edit = (question: string) => assistant.inbox.editCurated(id, { question, answer: 'New.' }, '7');
  await expect(edit(REFUND)).rejects.toThrow('Another curated answer');
  await edit(RESET);
  expect((await assistant.ask(RESET)).text).toBe('New.');
  await edit(UNKNOWN);
  expect(
    assistant
      .curatedAnswers()
      .map(({ question }) => question)
      .sort(),
  ).toEqual([UNKNOWN, REFUND]);
  await expect(edit(RESET)).rejects.toThrow('forgotten');
});

it('tells each source its own skipped files, and why it could not be read', { tags: 'slow' }, async () => {
  const assistant = await openAssistant();
  const folders = [tempFolder(DOCS), tempFolder({ 'a.md': '# A\n\nAnts dig.' })];
  writeFileSync(join(folders[0]!, 'broken.json'), '{');
  await assistant.ingest(folders);
  const syncs = async () => {
    const sources = await assistant.inbox.sources();
    return folders.map((folder) => sources.find(({ name }) => name === folder)!.lastSync);
  };
  expect(await syncs()).toMatchObject([{ skipped: [{ path: 'broken.json' }] }, { skippedCount: 0 }]);
  rmSync(folders[1]!, { recursive: true });
  await assistant.sync();
  expect((await syncs()).map((sync) => typeof sync!.fault)).toEqual(['undefined', 'string']);
});

it('leaves questions to the built-in manual out of the stats, the gaps and the log', async () => {
  const assistant = await openAssistant();
  const source = { name: 'manual', kind: 'manual', tags: {} } as const;
  await publish(assistant.services.knowledge.corpus, [{ kind: 'update', source, put: [], drop: [] }]);
  const { question } = await assistant.answer(UNKNOWN);
  await assistant.vote({ id: 'a', kind: 'not-found', question: question! }, { id: '1', asked: true }, false);
  const stats = await assistant.stats();
  expect([stats.questions, stats.stages.response, await assistant.gaps()]).toEqual([
    0,
    { hits: 0, misses: 0 },
    [],
  ]);
  await assistant.ingest([tempFolder(DOCS)]);
  await assistant.ask(REFUND);
  expect(await assistant.inbox.figures(7)).toMatchObject({ questions: 1, votes: { down: 0 } });
  expect(await assistant.inbox.questions({ days: 7, order: 'recent', limit: 9 })).toMatchObject([
    { question: REFUND },
  ]);
});

it('sends the digest of a week with questions once, from one replica, unless it is off', async () => {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.parse('2031-01-08T12:00Z'), shouldAdvanceTime: true });
  onTestFinished(() => void vi.useRealTimers());
  const { assistant, another } = await openWorld();
  const replicas = [assistant, await another()];
  for (const [at, replica] of replicas.entries()) {
    await replica.ask(at ? UNKNOWN : REFUND);
    await replica.services.store.flush();
  }
  const sentAt = async (time: string, senders = replicas) => {
    vi.setSystemTime(Date.parse(time));
    const sent: Notice[] = [];
    for (const { services } of senders) {
      await new WeeklyDigest(services).check();
      await services.notices.deliver((notice) => Promise.resolve(sent.push(notice) > 0));
    }
    return sent;
  };
  expect(await sentAt('2031-01-13T08:59Z')).toEqual([]);
  expect(await sentAt('2031-01-13T09:01Z', [await another({ weeklyDigest: false })])).toEqual([]);
  expect(await sentAt('2031-01-13T09:01Z')).toMatchObject([
    { text: 'weeklyDigest', values: { from: '2031-01-06', to: '2031-01-12', questions: '2', answered: 50 } },
  ]);
  expect([await sentAt('2031-01-20T08:00Z'), await sentAt('2031-01-20T10:00Z')]).toEqual([[], []]);
});
