import { constants, deflateRawSync } from 'node:zlib';
import { expect, it, vi } from 'vitest';
import { readBounded } from '../../../src/ingest/readers/bounded/index.js';
import { ReaderProcess } from '../../../src/ingest/readers/bounded/reader-process.js';
import { htmlPage, startSite } from '../../fakes/site.js';
import { DOCS, openAssistant } from '../../rigs/assistant.js';
import { closing, tempFolder } from '../../rigs/scope.js';

const MEGABYTE = 2 ** 20;

// Less than the real limit, so that the test takes little memory.
vi.mock('../../../src/ingest/limits.js', async (original) => ({
  ...(await original<object>()),
  readingLimits: () => ({ memoryBytes: 250 * 2 ** 20, cpuMs: 60_000 }),
}));

/** A PDF of one page, whose stream inflates to `megabytes` of `text`. */
function inflatingPdf(text: string, megabytes: number): Buffer {
  const block = deflateRawSync(Buffer.alloc(MEGABYTE, text), { finishFlush: constants.Z_FULL_FLUSH });
  const blocks = Array.from({ length: megabytes }, () => block);
  const stream = Buffer.concat([Buffer.from([0x78, 0x9c]), ...blocks, deflateRawSync('')]);
  const head = `%PDF-1.4
1 0 obj <</Type/Catalog/Pages 2 0 R>> endobj
2 0 obj <</Type/Pages/Kids[3 0 R]/Count 1>> endobj
3 0 obj <</Type/Page/Parent 2 0 R/MediaBox[0 0 99 99]/Contents 4 0 R>> endobj
4 0 obj <</Filter/FlateDecode/Length ${stream.length}>> stream\n`;
  return Buffer.concat([
    Buffer.from(head),
    stream,
    Buffer.from('\nendstream endobj\ntrailer <</Root 1 0 R>>'),
  ]);
}

it(
  'skips a PDF that inflates past the memory limit, in a folder, on a site and as an upload',
  { tags: 'slow' },
  async () => {
    const [assistant, body] = [await openAssistant(), inflatingPdf(' ', 600)];
    const reason = 'too large: reading it takes over 250 MB of memory';
    const docs = tempFolder({ 'a.pdf': body, 'b.html': htmlPage('Otters') });
    const site = closing(
      await startSite({ '/': htmlPage('Home', 'a.pdf'), '/a.pdf': { body, type: 'application/pdf' } }),
    );
    expect(await assistant.ingest([docs, site.origin])).toMatchObject({
      added: 2,
      skipped: [
        { path: 'a.pdf', reason },
        { path: `${site.origin}/a.pdf`, reason },
      ],
    });
    expect(await assistant.upload('a.pdf', body)).toBe(reason);

    // Every saved edit would otherwise wait for the same failure again.
    const read = vi.spyOn(ReaderProcess.prototype, 'read');
    const again = await assistant.services.ingestor.ingest([docs], { automatic: true });
    expect(again.skipped).toEqual([{ path: 'a.pdf', reason }]);
    expect(read.mock.calls.map(([{ name }]) => name)).not.toContain('a.pdf');
    read.mockRestore();
  },
);

it('skips a file that takes too long, and reads the next', async () => {
  const limits = { memoryBytes: Infinity, cpuMs: 1000 };
  expect((await readBounded('a.pdf', inflatingPdf('q Q ', 100), { limits })).reading).toEqual({
    kind: 'skipped',
    reason: 'too slow: reading it takes over 1 s',
  });
  expect((await readBounded('b.html', Buffer.from(htmlPage('Otters')))).reading.kind).toBe('read');
});

it('starts no process for Markdown, unless it can expand', async () => {
  const read = vi.spyOn(ReaderProcess.prototype, 'read');
  expect(await (await openAssistant()).ingest([tempFolder(DOCS)])).toMatchObject({ added: 3 });
  expect(read).not.toHaveBeenCalled();
  for (const text of [
    '<table><tr><td colspan=9>a',
    `[a]: https://example.com/${'a'.repeat(300)}\n\n[b][a]`,
  ]) {
    await readBounded('a.md', Buffer.from(text));
  }
  expect(read).toHaveBeenCalledTimes(2);
});
