import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { sync } from '../../src/ingest/sync.js';
import { openCorpus } from '../../src/knowledge/open.js';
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

it('reads a scan on request only, shows it in a dry run, and pays for it once', async () => {
  const { add, transcribe, ingest } = setUp();
  expect((await ingest()).skipped[0]?.reason).toContain('--ocr');
  expect((await ingest(true, true)).ocr).toEqual({ by: 'model', pages: 1 });
  expect(transcribe).not.toHaveBeenCalled();
  expect(await ingest(true)).toMatchObject({ added: 1, skipped: [] });
  add('copy.pdf');
  expect(await ingest()).toMatchObject({ added: 1, unchanged: 1 });
  expect(transcribe).toHaveBeenCalledOnce();
});

it('prefers a tesseract on PATH', async () => {
  const { root, transcribe, ingest } = setUp();
  writeFileSync(join(root, 'tesseract'), '#!/bin/sh\necho The gate opens at nine.', { mode: 0o755 });
  expect(await ingest(true)).toMatchObject({ added: 1, ocr: { by: 'tesseract', pages: 1 } });
  expect(transcribe).not.toHaveBeenCalled();
});
