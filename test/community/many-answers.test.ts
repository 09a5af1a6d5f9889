import { expect, it, vi } from 'vitest';
import type { Assistant } from '../../src/assistant.js';
import { sha256 } from '../../src/platform/hash.js';
import type { Notice } from '../../src/state/notices.js';
import { DOCS, openAssistant, openWorld, REFUND, RESET, UNKNOWN } from '../rigs/assistant.js';
import { ADMIN, openBot } from '../rigs/bot.js';
import { tempFolder, writeFiles } from '../rigs/scope.js';

const parcel = (n: number) => `Where is parcel ${n}?`;

function restore(assistant: Assistant, count: number, questionOf = parcel, more: object = {}) {
  const records = Array.from({ length: count }, (_, n) => ({
    kind: 'curated',
    key: sha256(n),
    value: { question: questionOf(n), answer: `In depot ${n}.`, by: '7', at: n + 1, ...more },
    changedAt: Date.now(),
  }));
  return assistant.importData(JSON.stringify({ askonce: 'export', format: 1, records, uploads: [] }));
}

it('compares a few answers at a time, and after a lesson reads and compares only the new one', async () => {
  const assistant = await openAssistant();
  const { review, reader, knowledge } = assistant.services;
  await assistant.ingest([tempFolder(DOCS)]);
  await restore(assistant, 300, (n) => parcel(1000 + n), { evidence: { relevant: [], retrieved: [] } });
  const searches = vi.spyOn(knowledge.keywords, 'search');
  await review.check();
  expect(searches).toHaveBeenCalledTimes(100);
  for (let round = 0; round < 5; round++) await review.check();
  expect(searches).toHaveBeenCalledTimes(300);

  searches.mockClear();
  const readings = vi.spyOn(reader, 'question');
  await assistant.teach(UNKNOWN, 'Daily.', '7');
  for (let round = 0; round < 5; round++) await review.check();
  expect(searches).toHaveBeenCalledTimes(2);
  expect(readings.mock.calls.length).toBeLessThan(10);
});

it('looks up no vector again for another space or after a lesson', async () => {
  const { assistant } = await openWorld();
  await assistant.spaces.create('wallet');
  await restore(assistant, 60);
  await assistant.ask(REFUND);
  const reads = vi.spyOn(assistant.services.cache.tiers, 'read');
  await assistant.ask(RESET, { space: 'wallet' });
  await assistant.teach(UNKNOWN, 'Daily.', '7');
  await assistant.ask('Can I pay by cheque?');
  expect(reads.mock.calls.filter(([key]) => key.startsWith('embedding:')).length).toBeLessThan(10);
});

it('puts a bounded number of curated questions to the guards', async () => {
  const assistant = await openAssistant();
  await restore(assistant, 1000);
  const covers = vi.fn(() => false);
  vi.spyOn(assistant.services.matcher.guards, 'covering').mockReturnValue(covers);
  await assistant.ask('Which depot has a parcel?');
  expect(covers).toHaveBeenCalled();
  expect(covers.mock.calls.length).toBeLessThanOrEqual(200);
});

it('keeps each finished batch of vectors when the next fails, and caches answers meanwhile', async () => {
  const { assistant, gemini, another } = await openWorld();
  await restore(assistant, 200);
  const embedded: string[] = [];
  let batchesLeft = 1;
  gemini.fault = ({ task, texts }) => {
    if (task !== 'embed' || !texts[0]!.includes('parcel')) return undefined;
    if (batchesLeft-- <= 0) return 'not-json';
    return void embedded.push(...texts);
  };
  await assistant.ask(REFUND);
  await expect.poll(() => batchesLeft).toBeLessThan(0);
  expect(embedded).toHaveLength(80);
  expect((await assistant.ask(REFUND)).cache).toBe('exact');

  await assistant.close();
  batchesLeft = Infinity;
  const second = await another();
  await restore(second, 200);
  await second.ask(RESET);
  await expect.poll(() => new Set(embedded).size).toBe(200);
  expect(embedded).toHaveLength(200);
});

it('tells of a few flagged answers one by one, and of the rest in one notice, once', async () => {
  const [assistant, docs] = [await openAssistant(), tempFolder(DOCS)];
  const { review, notices } = assistant.services;
  const told = async () => {
    const sent: Notice[] = [];
    for (let round = 0; round < 5; round++) await review.check();
    await notices.deliver((notice) => Promise.resolve(sent.push(notice) > 0));
    return sent;
  };
  await assistant.ingest([docs]);
  await restore(assistant, 150, (n) => `${REFUND} ${n}`);
  expect(await told()).toEqual([]);
  writeFiles(docs, { 'billing.md': DOCS['billing.md'].replace('5', '8') });
  await assistant.ingest([docs]);
  expect(await told()).toMatchObject([
    ...Array<object>(5).fill({ text: 'curatedChanged' }),
    { text: 'curatedMore', values: { count: 145 } },
  ]);
  expect(assistant.flaggedAnswers()).toHaveLength(150);
  writeFiles(docs, { 'zoo.md': '# Zoo\n\nZebras juggle daily.' });
  await assistant.ingest([docs]);
  expect(await told()).toEqual([]);
});

it('lists them a page at a time, the flagged and the newest first, and finds them by words', async () => {
  const { assistant, say, telegram, settle } = await openBot();
  await restore(assistant, 1000);
  await assistant.services.review.downvote(assistant.services.curated.find(parcel(3), [])!);
  const listed = async (command: string) => {
    const { text } = await say(ADMIN, command);
    return { text, parcels: [...text.matchAll(/parcel (\d+)/g)].map(([, n]) => Number(n)) };
  };
  const first = await listed('/taught');
  expect(first.parcels).toEqual([3, 999, 998, 997, 996, 995, 994, 993, 992, 991]);
  expect(first.text).toMatch(/1 to 10 of 1000.*\/taught 2/s);
  expect((await listed('/taught 2')).parcels[0]).toBe(990);
  expect((await listed('/taught 100')).text).not.toContain('/taught 101');
  expect((await listed('/taught DEPOT 417')).parcels).toEqual([417]);
  expect((await listed('/taught 417')).parcels).toEqual([417]);
  expect((await listed('/taught zebra')).text).toContain('No curated answer holds');
  await settle();
  expect(telegram.sent.filter(({ text }) => text.includes('→')).length).toBeLessThan(10);
});
