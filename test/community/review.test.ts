import { expect, it } from 'vitest';
import { DOCS, openAssistant, REFUND, RESET, restoreRecord, UNKNOWN } from '../rigs/assistant.js';
import { RedisServer } from '../rigs/redis-server.js';
import { closing, tempFolder, writeFiles } from '../rigs/scope.js';

const SLOWER = { 'billing.md': DOCS['billing.md'].replace('5', '8') };

async function open(options: Parameters<typeof openAssistant>[0] = {}) {
  const [assistant, docs] = [await openAssistant(options), tempFolder(DOCS)];
  const flaggedAfter = async (files: Record<string, string>) => {
    writeFiles(docs, files);
    await assistant.ingest([docs]);
    await assistant.services.review.check();
    return assistant.flaggedAnswers().map(({ question }) => question);
  };
  await flaggedAfter({});
  return { assistant, flaggedAfter };
}

it('flags an answer when a passage on its question is edited, added or removed, and for nothing else', async () => {
  const { assistant, flaggedAfter } = await open();
  for (const question of [REFUND, RESET, UNKNOWN]) await assistant.teach(question, 'Ask us.', '7');
  const unrelated = {
    'shipping.md': '# Shipping\n\nA parcel takes a week.',
    'sdk.md': DOCS['sdk.md'].replace('acme', 'acme2'),
    'account.md': DOCS['account.md'].replace('help@', 'team@'),
  };
  expect(await flaggedAfter(unrelated)).toEqual([]);
  expect(await flaggedAfter(SLOWER)).toEqual([REFUND]);
  await assistant.keep(assistant.flaggedAnswers()[0]!.id);
  expect(await flaggedAfter({ 'billing.md': '', 'moved.md': SLOWER['billing.md'] })).toEqual([]);
  expect(await flaggedAfter({ 'zoo.md': '# Zoo\n\nZebras juggle daily.' })).toEqual([UNKNOWN]);
  await assistant.teach(UNKNOWN, 'Daily.', '7');
  expect(await flaggedAfter({ 'moved.md': '' })).toEqual([REFUND]);
});

it('follows an answer of release 0.1.0 from its first check, and exports its flag', async () => {
  const { assistant, flaggedAfter } = await open();
  await restoreRecord(assistant, 'curated', '0123456789', {
    question: REFUND,
    answer: 'Soon.',
    by: '7',
    at: 1,
  });
  expect(await flaggedAfter({})).toEqual([]);
  expect(await flaggedAfter(SLOWER)).toEqual([REFUND]);
  const restored = await openAssistant();
  await restored.importData((await assistant.exportData()).json);
  expect(restored.flaggedAnswers()).toMatchObject([{ id: '01234567', reasons: ['changed'] }]);
  await restored.teach(REFUND, 'Later.', '7');
  expect([restored.curatedAnswers().length, restored.flaggedAnswers()]).toEqual([1, []]);
});

it('shares flags between replicas', async () => {
  const shared = { redisUrl: closing(await RedisServer.start()).url, knowledgeStore: 'redis' } as const;
  const { assistant, flaggedAfter } = await open(shared);
  await assistant.teach(REFUND, 'Soon.', '7');
  await flaggedAfter(SLOWER);
  await assistant.services.knowledge.share();
  const other = await openAssistant(shared);
  await other.services.knowledge.share();
  expect(other.flaggedAnswers()).toMatchObject([{ question: REFUND, reasons: ['changed'] }]);
});
