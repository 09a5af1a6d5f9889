import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { findTesseract } from '../../src/ingest/ocr/tesseract.js';
import { sync } from '../../src/ingest/sync.js';
import { openCorpus } from '../../src/knowledge/open.js';
import { pngOf } from '../fakes/media.js';
import { openWorld } from '../rigs/assistant.js';
import { tempFolder } from '../rigs/scope.js';
import { fixture } from './readers/reading.js';

function setUp() {
  const root = mkdtempSync(join(tmpdir(), 'ocr-'));
  const docs = join(root, 'docs');
  for (const folder of [docs, join(root, 'data')]) mkdirSync(folder);
  const corpus = openCorpus(join(root, 'data'));
  vi.stubEnv('PATH', root);
  onTestFinished(() => {
    vi.unstubAllEnvs();
    corpus.db.close();
    rmSync(root, { recursive: true });
  });
  const add = (name: string) => writeFileSync(join(docs, name), fixture('scanned.pdf'));
  const transcribe = vi.fn(() => Promise.resolve({ text: 'The gate opens at nine.' }));
  const ingest = (ocr?: boolean, dryRun = false) =>
    sync(
      corpus,
      {
        sources: [{ name: docs, kind: 'folder', tags: {}, selection: { ocr } }],
        remove: [],
        settings: { dataDir: join(root, 'data'), crawlMaxPages: 1 },
        dryRun,
      },
      { embed: () => Promise.reject(new Error('Nothing is embedded.')), transcribe },
    );
  add('scan.pdf');
  return { root, add, transcribe, ingest };
}

it(
  'reads a scan on request only, shows it in a dry run, and pays for it once',
  { tags: 'slow' },
  async () => {
    const { add, transcribe, ingest } = setUp();
    expect((await ingest()).skipped[0]?.reason).toContain('--ocr');
    expect((await ingest(true, true)).ocr).toEqual({ by: 'model', pages: 1 });
    expect(transcribe).not.toHaveBeenCalled();
    expect(await ingest(true)).toMatchObject({ added: 1, skipped: [] });
    add('copy.pdf');
    expect(await ingest()).toMatchObject({ added: 1, unchanged: 1 });
    expect(transcribe).toHaveBeenCalledOnce();
  },
);

it('prefers a tesseract on PATH', async () => {
  const { root, transcribe, ingest } = setUp();
  writeFileSync(join(root, 'tesseract'), '#!/bin/sh\necho The gate opens at nine.', { mode: 0o755 });
  expect(await ingest(true)).toMatchObject({ added: 1, ocr: { by: 'tesseract', pages: 1 } });
  expect(transcribe).not.toHaveBeenCalled();
});

it.each([
  ['Turned upright.', 'Turned upright.'],
  ['', 'As it lies.'],
])('has tesseract turn a page where it can, which gives %j', async (turned, text) => {
  const { root } = setUp();
  const script = `case "$*" in *langs) echo osd;; *'--psm 1') echo ${turned};; *) echo As it lies.;; esac`;
  writeFileSync(join(root, 'tesseract'), `#!/bin/sh\n${script}`, { mode: 0o755 });
  expect(await (await findTesseract())!(Buffer.alloc(0))).toBe(`${text}\n`);
});

it(
  'reads a picture and a scan with the model, and does not pay again after the cache is cleared',
  { tags: 'slow' },
  async () => {
    const { assistant, gemini } = await openWorld();
    const docs = tempFolder({
      'sign.png': pngOf('The gate opens at nine.'),
      'scan.pdf': fixture('scanned.pdf'),
    });
    vi.stubEnv('PATH', tempFolder());
    onTestFinished(() => void vi.unstubAllEnvs());
    expect((await assistant.ingest([docs], { ocr: true })).ocr).toEqual({ by: 'model', pages: 2 });
    expect(gemini.take().filter((task) => task === 'read')).toHaveLength(2);
    expect((await assistant.search('When does the gate open?'))[0]).toMatchObject({
      path: 'sign.png',
      text: 'The gate opens at nine.',
    });
    await assistant.clearCache();
    await assistant.remove(docs);
    expect((await assistant.ingest([docs], { ocr: true })).added).toBe(1);
    expect(gemini.take()).not.toContain('read');
  },
);
