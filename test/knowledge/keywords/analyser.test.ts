import { availableParallelism } from 'node:os';
import { expect, it } from 'vitest';
import { Analyser, type ToAnalyse } from '../../../src/knowledge/keywords/analyser.js';
import { analyseDocument } from '../../../src/knowledge/keywords/rows.js';

async function analysed(analyser: Analyser, sizes: number[]): Promise<ToAnalyse[]> {
  const documents = sizes.map((size, at) => ({
    path: `page-${at}.md`,
    content: {
      title: `Page ${at}`,
      chunks: [{ heading: 'Plans', text: `It costs ${at} euros.`.padEnd(size) }],
    },
  }));
  for (const document of documents) analyser.add(document);
  await analyser.finish();
  return documents;
}

it.skipIf(availableParallelism() < 2)(
  'gives each document its own analysis, until too much text is waiting',
  async () => {
    const documents = await analysed(new Analyser(), [100, 600_000, 100, 16_000_000, 100]);
    expect(documents.map(({ analysis }) => analysis)).toEqual([
      ...documents.slice(0, 3).map(({ path, content }) => analyseDocument(path, content)),
      undefined,
      undefined,
    ]);
  },
);

it('starts no thread for a little text', async () => {
  expect((await analysed(new Analyser(), [100]))[0]).not.toHaveProperty('analysis');
});

it('leaves the documents to be analysed later when its thread fails', async () => {
  const unreadable = { path: 'page.md', content: { chunks: [{ text: { length: 600_000 } }] } };
  const analyser = new Analyser();
  analyser.add(unreadable as unknown as ToAnalyse);
  await analyser.finish();
  expect(unreadable).not.toHaveProperty('analysis');
});
