import { strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { MAX_PDF_PAGES, MAX_UNPACKED_BYTES } from '../../../src/ingest/limits.js';
import { readDocument } from '../../../src/ingest/readers/index.js';
import { layOut } from '../../../src/ingest/readers/pdf/layout.js';
import type { Line } from '../../../src/ingest/readers/pdf/lines.js';
import { withoutRunningHeads } from '../../../src/ingest/readers/pdf/running-heads.js';
import { contentOf, fixture, reasonOf, textOf } from './reading.js';

const CODE = 'if [ "$COUNT" -lt 3 ]; then\n    lantern install --token <your-token>\nfi';

describe('one guide, as real programs write it', () => {
  it.each(['guide.md', 'guide.rst', 'guide.html', 'guide.docx', 'guide-writer.docx'])(
    '%s keeps its structure',
    async (name) => {
      const { title, chunks } = await contentOf(name);
      expect(title).toBe('Lantern guide');
      expect(chunks.map(({ heading }) => heading)).toEqual([
        'Lantern guide',
        'Lantern guide > Install',
        'Lantern guide > Plans',
        'Lantern guide > Plans > Refunds',
      ]);
      expect(chunks[0]?.text).toContain('See [the forum](https://lantern.example/forum) for help.');
      expect(chunks[1]?.text).toContain(
        `\n${CODE}\n\`\`\`\n\n1. Plug in the sign.\n2. Wait for the green light.`,
      );
      expect(chunks[2]?.text).toBe(
        '| Plan | Signs | Price |\n| --- | --- | --- |\n| Corner | 1 | 4 € |\n| Street | 10 | 25 € |',
      );
    },
  );

  it.each(['guide-writer.pdf', 'guide-chromium.pdf'])(
    '%s has its lines joined and its code fenced',
    async (name) => {
      expect((await contentOf(name)).title).toBe('Lantern guide');
      const text = await textOf(name);
      expect(text).toMatch(/^Lantern keeps a café's opening hours .* See the forum for help\.$/m);
      expect(text).toContain(`\`\`\`\n${CODE}\n\`\`\`\n\n1. Plug in the sign.`);
      expect(text).toContain('Street | 10 | 25 €');
    },
  );

  it('guide.txt is named after its file', async () => {
    expect((await contentOf('guide.txt')).title).toBe('guide');
    expect(await textOf('guide.txt')).toContain('        lantern install --token <your-token>');
  });
});

describe('PDF', () => {
  const line = (text: string, y: number, x = 50): Line => ({
    text,
    x,
    y,
    width: 200,
    size: 10,
    monospace: false,
  });

  it('gives each chunk its page, under the headings of earlier pages and without page numbers', async () => {
    const { chunks } = await contentOf('guide-chromium.pdf');
    expect(chunks.at(-1)).toEqual({
      heading: 'Lantern guide > Plans > Refunds',
      text: 'A refund reaches your card within 14 days.',
      page: 2,
    });
  });

  it('drops running heads, but not headings that count up with the pages', () => {
    const pages = [1, 2].map((n) => [
      line('Handbook', 800),
      line(`Step ${n}`, 760),
      line(`Do ${n}.`, 700),
      line(`- ${n + 6} -`, 30),
    ]);
    expect(withoutRunningHeads(pages).map((lines) => lines.map(({ text }) => text))).toEqual([
      ['Handbook', 'Step 1', 'Do 1.'],
      ['Step 2', 'Do 2.'],
    ]);
  });

  it('mends hyphenated words, and follows a sentence into the next column', () => {
    const lines = [
      line('The sign shows the infor-', 700),
      line('mation from the X-', 688),
      line('sign header.', 700, 300),
    ];
    expect(layOut([lines])).toEqual([
      [{ kind: 'text', text: 'The sign shows the information from the X-sign header.' }],
    ]);
  });

  it("leaves the caller's bytes alone", async () => {
    const bytes = new Uint8Array(fixture('guide-writer.pdf'));
    await readDocument('a.pdf', bytes);
    expect(fixture('guide-writer.pdf').equals(bytes)).toBe(true);
  });

  it('refuses too many pages', async () => {
    const count = MAX_PDF_PAGES + 1;
    const ids = Array.from({ length: count }, (_, at) => at + 3);
    const pdf = `%PDF-1.4\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj
2 0 obj<</Type/Pages/Count ${count}/Kids[${ids.map((id) => `${id} 0 R`).join(' ')}]>>endobj
${ids.map((id) => `${id} 0 obj<</Type/Page/Parent 2 0 R>>endobj`).join('\n')}\ntrailer<</Root 1 0 R>>`;
    expect(await reasonOf('a.pdf', pdf)).toBe('too large: 5001 pages, and the limit is 5000');
  });
});

describe('a file that cannot be read', () => {
  const ole = Buffer.from('d0cf11e0a1b11ae1', 'hex');

  it.each<[string, string | Uint8Array, RegExp]>([
    ['scan.pdf', fixture('scanned.pdf'), /scanned; run OCR/],
    ['locked.pdf', fixture('encrypted.pdf'), /encrypted/],
    ['cut.pdf', fixture('guide-writer.pdf').subarray(0, 500), /^broken PDF file/],
    ['cut.docx', fixture('guide.docx').subarray(0, 5000), /^broken DOCX file: it is cut short/],
    ['other.docx', fixture('faq.xlsx'), /^broken DOCX file/],
    ['other.xlsx', fixture('guide.docx'), /^broken XLSX file/],
    ['locked.xlsx', Buffer.concat([ole, Buffer.from('EncryptedPackage', 'utf16le')]), /encrypted/],
    ['old.docx', ole, /old Office format; save it as DOCX/],
    ['binary.md', fixture('guide.docx'), /binary data/],
    ['photo.JPG', 'x', /^unsupported format \.jpg$/],
    ['.env', 'KEY=1', /^unsupported format/],
  ])('%s is skipped with its cause', async (name, data, reason) => {
    expect(await reasonOf(name, data)).toMatch(reason);
  });

  it('refuses an archive that unpacks past the limit, whatever size it declares', async () => {
    const bomb = Buffer.from(
      zipSync({ 'word/document.xml': new Uint8Array(MAX_UNPACKED_BYTES + 1) }, { level: 1 }),
    );
    expect(await reasonOf('a.docx', bomb)).toBe('too large: 64.1 MB unpacked, and the limit is 64 MB');
    bomb.writeUInt32LE(100, bomb.lastIndexOf('PK\x01\x02') + 24);
    expect(await reasonOf('a.docx', bomb)).toMatch(/^broken DOCX file: too many bytes/);
  });

  it('refuses a sheet with a value in its far corner, but not one with only formatting there', async () => {
    const withCell = (cell: string): Uint8Array => {
      const parts = unzipSync(fixture('faq.xlsx'));
      const sheet = Buffer.from(parts['xl/worksheets/sheet1.xml']!).toString();
      const xml = sheet.replace('</sheetData>', `<row r="1048576">${cell}</row></sheetData>`);
      return zipSync({ ...parts, 'xl/worksheets/sheet1.xml': strToU8(xml) });
    };
    expect(await reasonOf('a.xlsx', withCell('<c r="XFD1048576"><v>1</v></c>'))).toMatch(
      /spans 1048576 rows by 16384/,
    );
    expect((await contentOf('a.xlsx', withCell('<c r="XFD1048576" s="0"/>'))).chunks).toHaveLength(3);
  });
});
