import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { describeIngest, ingestWarnings } from '../../../src/ingest/describe.js';
import { addressOf } from '../../../src/ingest/readers/links/address.js';
import { scanFolder, type FolderOptions } from '../../../src/ingest/sources/folder.js';
import { startSite } from '../../fakes/site.js';
import { openAssistant } from '../../rigs/assistant.js';
import { closing, tempFolder } from '../../rigs/scope.js';

const BASE = 'https://a.example/help/';
const NOINDEX = '<meta name="ROBOTS" content="noindex, follow">';

async function read(folder: string, path: string, options: Partial<FolderOptions> = {}) {
  for await (const entry of scanFolder(folder, { known: new Map(), ...options })) {
    if (entry.path === path && entry.kind === 'read') return entry.content;
  }
  throw new Error(`${path} was not read`);
}

describe('links', () => {
  it.each([
    ['guide/a b.md', {}, undefined, 'guide/a%20b'],
    ['guide/README.md', {}, undefined, 'guide/'],
    ['guide/a.md', { slug: '/start' }, undefined, 'start'],
    ['guide/a.md', { slug: 'b' }, undefined, 'guide/b'],
    ['01-guide/02-a.mdx', { id: 'b' }, 'Docusaurus', 'guide/b'],
    ['01-guide/a.md', {}, 'MkDocs', '01-guide/a/'],
    ['My Guide/_index.md', {}, 'Hugo', 'my-guide/'],
    ['a.rst', {}, undefined, 'a.html'],
    ['a.pdf', {}, 'MkDocs', 'a.pdf'],
  ] as const)('gives %s with %j its address in %s', (path, naming, generator, address) => {
    expect(addressOf(path, naming, { baseUrl: BASE, linkStyle: 'page', generator })).toBe(BASE + address);
  });

  it('resolves links and cites sections in both styles', async () => {
    const folder = tempFolder({
      'guide/a.md':
        '# A\n[b](../b.md#x) [[b]] [c](/guide/c) [form](f.pdf)\n## Lost card?\nOne\n## Lost card?\nTwo\n## Fees {#pay}\nThree',
      'guide/c.md': 'C',
      'b.md': '---\nslug: /start\n---\nB',
    });
    const { url, chunks } = await read(folder, 'guide/a.md', { baseUrl: BASE, linkStyle: 'page' });
    expect(url).toBe(`${BASE}guide/a`);
    expect(chunks[0]?.text).toBe(
      `[b](${BASE}start#x) [b](${BASE}start) [c](${BASE}guide/c) [form](${BASE}guide/f.pdf)`,
    );
    expect(chunks.map((chunk) => chunk.url?.replace(url!, ''))).toEqual([
      undefined,
      '#lost-card',
      '#lost-card-1',
      '#pay',
    ]);
    const asFiles = await read(folder, 'guide/a.md', { baseUrl: BASE });
    expect(asFiles.chunks[0]?.text).toContain(`[c](${BASE}guide/c.md)`);
    expect(asFiles.chunks[3]?.url).toBe(`${BASE}guide/a.md#pay`);
  });
});

describe('includes', () => {
  it.each([
    ['a.mdx', "import Part from './parts/b.md';\n\n<Part />"],
    ['a.md', '--8<-- "parts/b.md"'],
    ['a.md', '<!--@include: ./parts/b.md-->'],
    ['a.md', '{% include "parts/b.md" %}'],
    ['a.md', '![[b]]'],
    ['a.rst', '.. include:: parts/c.txt'],
  ])('fills %s from %j', async (name, source) => {
    const folder = tempFolder({
      [name]: source,
      'parts/b.md': '--8<-- "c.txt"\n![[a]]',
      'parts/c.txt': 'Nine.',
    });
    expect((await read(folder, name)).chunks).toEqual([{ heading: '', text: 'Nine.' }]);
  });

  it('takes nothing hidden, ignored, linked, drafted or outside the folder', async () => {
    const root = tempFolder({
      'outside.md': 'Secret',
      'docs/.env': 'Secret',
      'docs/.gitignore': 'ignored.md',
      'docs/ignored.md': 'Secret',
      'docs/draft.md': '---\ndraft: true\n---\nSecret',
    });
    symlinkSync(join(root, 'outside.md'), join(root, 'docs/link.md'));
    const targets = ['../outside.md', join(root, 'outside.md'), '.env', 'ignored.md', 'draft.md', 'link.md'];
    writeFileSync(join(root, 'docs/a.md'), `Open\n\n${targets.map((path) => `--8<-- "${path}"`).join('\n')}`);
    expect((await read(join(root, 'docs'), 'a.md')).chunks).toEqual([{ heading: '', text: 'Open' }]);
  });

  it('reads a page again when its included file appears or changes', async () => {
    const [assistant, folder] = [await openAssistant(), tempFolder({ 'a.md': 'Run:\n\n<<< ./b.sh' })];
    await assistant.ingest([folder]);
    for (const command of ['one', 'three']) {
      writeFileSync(join(folder, 'b.sh'), command);
      expect(await assistant.ingest([folder])).toMatchObject({ changed: 1 });
      expect(await assistant.ingest([folder])).toMatchObject({ changed: 0, unchanged: 1 });
    }
  });
});

describe('unpublished text', () => {
  it('removes a page that becomes a draft or noindex, and reports it and comments', async () => {
    const folder = tempFolder({ 'a.md': 'A <!-- ask the bank -->', 'b.md': 'B', 'c.html': '<p>C' });
    const assistant = await openAssistant();
    expect(describeIngest(await assistant.ingest([folder]))).toContain('comments in a.md.');
    writeFileSync(join(folder, 'b.md'), '---\ndraft: true\n---\nB');
    writeFileSync(join(folder, 'c.html'), `${NOINDEX}<p>C`);
    expect(await assistant.ingest([folder])).toMatchObject({
      removed: 2,
      skipped: [
        { path: 'b.md', reason: 'it is a draft' },
        { path: 'c.html', reason: 'it is marked noindex' },
      ],
    });
  });

  it('skips a keyword index by its name, and reads a file named index', async () => {
    const folder = tempFolder({ 'genindex-A.html': '<p>abs', 'index.html': '<p>Welcome' });
    const report = await (await openAssistant()).ingest([folder]);
    expect(report).toMatchObject({ added: 1, skipped: [{ path: 'genindex-A.html' }] });
  });

  it('keeps a wholly noindex source with a warning, until it has another page', async () => {
    const [assistant, folder] = [await openAssistant(), tempFolder({ 'a.html': `${NOINDEX}<p>A` })];
    for (const counts of [{ added: 1 }, { unchanged: 1 }]) {
      const report = await assistant.ingest([folder]);
      expect(report).toMatchObject(counts);
      expect(ingestWarnings(report).join()).toMatch(/Every page .* noindex/);
    }
    writeFileSync(join(folder, 'b.md'), 'B');
    expect(await assistant.ingest([folder])).toMatchObject({ added: 1, removed: 1 });
  });

  it("follows a noindex page's links, and resolves a site's links and anchors", async () => {
    const pages = {
      '/': `${NOINDEX}<p>See <a href="b">this</a>.`,
      '/b': '<h1>B</h1><h2 id="x">X</h2><p>Use the <a href="/">form</a>.',
    };
    const [{ origin }, assistant] = [closing(await startSite(pages)), await openAssistant()];
    expect(await assistant.ingest([origin])).toMatchObject({ added: 1, skipped: [{ path: `${origin}/` }] });
    expect(assistant.services.knowledge.corpus.content(`${origin}/`, `${origin}/b`)?.chunks).toMatchObject([
      { text: `Use the [form](${origin}/).`, url: `${origin}/b#x` },
    ]);
  });
});
