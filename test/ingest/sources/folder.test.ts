import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { readdir } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import iconv from 'iconv-lite';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { MAX_TEXT_BYTES } from '../../../src/ingest/limits.js';
import { type FolderOptions, scanFolder } from '../../../src/ingest/sources/folder.js';
import type { Entry } from '../../../src/ingest/sources/source.js';

// Permissions do not bind root, so a folder is made unreadable here.
vi.mock('node:fs/promises', async (original) => {
  const actual = await original<typeof import('node:fs/promises')>();
  return { ...actual, readdir: vi.fn(actual.readdir) };
});

function folder(files: Record<string, string>): string {
  const root = fs.mkdtempSync(join(tmpdir(), 'askonce-'));
  onTestFinished(() => fs.rmSync(root, { recursive: true }));
  for (const [path, text] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(root, path)), { recursive: true });
    fs.writeFileSync(join(root, path), text);
  }
  return root;
}

async function scan(location: string, options: Partial<FolderOptions> = {}) {
  const entries: Entry[] = [];
  for await (const entry of scanFolder(location, { known: new Map(), ...options })) entries.push(entry);
  const read = entries.filter((entry) => entry.kind === 'read');
  return {
    contents: read.map(({ content }) => content),
    known: new Map(read.map(({ path, stamp }) => [path, stamp])),
    lines: entries.map(
      (entry) => `${entry.kind} ${entry.path}${entry.kind === 'skipped' ? `: ${entry.reason}` : ''}`,
    ),
  };
}

describe('a folder', () => {
  it('gives relative paths in any script, and the base name for one file', async () => {
    const root = folder({ 'a/Справка.MD': 'One', 'cafe\u0301.txt': 'Two' });
    expect((await scan(root)).lines).toEqual(['read a/Справка.MD', 'read café.txt']);
    expect((await scan(join(root, 'a/Справка.MD'))).lines).toEqual(['read Справка.MD']);
  });

  it.runIf(process.platform === 'linux')('reads a file whose name is in a legacy code page', async () => {
    const root = folder({});
    fs.writeFileSync(
      Buffer.concat([Buffer.from(`${root}/`), iconv.encode('Инструкция.md', 'cp1251')]),
      'One',
    );
    expect((await scan(root)).lines).toEqual(['read Инструкция.md']);
  });

  it('leaves out hidden files, packages, lock files and excluded folders', async () => {
    const names = ['.env', '.notes/a.md', 'node_modules/a/README.md', '~$guide.docx', 'data/a.md', 'a.md'];
    const root = folder(Object.fromEntries(names.map((name) => [name, 'Text'])));
    expect((await scan(root, { exclude: [join(root, 'data')] })).lines).toEqual(['read a.md']);
  });

  it('obeys nested .gitignore files and those of the repository above', async () => {
    const names = ['a.md', 'a.txt', 'build/a.md', 'sub/a.md', 'sub/b.txt', 'sub/keep.txt', 'sub/deep/a.md'];
    const root = folder({
      ...Object.fromEntries(names.map((name) => [`docs/${name}`, 'Text'])),
      '.git/HEAD': '',
      '.gitignore': '/docs/build/',
      'docs/.gitignore': '\ufeff*.txt\r\n',
      'docs/sub/.gitignore': '!keep.txt\n/a.md',
    });
    expect((await scan(join(root, 'docs'))).lines).toEqual([
      'read a.md',
      'read sub/deep/a.md',
      'read sub/keep.txt',
    ]);
    expect((await scan(join(root, 'docs/build'))).lines).toEqual(['read a.md']);
  });

  it.skipIf(process.platform === 'win32')('follows no link and opens no pipe', async () => {
    const root = folder({ 'docs/a.md': 'Text', 'docs/.env': 'KEY=1', 'private.md': 'Secret' });
    const links = {
      'b.md': 'a.md',
      'env.md': '.env',
      'gone.md': 'none',
      loop: '.',
      'out.md': '../private.md',
    };
    for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, join(root, 'docs', name));
    execFileSync('mkfifo', [join(root, 'docs/pipe.md')]);
    expect((await scan(join(root, 'docs'))).lines).toEqual([
      'read a.md',
      'skipped env.md: a symbolic link to a hidden file',
      'skipped gone.md: a broken symbolic link',
      'skipped out.md: a symbolic link out of the folder; ingest its target as a source',
      'skipped pipe.md: not a regular file',
    ]);
  });

  it.skipIf(process.platform === 'win32')(
    'obeys an ignore file that is a link, or says that it cannot',
    async () => {
      const names = ['a.md', 'secret.md', 'git/a.md', 'git/b.txt', 'lost/a.md', 'open/a.md'];
      const root = folder({
        ...Object.fromEntries(names.map((name) => [`docs/${name}`, 'Text'])),
        '.git/HEAD': '',
        rules: 'secret.md',
        'docs/.rules': '*.txt',
      });
      const links = {
        '.gitignore': 'none',
        'docs/.askonceignore': '../rules',
        'docs/git/.gitignore': '../.rules',
        'docs/lost/.askonceignore': 'none',
        'docs/open/.gitignore': '..',
      };
      for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, join(root, name));
      expect((await scan(join(root, 'docs'))).lines).toEqual([
        'skipped ../.gitignore: its rules are not obeyed: it is neither a file nor a link to one',
        'read a.md',
        'read git/a.md',
        'skipped lost: its .askonceignore cannot be read: it is neither a file nor a link to one',
        'skipped open/.gitignore: its rules are not obeyed: it is neither a file nor a link to one',
        'read open/a.md',
      ]);
      await expect(scan(join(root, 'docs/lost'))).rejects.toThrow('its .askonceignore cannot be read');
    },
  );

  it('names what it cannot read and goes on', async () => {
    const root = folder({ 'a.doc': 'Text', 'b.md': '', 'c.md': '', 'd.md': 'Text' });
    fs.truncateSync(join(root, 'b.md'), MAX_TEXT_BYTES + 1);
    expect((await scan(root)).lines).toEqual([
      'skipped a.doc: unsupported format .doc; save it as .docx',
      'skipped b.md: too large: 20.1 MB, and the limit is 20 MB',
      'skipped c.md: it holds no text',
      'read d.md',
    ]);
  });

  it('links documents under the base URL, unless front matter says otherwise', async () => {
    const root = folder({
      'a b/c (1).md': 'Text',
      'd.md': '---\nurl: https://other.example/d\n---\nText',
      'e.md': '---\npermalink: /start/\n---\nText',
    });
    const { contents } = await scan(root, { baseUrl: 'https://lantern.example/docs' });
    expect(contents.map(({ url }) => url)).toEqual([
      'https://lantern.example/docs/a%20b/c%20%281%29.md',
      'https://other.example/d',
      'https://lantern.example/start/',
    ]);
  });

  it('throws for a folder that is missing', async () => {
    await expect(scan(join(folder({}), 'none'))).rejects.toThrow(
      /^Cannot read .*none: no such file or folder$/,
    );
  });
});

describe('a second scan', () => {
  it('reads again only for a new base URL or an edit, even of the same size and time', async () => {
    const root = folder({ 'a.md': 'One', 'b.md': 'One' });
    fs.utimesSync(join(root, 'a.md'), 1000, 1000);
    vi.setSystemTime(fs.statSync(join(root, 'b.md')).ctime);
    onTestFinished(() => void vi.useRealTimers());
    const { known } = await scan(root);
    fs.writeFileSync(join(root, 'a.md'), 'Two');
    fs.utimesSync(join(root, 'a.md'), 1000, 1000);

    expect((await scan(root, { known })).lines).toEqual(['read a.md', 'unchanged b.md']);
    expect((await scan(root, { known, baseUrl: 'https://lantern.example' })).lines).toEqual([
      'read a.md',
      'read b.md',
    ]);
  });

  it('withdraws the text of a file that was emptied', async () => {
    const { contents } = await scan(folder({ 'a.md': '\n' }), { known: new Map([['a.md', 'earlier']]) });
    expect(contents).toEqual([{ title: 'a', chunks: [] }]);
  });

  it('keeps what lies under a folder that has become unreadable', async () => {
    const root = folder({ 'sub/a.md': 'One' });
    const { known } = await scan(root);
    const denied = Object.assign(new Error('EACCES'), { code: 'EACCES' });
    vi.mocked(readdir).mockImplementationOnce(fs.promises.readdir).mockRejectedValueOnce(denied);
    expect((await scan(root, { known })).lines).toEqual(['skipped sub: permission denied', 'kept sub/a.md']);
    vi.mocked(readdir).mockRejectedValueOnce(denied);
    await expect(scan(root, { known })).rejects.toThrow('permission denied');
  });
});
