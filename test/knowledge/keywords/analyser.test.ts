import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { Analyser, type ToAnalyse } from '../../../src/knowledge/keywords/analyser.js';
import { analyseDocument } from '../../../src/knowledge/keywords/rows.js';
import { ROOT } from '../../rigs/environment.js';

// A thread runs only compiled code.
const built = (await import(pathToFileURL(join(ROOT, 'dist/knowledge/keywords/analyser.js')).href)) as {
  Analyser: typeof Analyser;
};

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
    const documents = await analysed(new built.Analyser(), [100, 600_000, 100, 16_000_000, 100]);
    expect(documents.map(({ analysis }) => analysis)).toEqual([
      ...documents.slice(0, 3).map(({ path, content }) => analyseDocument(path, content)),
      undefined,
      undefined,
    ]);
  },
);

it('starts no thread for a little text', async () => {
  expect((await analysed(new built.Analyser(), [100]))[0]).not.toHaveProperty('analysis');
});

it('leaves the documents to be analysed later when its thread cannot run', async () => {
  expect((await analysed(new Analyser(), [600_000]))[0]).not.toHaveProperty('analysis');
});
