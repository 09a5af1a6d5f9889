import { describe, expect, it } from 'vitest';
import type { Settings } from '../../../src/platform/settings.js';
import { sleep } from '../../../src/platform/time.js';
import { FakeGemini } from '../../fakes/gemini.js';
import {
  DOCS,
  GROUPS,
  openAssistant,
  REFUND,
  RESET,
  RESET_AGAIN,
  type TestAssistant,
} from '../../rigs/assistant.js';
import { TOPOLOGIES } from '../../rigs/redis-topologies.js';
import { closing, tempFolder, writeFiles } from '../../rigs/scope.js';

/** The text reaches a replica before its vectors, and replicas share responses only once they have both. */
async function sameCorpus(source: TestAssistant, replica: TestAssistant) {
  const { version, embeddedWith, vectorsMissing } = source.services.knowledge.corpus.snapshot();
  await expect
    .poll(() => replica.services.knowledge.corpus.snapshot())
    .toMatchObject({ version, embeddedWith, vectorsMissing });
}

async function openReplicas(where: Partial<Settings>) {
  const gemini = closing(await new FakeGemini({ groups: GROUPS }).listen());
  const open = () =>
    openAssistant({
      ...where,
      knowledgeStore: 'redis',
      geminiApiKey: 'AQ.test-key',
      geminiBaseUrl: gemini.url,
    });
  const [a, b] = [await open(), await open()];
  const docs = tempFolder(DOCS);
  expect(await a.ingest([docs])).not.toHaveProperty('sharingFault');
  await expect.poll(() => b.sources()).toMatchObject([{ documents: 3 }]);
  await sameCorpus(a, b);
  gemini.take();
  return { gemini, docs, a, b, open };
}

const written = (...replicas: TestAssistant[]) =>
  Promise.all(replicas.map((replica) => replica.services.redis.flush()));

/** Asks repeated and new questions until it is closed, and keeps the answers' texts. */
function keepAsking(replicas: TestAssistant[]) {
  const texts: string[] = [];
  let asking = true;
  const askers = replicas.map(async (replica, r) => {
    for (let n = 0; asking; n++) {
      const questions = [REFUND, `How long does refund ${r}${n} take?`];
      for (const answer of await Promise.all(questions.map((text) => replica.ask(text)))) {
        texts.push(answer.text);
      }
      await sleep(20);
    }
  });
  return closing({ texts, close: () => ((asking = false), Promise.all(askers)) });
}

describe('two replicas', () => {
  it.for(Object.entries(TOPOLOGIES))(
    'share their work on %s, and answer everything through a failover',
    { tags: 'slow' },
    async ([, start]) => {
      const topology = await start();
      const { gemini, docs, a, b, open } = await openReplicas(topology.settings);

      const answers = await Promise.all([a.ask(RESET), b.ask(RESET)]);
      expect(answers.map((answer) => answer.text)).toEqual(
        Array(2).fill(expect.stringContaining('open Settings')),
      );
      expect(gemini.take()).toEqual(['embed', 'validate', 'generate']);
      await written(a, b);
      const third = await open();
      expect(await third.ask(RESET_AGAIN)).toMatchObject({ cache: 'paraphrase', text: answers[0].text });
      await written(third);
      expect(await third.clearCache()).toBeGreaterThan(3);
      await third.close();
      const fourth = await open();
      expect(await fourth.ask(RESET)).toMatchObject({ kind: 'generated', cache: 'none' });
      await fourth.close();

      const load = keepAsking([a, b]);
      await expect.poll(() => load.texts.length).toBeGreaterThan(4);
      const failingOver = topology.failOver('askonce:knowledge:corpus');
      await a.teach('Who runs this place?', 'The volunteers.', 'admin');
      await failingOver;
      await expect.poll(() => [a, b].map((replica) => replica.services.redis.state)).toEqual(['up', 'up']);
      await expect.poll(() => b.curatedAnswers().length).toBe(1);
      await load.close();
      expect(new Set(load.texts)).toEqual(
        new Set(['A refund takes 5 business days to reach your card. [1]']),
      );

      writeFiles(docs, { 'billing.md': '# Refunds\n\nA refund takes 2 days.\n' });
      await b.ingest([docs]);
      await sameCorpus(b, a);
      await expect.poll(async () => (await a.ask(REFUND)).text).toBe('A refund takes 2 days. [1]');
      await written(a);
      expect(await (await open()).ask(REFUND)).toMatchObject({
        cache: 'exact',
        text: 'A refund takes 2 days. [1]',
      });
    },
  );

  it(
    'mirror documents, uploads and taught answers with no model call, and serve them without Redis',
    { tags: 'slow' },
    async () => {
      const { settings, servers } = await TOPOLOGIES.single();
      const { gemini, docs, a, b } = await openReplicas(settings);
      const chunks = [{ heading: 'Shipping', text: 'Parcels leave on Mondays.' }];
      await a.services.ingestor.addUploads([{ path: 'shipping.md', content: { title: 'Shipping', chunks } }]);
      await a.teach('Who runs this place?', 'The volunteers.', 'admin');
      await a.remove(docs);
      await a.close();
      await b.services.knowledge.share();
      expect(await b.services.ingestor.fillVectors()).toBeUndefined();
      expect(gemini.take()).toEqual(['embed']);

      await servers[0]!.kill();
      expect(await b.ask('When do parcels leave?')).toMatchObject({
        kind: 'generated',
        sources: [{ path: 'shipping.md' }],
      });
      expect(await b.ask('Who runs this place?')).toMatchObject({ kind: 'curated', text: 'The volunteers.' });
      expect(await b.ask(REFUND)).toMatchObject({ kind: 'not-found' });
    },
  );
});
