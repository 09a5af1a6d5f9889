import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { CHUNK_CHARS } from '../../src/ingest/chunking/block.js';
import { type Block, chunkBlocks } from '../../src/ingest/chunking/index.js';

const SEEDED = { seed: 7, numRuns: 30 };

const word = fc.stringMatching(/^[a-z]{2,10}$/);
const sentence = fc
  .array(word, { minLength: 4, maxLength: 25, size: 'max' })
  .map((words) => `The ${words.join(' ')}.`);
const paragraph = fc.array(sentence, { minLength: 1, maxLength: 7 }).map((sentences) => sentences.join(' '));
const text = (text: string): Block => ({ kind: 'text', text });
const heading = (level: number, text: string): Block => ({ kind: 'heading', level, text });
const textsOf = async (...blocks: Block[]): Promise<string[]> =>
  (await chunkBlocks(blocks)).map(({ text }) => text);
const numbered = (count: number, make: (at: number) => string): string[] =>
  Array.from({ length: count }, (_, at) => make(at));

describe('chunking', () => {
  it('carries the heading path, and keeps a heading that has nothing under it', async () => {
    const blocks = [
      text('Before'),
      heading(1, 'A'),
      heading(3, 'B'),
      text('One'),
      heading(2, 'Empty'),
      heading(2, 'C'),
      text('Two'),
    ];
    expect(await chunkBlocks(blocks)).toEqual([
      { heading: '', text: 'Before' },
      { heading: 'A > B', text: 'One' },
      { heading: 'A > Empty', text: 'Empty' },
      { heading: 'A > C', text: 'Two' },
    ]);
  });

  it('shortens an overlong heading and keeps all of it as text', async () => {
    const long = 'word '.repeat(100).trim();
    expect(await chunkBlocks([heading(1, long)])).toEqual([
      { heading: `${'word '.repeat(50).trim()}…`, text: long },
    ]);
  });

  it('leaves a paragraph whole up to the hard limit', async () => {
    const whole = 'It is so. '.repeat(140).trim();
    expect(await textsOf(text('Before.'), text(whole), text('After.'))).toContain(whole);
  });

  it.each(['The sign is lit. ', '标志已经亮了。'])(
    'cuts a longer one between sentences: %s',
    async (unit) => {
      const chunks = await textsOf(text(unit.repeat(500).trim()));
      expect(chunks.length).toBeGreaterThan(3);
      for (const chunk of chunks) expect(chunk.replaceAll(unit.trim(), '').trim()).toBe('');
    },
  );

  it('closes and reopens a fence, and changes no line of the code', async () => {
    const code = numbered(300, (at) => (at === 150 ? '```' : `  call(${at});  `)).join('\n');
    const chunks = await textsOf({ kind: 'code', language: 'js', code });
    expect(chunks.length).toBeGreaterThan(3);
    expect(chunks.map((chunk) => /^````js\n(.*)\n````$/s.exec(chunk)?.[1]).join('\n')).toBe(code);
  });

  it('repeats the header of a split table', async () => {
    const rows = numbered(200, String).map((at) => [`E${at}`, `Fault ${at}`]);
    const tables = (await textsOf({ kind: 'table', header: ['Code', 'Meaning'], rows })).map((chunk) =>
      chunk.split('\n'),
    );
    expect(tables.length).toBeGreaterThan(3);
    for (const lines of tables) expect(lines.slice(0, 2)).toEqual(['| Code | Meaning |', '| --- | --- |']);
    expect(tables.flatMap((lines) => lines.slice(2))).toEqual(rows.map((row) => `| ${row.join(' | ')} |`));
  });

  it('continues a very long cell in its column, beside the first cell', async () => {
    const rows = [['E1', 'high', numbered(200, (at) => `Cause number ${at} applies.`).join(' ')]];
    const [, ...later] = await textsOf({ kind: 'table', header: ['Code', 'Level', 'Causes'], rows });
    expect(later.length).toBeGreaterThan(2);
    for (const chunk of later) expect(chunk).toMatch(/^\| Code .*\n.*\n\| E1 \| \| Cause .*applies\. \|$/);
  });

  it.each(['a', '😀', '{"a":1},', '标志，'])(
    'cuts a run of %s with no space, between characters',
    async (unit) => {
      const chunks = await textsOf(text(unit.repeat(5001)));
      expect(chunks.join('')).toBe(unit.repeat(5001));
      expect(chunks.filter((chunk) => chunk.length > CHUNK_CHARS.max || !chunk.isWellFormed())).toEqual([]);
    },
  );

  it('loses no word and passes no limit, whatever the blocks', async () => {
    const long = fc
      .array(fc.tuple(paragraph, fc.constantFrom(' ', '\n', '\n\n')), { maxLength: 8 })
      .map((parts) => parts.flat().join(''));
    const block = fc.oneof(
      long.map(text),
      long.map((code): Block => ({ kind: 'code', language: '', code })),
      fc
        .array(fc.tuple(word, long), { maxLength: 4 })
        .map((rows): Block => ({ kind: 'table', header: ['N', 'V'], rows })),
      fc
        .tuple(long, long)
        .map(([name, value]): Block => ({ kind: 'table', header: [name, 'V'], rows: [['1', value]] })),
    );
    await fc.assert(
      fc.asyncProperty(fc.array(block, { maxLength: 6 }), async (blocks) => {
        const chunks = await textsOf(...blocks);
        for (const chunk of chunks) {
          expect(chunk.length).toBeLessThanOrEqual(CHUNK_CHARS.max);
          expect(chunk.split('```').length % 2).toBe(1);
        }
        const source = blocks.flatMap((one) =>
          one.kind === 'table' ? [one.header, one.rows].flat(2) : one.kind === 'code' ? one.code : one.text,
        );
        const found = chunks.join(' ').match(/[a-z]+/g) ?? ([] as string[]);
        let at = 0;
        const lost = source
          .join(' ')
          .match(/[a-z]+/g)
          ?.find((one) => (at = found.indexOf(one, at) + 1) === 0);
        expect(lost).toBeUndefined();
      }),
      SEEDED,
    );
  });

  it.each(['replacing', 'inserting', 'deleting'])(
    'changes only nearby chunks on %s a paragraph of a long section',
    async (edit) => {
      const paragraphs = fc.noBias(fc.array(paragraph, { minLength: 150, maxLength: 150 }));
      await fc.assert(
        fc.asyncProperty(paragraphs, fc.nat(149), paragraph, async (before, at, fresh) => {
          const after = before.toSpliced(
            at,
            edit === 'inserting' ? 0 : 1,
            ...(edit === 'deleting' ? [] : [fresh]),
          );
          const old = await textsOf(...before.map(text));
          const changed = (await textsOf(...after.map(text))).flatMap((chunk, index) =>
            old.includes(chunk) ? [] : index,
          );
          expect(old.length).toBeGreaterThan(40);
          expect((changed.at(-1) ?? 0) - (changed[0] ?? 0)).toBeLessThan(6);
        }),
        { ...SEEDED, endOnFailure: true },
      );
    },
  );
});
