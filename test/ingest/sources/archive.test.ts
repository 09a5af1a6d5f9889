import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { readArchive } from '../../../src/ingest/sources/archive.js';
import { openAssistant, type TestAssistant } from '../../rigs/assistant.js';
import { tempFolder } from '../../rigs/scope.js';
import { declaring, zipOf } from '../readers/packing.js';

const [ID, OTHER_ID] = ['a'.repeat(32), 'b'.repeat(32)];
const EXPORT = 'Export-0a1b2c3d-0000-4000-8000-0123456789ab';

const outcomes = async (bytes: Uint8Array) =>
  [...(await readArchive('x.zip', bytes))].map(([path, reading]) =>
    reading.kind === 'read' ? path : `${path}: ${reading.reason}`,
  );
const paths = ({ services }: TestAssistant, source: string) =>
  services.knowledge.corpus.documents(source).map(({ path }) => path);

describe('a ZIP archive', () => {
  it('is read as Notion shows it', async () => {
    const part = zipOf({
      [`${EXPORT}/Wiki ${ID}/Café ${ID}.md`]: 'Open at nine.',
      [`${EXPORT}/Twin ${ID}.md`]: 'One',
      [`${EXPORT}/Twin ${OTHER_ID}.md`]: 'Two',
      [`${EXPORT}/Fees ${ID}.csv`]: 'Plan,Fee\nA,1\n',
      [`${EXPORT}/Fees ${ID}_all.csv`]: 'Plan,Fee\nA,1\nB,2\n',
    });
    const readings = await readArchive('x.zip', zipOf({ [`${EXPORT}-Part-1.zip`]: part }));
    expect(readings.size).toBe(4);
    expect(readings.get('x.zip/Wiki/Café.md')).toMatchObject({ content: { title: 'Café' } });
    expect(readings.get('x.zip/Fees.csv')).toMatchObject({ content: { chunks: { length: 2 } } });
  });

  it('leaves out hidden files, links and names that lead out', async () => {
    const text = Buffer.from('Text');
    const files = { '.env.md': text, '__MACOSX/a.md': text, '../up.md': text, 'a\\b.md': text };
    const link = [text, { os: 3, attrs: 0o120777 * 2 ** 16 }] as [Buffer, object];
    expect(await outcomes(zipSync({ ...files, 'link.md': link }))).toEqual(['x.zip/a/b.md']);
  });

  it('holds the limits on size and nesting', async () => {
    const page = zipOf({ 'a.md': 'Text '.repeat(100) });
    expect(await outcomes(declaring(2 ** 25, page))).toEqual([expect.stringMatching(/a\.md: too large/)]);
    expect(await outcomes(declaring(10, page))).toEqual([expect.stringMatching(/a\.md: broken ZIP file/)]);

    const twenty = Object.fromEntries(Array.from({ length: 20 }, (_, at) => [`${at}.md`, 'Text']));
    const half = declaring(19 * 2 ** 20, zipOf(twenty));
    await expect(outcomes(zipOf({ '1.zip': half, '2.zip': half }))).rejects.toThrow(/the limit is 512 MB/);

    const wrap = (inner: Buffer) => zipOf({ 'in.zip': inner });
    expect(await outcomes(wrap(wrap(page)))).toEqual(['x.zip/in.zip/in.zip/a.md']);
    expect(await outcomes(wrap(wrap(wrap(page))))).toEqual([expect.stringMatching(/nested too deeply/)]);
  });

  it('is read or called broken, whichever bytes are damaged', async () => {
    const sound = zipOf({ 'a.md': 'Text '.repeat(9), 'in.zip': zipOf({ 'b.md': 'More' }) });
    const damage = fc.array(fc.tuple(fc.nat(sound.length - 1), fc.nat(255)), { maxLength: 4 });
    const property = fc.asyncProperty(damage, async (changes) => {
      const bytes = Buffer.from(sound);
      for (const [at, value] of changes) bytes[at] = value;
      await outcomes(bytes).catch((error: Error) =>
        expect(error.message).toMatch(/^(?:broken ZIP|too large)/),
      );
    });
    await fc.assert(property, { seed: 17, numRuns: 200 });
  });

  it('is kept in step in a folder, and keeps its pages while it is broken', async () => {
    const [assistant, docs] = [await openAssistant(), tempFolder()];
    const ingest = (bytes: Uint8Array | string) => (
      writeFileSync(join(docs, 'x.zip'), bytes),
      assistant.ingest([docs])
    );
    expect(await ingest(zipOf({ 'a.md': 'One', 'b.md': 'Two' }))).toMatchObject({ added: 2 });
    expect(await assistant.ingest([docs])).toMatchObject({ unchanged: 2 });
    expect(await ingest('cut')).toMatchObject({ removed: 0, skipped: [{ path: 'x.zip' }] });
    expect(await ingest(zipOf({ 'a.md': 'Uno' }))).toMatchObject({ changed: 1, removed: 1 });
  });

  it('is replaced and removed whole as an upload', { tags: 'slow' }, async () => {
    const assistant = await openAssistant();
    await assistant.upload('x.zip', zipOf({ 'a.md': 'One', 'b.md': 'Two' }));
    await assistant.upload('x.zip', zipOf({ 'a.md': 'One', 'c.md': 'Three' }));
    expect(paths(assistant, 'uploads')).toEqual(['x.zip/a.md', 'x.zip/c.md']);
    expect(await assistant.remove('x.zip')).toBe(2);
  });
});
