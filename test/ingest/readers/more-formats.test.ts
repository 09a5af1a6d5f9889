import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readDocument } from '../../../src/ingest/readers/index.js';
import { scanFolder } from '../../../src/ingest/sources/folder.js';
import { tempFolder } from '../../rigs/scope.js';
import { declaring, zipOf } from './packing.js';
import { contentOf, reasonOf, textOf } from './reading.js';

const BOOK = {
  'META-INF/container.xml': '<container><rootfile full-path="OPS/book.opf"/></container>',
  'OPS/book.opf': `<package><dc:title>Signs &amp; lamps</dc:title>
    <item id="n" href="nav.xhtml" properties="nav"/><item href='a%20b.xhtml' id='a'/><item id="z" href="z.xhtml"/>
    <itemref idref="n"/><itemref idref="z"/><itemref idref="a"/></package>`,
  'OPS/nav.xhtml': '<body><p>Contents</p></body>',
  'OPS/z.xhtml': '<html><head><title/></head><body><script/><h1>First</h1><p>Plug it in.</p></body></html>',
  'OPS/a b.xhtml': '<html><body><h1>Second</h1><p>Turn it on.</p></body></html>',
};

const NOTEBOOK = JSON.stringify({
  metadata: { kernelspec: { language: 'python' } },
  cells: [
    { cell_type: 'markdown', source: ['# Lamps\n', '\n', 'Count them.'] },
    { cell_type: 'code', source: '# not a heading\nlen(lamps)', outputs: [{ text: ['\u001b[1m12\n'] }] },
    {
      cell_type: 'code',
      source: '',
      outputs: [{ data: { 'image/png': 'AAAA', 'text/plain': '<Figure size 6x4>' } }],
    },
    { cell_type: 'code', source: 'secret()', metadata: { tags: ['remove-cell'] } },
  ],
});

const ASCIIDOC = `= Lamps
:toc:
:product: Lantern

// Ask legal first.
== Prices

NOTE: {product} ships *free*. It was [.line-through]#$9#.

[source,sh]
----
lantern on
----

|===
|Plan |Price

|Basic |$5
|===
`;

const MAIL = `From: Ana <ana@lantern.example>
Subject: =?iso-8859-1?Q?Caf=E9_hours?=
Date: Mon, 3 Mar 2025 10:00:00 +0000
Content-Type: multipart/mixed; boundary=b

--b
Content-Type: text/html; charset=iso-8859-1
Content-Transfer-Encoding: quoted-printable

<p>The caf=E9 opens at ni=
ne.</p>
--b
Content-Type: text/plain
Content-Disposition: attachment; filename=pay.txt

Salaries
--b--
`;

const VTT = `WEBVTT

NOTE check this

intro
00:01.000 --> 00:03.000 align:start
<v Ana>Hold the <i>button</i>

00:03.000 --> 00:05.000
Hold the button
for <00:04.000><c>ten</c> seconds &amp; wait.

00:05.000 --> 00:06.000
<v Bo>Thanks.
`;
const SRT =
  '1\r\n00:00:01,000 --> 00:00:02,000\r\n{\\an8}It takes\r\n\r\n2\r\n00:00:02,000 --> 00:00:03,000\r\n42\r\n\r\n';

describe('EPUB', () => {
  it('reads the chapters in the order of the spine', async () => {
    expect(await contentOf('a.epub', zipOf(BOOK))).toEqual({
      title: 'Signs & lamps',
      chunks: [
        { heading: 'First', text: 'Plug it in.' },
        { heading: 'Second', text: 'Turn it on.' },
      ],
    });
  });

  it('names DRM, a missing chapter and a size past the limit', async () => {
    const locked = (file: string) =>
      zipOf({ ...BOOK, 'META-INF/encryption.xml': `<enc:CipherReference URI="${file}"/>` });
    expect(await reasonOf('a.epub', locked('OPS/z.xhtml'))).toMatch(/DRM/);
    expect(await textOf('a.epub', locked('OPS/font.otf'))).toContain('Plug it in.');
    const lacking = zipOf({ ...BOOK, 'OPS/book.opf': BOOK['OPS/book.opf'].replace('z.xhtml', 'y.xhtml') });
    expect(await reasonOf('a.epub', lacking)).toMatch(/lacks OPS\/y/);
    expect(await reasonOf('a.epub', declaring(2 ** 30, zipOf(BOOK)))).toMatch(/too large/);
  });
});

it('reads a notebook as its text, code and printed output', async () => {
  expect(await contentOf('a.ipynb', NOTEBOOK)).toMatchObject({
    title: 'Lamps',
    chunks: [{ text: 'Count them.\n\n```python\n# not a heading\nlen(lamps)\n```\n\n```output\n12\n```' }],
  });
  expect(await reasonOf('a.ipynb', '{}')).toMatch(/broken notebook/);
});

describe('AsciiDoc', () => {
  it('gives what the page shows', async () => {
    const { title, chunks } = await contentOf('a.adoc', ASCIIDOC);
    expect([title, ...chunks.map(({ heading }) => heading)]).toEqual(['Lamps', 'Lamps > Prices']);
    const { text } = chunks[0]!;
    expect(text).toMatch(/^Note: Lantern ships \W*free/);
    expect(text).toContain('```sh\nlantern on\n```');
    expect(text).toContain('| Basic | $5 |');
    expect(text).not.toMatch(/legal|was \$9/);
  });

  it('includes files of its folder only, and links to its neighbours', async () => {
    const root = tempFolder({
      'outside.adoc': 'Outside',
      'docs/.hidden.adoc': 'Hidden',
      'docs/part.adoc': 'Before\n// tag::fee[]\nIt costs $5.\n// end::fee[]\n',
      'docs/main.adoc':
        '= Main\n\ninclude::part.adoc[tag=fee]\ninclude::../outside.adoc[]\ninclude::.hidden.adoc[]\ninclude::main.adoc[]\n\nSee xref:part.adoc#x[fees].\n',
    });
    const options = { known: new Map(), baseUrl: 'https://lantern.example/' };
    const texts = [];
    for await (const entry of scanFolder(`${root}/docs`, options)) {
      if (entry.kind === 'read' && entry.path === 'main.adoc') texts.push(entry.content.chunks[0]?.text);
    }
    expect(texts).toEqual(['It costs $5.\n\nSee [fees](https://lantern.example/part.adoc#x).']);
  });
});

it("follows Antora's attributes, partials and links between modules", async () => {
  const root = tempFolder({
    'antora.yml': 'asciidoc:\n  attributes:\n    fee: $5\n',
    'modules/app/partials/fee.adoc': 'It costs {fee}.',
    'modules/app/pages/a/main.adoc': 'include::partial$fee.adoc[]\nSee xref:api:keys.adoc[keys].',
    'modules/api/pages/keys.adoc': 'Keys',
  });
  const texts = [];
  for await (const entry of scanFolder(root, { known: new Map(), baseUrl: 'https://lantern.example/' })) {
    if (entry.kind === 'read') texts.push(entry.content.chunks[0]?.text);
  }
  expect(texts).toContain('It costs $5. See [keys](https://lantern.example/modules/api/pages/keys.adoc).');
});

describe('mail', () => {
  it('gives the subject, date and text, and no address or attachment', async () => {
    expect(await contentOf('a.eml', MAIL)).toEqual({
      title: 'Café hours',
      chunks: [{ heading: 'Café hours', text: 'Sent on 2025-03-03.\n\nThe café opens at nine.' }],
    });
    expect(await reasonOf('a.eml', 'Just words.')).toMatch(/not an e-mail/);
  });

  it('splits a mailbox at its separators alone', async () => {
    const separator = 'From ana@lantern.example Mon Mar  3 10:00:00 2025\n';
    const box = `${separator}${MAIL}\n${separator}Subject: Two\n\n>From now on, ten.\n`;
    expect((await contentOf('a.mbox', box)).chunks.slice(1)).toEqual([
      { heading: 'Two', text: 'From now on, ten.' },
    ]);
  });
});

it('reads subtitles as what is said', async () => {
  expect(await textOf('a.vtt', VTT)).toBe('Ana: Hold the button for ten seconds & wait.\n\nBo: Thanks.');
  expect(await textOf('a.srt', SRT)).toBe('It takes 42');
  expect(await reasonOf('a.srt', 'Just words.')).toMatch(/no timed lines/);
});

describe('damaged files', () => {
  const SIGNS = [
    '<',
    '>',
    '"',
    '\n',
    '\n\n',
    '-->',
    '{',
    '[',
    '`',
    '\\',
    '=',
    '::',
    '\0',
    'é',
    '%',
    '&#x',
    'From ',
  ];
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(12), fc.constantFrom('', ...SIGNS)), { maxLength: 5 });
  const book = (text: string) => zipOf({ ...BOOK, 'OPS/book.opf': text });

  it.each([
    ['a.epub', BOOK['OPS/book.opf'], book],
    ['a.ipynb', NOTEBOOK],
    ['a.adoc', ASCIIDOC],
    ['a.mbox', MAIL],
    ['a.vtt', VTT],
    ['a.srt', SRT],
  ])(
    '%s is read, or refused in words of ours',
    async (name, sample, pack = (text: string) => Buffer.from(text)) => {
      const property = fc.asyncProperty(edits, async (changes) => {
        const damaged = changes.reduce(
          (text, [at, cut, put]) =>
            text.slice(0, at % sample.length) + put + text.slice((at % sample.length) + cut),
          sample,
        );
        const reading = await readDocument(name, pack(damaged));
        if (reading.kind === 'skipped') expect(reading.reason).toMatch(/^(?:broken|it )/);
      });
      await fc.assert(property, { seed: 17, numRuns: 60 });
    },
  );
});
