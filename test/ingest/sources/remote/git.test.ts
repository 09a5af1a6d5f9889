import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { nameOf } from '../../../../src/ingest/sources/name.js';
import { gitLocation } from '../../../../src/ingest/sources/remote/git-location.js';
import { startGitHost } from '../../../fakes/git-host.js';
import { openAssistant, type TestAssistant } from '../../../rigs/assistant.js';
import { filesHolding } from '../../../rigs/files.js';
import { tempFolder } from '../../../rigs/scope.js';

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
    for (const site of ['https://github.com/o/r/wiki', 'https://lantern.example/o/r/tree/x', './docs.git']) {
      expect(gitLocation(site)).toBeUndefined();
    }
    const name = nameOf('git+https://u:p@lantern.example/r#b:c');
    expect([name, nameOf(name)]).toEqual(Array(2).fill('git+https://lantern.example/r#b:c'));
  });
});
