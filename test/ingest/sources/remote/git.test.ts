import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { nameOf } from '../../../../src/ingest/sources/name.js';
import { gitLocation } from '../../../../src/ingest/sources/remote/git-location.js';
import { startGitHost } from '../../../fakes/git-host.js';
import { openAssistant, type TestAssistant } from '../../../rigs/assistant.js';
import { filesHolding } from '../../../rigs/files.js';
import { tempFolder } from '../../../rigs/scope.js';
import { scanRepository } from '../../../../src/ingest/sources/remote/git.js';
import { spawnCli } from '../../../rigs/cli.js';
import { API_TOKEN, ROOT } from '../../../rigs/environment.js';
import { freePort } from '../../../rigs/ports.js';

function links({ services }: TestAssistant, source: string) {
  const { corpus } = services.knowledge;
  return corpus.documents(source).map(({ path }) => corpus.content(source, path)?.url ?? path);
}

describe('a git repository', () => {
  it('is fetched shallowly with no git program, linked to its pages, and kept in step', async () => {
    const [host, assistant] = [await startGitHost(), await openAssistant()];
    host.commit({ 'README.md': 'Root', 'docs/a b.md': '---\nslug: /start\n---\nOne', 'docs/old.md': 'Old' });
    symlinkSync('../README.md', join(host.folder, 'docs/link.md'));
    host.commit({});
    host.git('update-index', '--add', '--cacheinfo', `160000,${'1'.repeat(40)},docs/module`);
    host.git('commit', '--message=Add a submodule');
    const source = `${host.url}#:docs`;
    onTestFinished(() => void vi.unstubAllEnvs());
    vi.stubEnv('PATH', tempFolder());
    expect(await assistant.ingest([source])).toMatchObject({ added: 2, skipped: [] });
    vi.unstubAllEnvs();
    expect(links(assistant, source)).toEqual(
      ['a%20b.md', 'old.md'].map((name) => `${host.home}/blob/trunk/docs/${name}`),
    );
    expect(await assistant.ingest([source])).toMatchObject({ unchanged: 2 });
    expect(host.fetches).toEqual([expect.stringContaining('deepen 1')]);

    host.git('rm', 'docs/old.md');
    host.commit({ 'docs/a b.md': 'Two' });
    expect(await assistant.ingest([source])).toMatchObject({ changed: 1, removed: 1 });
  });

  it(
    'takes a branch, a tag, a web page and a local URL, and names what is missing',
    { tags: 'slow' },
    async () => {
      const [host, assistant] = [await startGitHost(), await openAssistant()];
      await expect(assistant.ingest([host.url])).rejects.toThrow(/empty/);
      host.commit({ 'docs/a.md': 'One' });
      host.git('tag', '--annotate', 'v1', '--message=One');
      host.git('checkout', '-b', 'release/2');
      host.commit({ 'docs/b.md': 'Two' });
      host.git('checkout', 'trunk');
      for (const [source, added] of [
        [`${host.url}#v1`, 1],
        [`${host.url}#release/2:docs/b.md`, 1],
        [`${host.home}/-/tree/release/2/docs`, 2],
        [`file://${host.folder}#release/2:docs`, 2],
      ] as const) {
        expect(await assistant.ingest([source]), source).toMatchObject({ added });
      }
      await expect(assistant.ingest([`${host.url}#none`])).rejects.toThrow('no branch or tag none');
      await expect(assistant.ingest([`${host.url}#:../..`])).rejects.toThrow('no folder ../..');
    },
  );

  it('takes a commit, and tells a heading of the README from a branch', async () => {
    const host = await startGitHost();
    host.commit({ 'docs/a.md': 'One' });
    const first = host.git('rev-parse', 'HEAD').trim();
    host.commit({ 'docs/b.md': 'Two' });
    host.git('branch', 'v2');
    const second = host.git('rev-parse', 'HEAD').trim();
    host.commit({ 'docs/c.md': 'Three' });
    const toHost = (url: URL, init: RequestInit) =>
      fetch(host.url + url.href.slice(url.href.indexOf('.git/') + 4), init);
    const scan = async (address: string) => {
      const found: (string | undefined)[] = [];
      for await (const entry of scanRepository(gitLocation(address)!, { known: new Map(), fetch: toHost })) {
        found.push(entry.kind === 'read' ? entry.content.url : entry.path);
      }
      return found;
    };
    const home = 'https://github.com/o/r';
    for (const address of [`/tree/${first}/docs`, `/commit/${first}#diff-1`, `.git#${first}:docs`]) {
      expect(await scan(home + address)).toEqual([`${home}/blob/${first}/docs/a.md`]);
    }
    expect(await scan(`https://codeberg.org/o/r/src/commit/${first}/docs`)).toEqual([
      `https://codeberg.org/o/r/src/commit/${first}/docs/a.md`,
    ]);
    expect(await scan(`file://${host.folder}#${first}`)).toHaveLength(1);
    expect(await scan(`${home}/tree/${second.slice(0, 7)}`)).toHaveLength(2);
    await expect(scan(`${home}/tree/${first.slice(0, 7)}`)).rejects.toThrow('all 40');
    await expect(scan(`${home}/tree/${'1'.repeat(40)}`)).rejects.toThrow(/no commit 1{40}/);

    const trunk = ['a', 'b', 'c'].map((name) => `${home}/blob/trunk/docs/${name}.md`);
    expect(await scan(`${home}?tab=readme-ov-file#v2`)).toEqual(trunk);
    expect(await scan(`${home}#getting-started`)).toEqual(['#getting-started', ...trunk]);
    expect(await scan(`${home}#v2`)).toHaveLength(2);
    await expect(scan(`${home}.git#v3`)).rejects.toThrow('no branch or tag v3');
    await expect(scan(`${home}#v3:docs`)).rejects.toThrow('no branch or tag v3');
  });

  it('names a Git LFS file and does not index it, and obeys an ignore file that is a link', async () => {
    const [host, assistant] = [await startGitHost(), await openAssistant()];
    const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${'a'.repeat(64)}\nsize 12345\n`;
    host.commit({
      'docs/a.md': 'One',
      'docs/big.md': 'Old',
      'docs/secret.md': 'Two',
      'x/rules': 'secret.md',
    });
    const source = `${host.url}#:docs`;
    await assistant.ingest([source]);
    symlinkSync('../x/rules', join(host.folder, 'docs/.askonceignore'));
    symlinkSync('../../out', join(host.folder, 'docs/.gitignore'));
    host.commit({ 'docs/big.md': pointer.replaceAll('\n', ' \r\n'), 'docs/big.pdf': pointer });
    const reason = expect.stringContaining('Git LFS');
    expect(await assistant.ingest([source])).toMatchObject({
      removed: 2,
      skipped: [{ path: '.gitignore' }, { path: 'big.md', reason }, { path: 'big.pdf', reason }],
    });
    host.git('rm', 'x/rules');
    host.commit({});
    await expect(assistant.ingest([source])).rejects.toThrow('.askonceignore cannot be read');
  });

  it.each([
    ['ingest', 'SIGTERM'],
    ['ingest', 'SIGINT'],
    ['start', 'SIGTERM'],
    ['start', 'SIGKILL'],
  ] as const)('leaves no copy behind when %s gets %s', { tags: 'slow' }, async (command, signal) => {
    const [host, temporary] = [await startGitHost(), tempFolder()];
    host.commit({ 'a.md': 'One' });
    host.stall.until = new Promise(() => {});
    mkdirSync(join(temporary, 'askonce-git-old'));
    utimesSync(join(temporary, 'askonce-git-old'), 0, 0);
    const running = spawnCli(
      command === 'ingest' ? [command, host.url] : [command],
      { dataDir: tempFolder(), docsPath: host.url, port: await freePort(), apiToken: API_TOKEN },
      { env: { TMPDIR: temporary } },
    );
    const copies = () => readdirSync(temporary).filter((name) => name.startsWith('askonce-git-'));
    await expect.poll(() => host.fetches).toHaveLength(1);
    expect(copies().filter((name) => !name.endsWith('-old'))).toHaveLength(1);
    await running.stop(signal);
    expect(copies()).toEqual([]);
  });

  it('leaves no copy behind when a second SIGTERM comes during the removal', async () => {
    const temporary = tempFolder();
    const module = pathToFileURL(join(ROOT, 'dist/ingest/sources/remote/scratch-folder.js'));
    const script = `
      const { signal } = await (await import('${module.href}')).openScratchFolder();
      signal.onabort = () => process.kill(process.pid);
      setInterval(() => {}, 1000);
      process.kill(process.pid);`;
    const child = spawn(process.execPath, ['--input-type=module', '-e', script], {
      env: { TMPDIR: temporary },
    });
    expect([await once(child, 'close'), readdirSync(temporary)]).toEqual([[null, 'SIGTERM'], []]);
  });

  it('uses credentials, and neither stores nor shows them', async () => {
    const [host, dataDir] = [await startGitHost('bot:s3cret/token'), tempFolder()];
    host.commit({ 'a.md': 'One' });
    const as = (login: string) => host.url.replace('//', `//${login}@`);
    const assistant = await openAssistant({ dataDir, docsPath: as('bot:s3cret%2Ftoken'), logLevel: 'debug' });
    expect(await assistant.sync()).toMatchObject({ added: 1 });
    expect(assistant.sources()).toMatchObject([{ name: host.url }]);
    const wrong = [as('s3cret'), as('bot:s3cret/token'), as('s3cret').replace('.git', '')];
    for (const url of wrong) await expect(assistant.ingest([url])).rejects.toThrow(/^(?!.*s3cret)/s);
    await expect(assistant.remove(`${as('s3cret')}#x`)).rejects.toThrow(/^(?!.*s3cret)/s);
    expect(filesHolding(dataDir, 's3cret')).toEqual([]);
    expect(assistant.logged.join()).not.toContain('s3cret');
  });

  it('is told from a site by its address', () => {
    expect(gitLocation('https://github.com/o/r/tree/main/docs')).toMatchObject({
      remote: 'https://github.com/o/r.git',
      branchAndFolder: 'main/docs',
      web: { home: 'https://github.com/o/r', step: 'blob' },
    });
    expect(gitLocation('git@gitlab.com:o/r.git#v2')).toMatchObject({
      remote: 'git@gitlab.com:o/r.git',
      branch: 'v2',
      web: { home: 'https://gitlab.com/o/r', step: '-/blob' },
    });
    for (const page of ['', '/', '#usage', '/-/tree/main', '/tree/main/docs']) {
      expect(gitLocation(`https://gitlab.com/group/team/src/app${page}`)?.remote).toBe(
        'https://gitlab.com/group/team/src/app.git',
      );
    }
    const onGitLab = ['help/user/project', 'o/r/-/wikis/home', 'o/r/wikis/home'].map(
      (path) => `https://gitlab.com/${path}`,
    );
    for (const site of [
      ...onGitLab,
      'https://github.com/o/r/wiki',
      'https://lantern.example/o/r/tree/x',
      './docs.git',
    ]) {
      expect(gitLocation(site)).toBeUndefined();
    }
    const name = nameOf('git+https://u:p@lantern.example/r#b:c');
    expect([name, nameOf(name)]).toEqual(Array(2).fill('git+https://lantern.example/r#b:c'));
  });
});
