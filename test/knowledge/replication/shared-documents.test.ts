import { describe, expect, it } from 'vitest';
import { UsageError } from '../../../src/platform/errors.js';
import { publish } from '../../../src/knowledge/publish.js';
import { pages, EMBEDDER } from '../replica.js';
import { sharedScope } from '../shared-scope.js';
import { CORPUS_KEY, settle, sharedStore } from './shared-store.js';

describe('shared documents', () => {
  it('reach a running replica by themselves, with tags and vectors and without stamps', async () => {
    const { join } = await sharedStore();
    const [a, b] = [await join(), await join()];
    await a.ingest('/docs', { 'tea.md': 'green tea\nblack tea' }, { team: 'drinks' });
    await expect.poll(b.texts).toEqual(['black tea', 'green tea']);
    expect(b.corpus.snapshot()).toMatchObject({ version: a.corpus.snapshot().version, vectorsMissing: 0 });
    expect(b.corpus.documents('/docs')).toMatchObject([{ path: 'tea.md', stamp: '' }]);
    expect(await b.nearest('green tea', 1, { team: 'drinks' })).toEqual(['green tea']);
    expect(b.keywords.search('black', { k: 1, scope: sharedScope(b.corpus) })[0]?.passage.text).toBe(
      'black tea',
    );
  });

  it('are there, links and page numbers too, when a fresh process has opened', async () => {
    const { join } = await sharedStore();
    const a = await join({ embedderId: null });
    const chunks = [{ heading: 'Чай > 茶', text: 'tea', page: 3, url: 'https://example.com/a#3' }];
    const put = [
      { path: 'a.pdf', stamp: '1', content: { title: 'A', url: 'https://example.com/a', chunks } },
    ];
    await publish(a.corpus, [
      { kind: 'update', source: { name: 'site', kind: 'site', tags: {} }, put, drop: [] },
    ]);
    await a.close();
    expect((await join()).corpus.content('site', 'a.pdf')).toEqual(put[0]!.content);
  });

  it('carry edits, deleted files, new tags and removed sources', async () => {
    const { join } = await sharedStore();
    const [a, b] = [await join(), await join()];
    await a.ingest('/docs', { 'a.md': 'old', 'b.md': 'doomed', 'c.md': 'kept' });
    await a.ingest('/other', { 'd.md': 'other' });
    await settle(a, b);
    await b.ingest('/docs', { 'a.md': 'new', 'c.md': 'kept' }, { v: '2' });
    await b.remove('/other');
    await settle(b, a);
    expect(a.texts()).toEqual(['kept', 'new']);
    expect(a.corpus.sources()).toMatchObject([{ name: '/docs', tags: { v: '2' } }]);
    expect(a.corpus.documents('/docs').map((document) => document.stamp)).toEqual(['', 'read']);
  });

  it(
    'move one page for an edit of one page, and are seen old or new but never mixed',
    { tags: 'slow' },
    async () => {
      const { server, join } = await sharedStore();
      const a = await join();
      const files = pages(200, 'long '.repeat(400));
      await a.ingest('/docs', { ...files, '0.md': 'first old', '199.md': 'last old' });
      await a.share();
      const b = await join();
      await server.call('CONFIG', 'RESETSTAT');
      await a.ingest('/docs', { ...files, '0.md': 'first new', '199.md': 'last new' });
      const seen = new Set<string>();
      const ends = () =>
        b
          .texts()
          .filter((text) => text.length < 20)
          .join();
      await expect.poll(() => [...seen.add(ends())]).toContain('first new,last new');
      expect([...seen]).toEqual(['first old,last old', 'first new,last new']);
      const traffic = (await server.call<string>('INFO', 'stats')).matchAll(
        /total_net_(?:in|out)put_bytes:(\d+)/g,
      );
      for (const [, bytes] of traffic) expect(Number(bytes)).toBeLessThan(JSON.stringify(files).length / 4);
    },
  );

  it('cost one small read while nothing changes', async () => {
    const { server, join } = await sharedStore();
    const a = await join();
    await a.ingest('/docs', pages(3));
    await a.notes.set('key', 'value');
    await a.share();
    await server.call('CONFIG', 'RESETSTAT');
    const before = a.corpus.db.get('SELECT total_changes() AS changes');
    await a.share();
    const commands = (await server.call<string>('INFO', 'commandstats')).match(
      /(?<=cmdstat_)(?!ping|config|client)\w+/g,
    );
    expect(commands).toEqual(['hmget']);
    expect(a.corpus.db.get('SELECT total_changes() AS changes')).toMatchObject({
      changes: (before as { changes: number }).changes,
    });
  });

  it('end as one of two simultaneous ingests of a source, beside both of two other sources', async () => {
    const { join } = await sharedStore();
    const [a, b] = [await join(), await join()];
    await Promise.all([a.ingest('/docs', pages(5, 'alpha')), b.ingest('/docs', pages(4, 'beta'))]);
    await Promise.all([a.ingest('/a', { 'a.md': 'only a' }), b.ingest('/b', { 'b.md': 'only b' })]);
    await Promise.all([a.share(), b.share()]);
    await settle(a, b);
    const whole = (files: object) => [...Object.values(files), 'only a', 'only b'];
    expect([whole(pages(5, 'alpha')), whole(pages(4, 'beta'))]).toContainEqual(a.texts());
    expect([b.texts(), (await join()).texts()]).toEqual([a.texts(), a.texts()]);
  });

  it('are mirrored once into a DATA_DIR that two processes share', async () => {
    const { join } = await sharedStore();
    const [a, bot] = [await join(), await join()];
    const command = await join({ dataDir: bot.dataDir });
    await a.ingest('/docs', pages(2));
    await a.share();
    await Promise.all([bot.share(), command.share()]);
    expect(bot.corpus.snapshot()).toMatchObject({ revision: 1, passages: 2 });
    await command.remove('/docs');
    await settle(bot, a);
    expect(a.texts()).toEqual([]);
  });

  it('leave the manual out, and take its place', async () => {
    const { join } = await sharedStore();
    const [a, b] = [await join(), await join()];
    await b.update({ name: 'manual', kind: 'manual', tags: {} }, { 'help.md': 'help' }, []);
    await settle(b, a);
    expect([a.texts(), b.texts()]).toEqual([[], ['help']]);
    await a.ingest('/docs', { 'a.md': 'real' });
    await settle(a, b);
    expect(b.texts()).toEqual(['real']);
  });

  it('leave no garbage from old versions or from an upload that was cut short', async () => {
    const { server, join, fields } = await sharedStore();
    const a = await join();
    await a.ingest('/docs', pages(5, 'old'));
    await a.share();
    await server.call('HSET', CORPUS_KEY, 'document:staged', '{}', 'vector:space:staged', 'half');
    expect((await join()).texts()).toEqual(Object.values(pages(5, 'old')));
    await a.ingest('/docs', pages(3, 'new'));
    await a.share();
    const counts = ['list', 'document', 'vector'].map(
      async (kind) => (await fields(CORPUS_KEY, kind)).length,
    );
    expect(await Promise.all(counts)).toEqual([1, 3, 3]);
  });

  it('are refused in a newer format, and left as they are', async () => {
    const { server, join } = await sharedStore();
    const a = await join();
    await server.call('HSET', CORPUS_KEY, 'format', '4', 'head', '1:future');
    await a.ingest('/docs', pages(1));
    await expect(a.share()).rejects.toThrow('has format 4, and this release reads up to 3. Upgrade askonce');
    await expect(join()).rejects.toThrow(UsageError);
    expect(await server.call('HLEN', CORPUS_KEY)).toBe(2);
  });
});

describe('shared vectors', () => {
  it('follow when a key is added later, to a replica with no key as well', async () => {
    const { join } = await sharedStore();
    const keyless = await join({ embedderId: null });
    await keyless.ingest('/docs', pages(2));
    await keyless.share();
    const [a, b] = [await join(), await join()];
    await a.embedMissing();
    await settle(a, b, keyless);
    expect(await b.nearest('page number 1')).toEqual(['page number 1']);
    expect(keyless.corpus.snapshot()).toMatchObject({ embeddedWith: EMBEDDER, vectorsMissing: 0 });

    await keyless.ingest('/more', { 'a.md': 'late' });
    await settle(keyless, a, b);
    expect(b.corpus.snapshot().vectorsMissing).toBe(1);
    await a.embedMissing();
    await settle(a, b);
    expect(await b.nearest('late')).toEqual(['late']);
  });

  it('change with the model, while a replica on the old model keeps its own', async () => {
    const { join, fields } = await sharedStore();
    const old = await join();
    await old.ingest('/docs', pages(3));
    await old.share();
    const upgraded = await join({ embedderId: 'model-b/32' });
    await upgraded.embedMissing();
    await settle(upgraded, old);
    expect(old.corpus.snapshot().embeddedWith).toBe(EMBEDDER);
    expect(await old.nearest('page number 2')).toEqual(['page number 2']);
    expect(await fields(CORPUS_KEY, 'vector')).toHaveLength(3);

    await old.close();
    const restarted = await join({ embedderId: 'model-b/32', dataDir: old.dataDir });
    expect(restarted.corpus.snapshot()).toMatchObject({ embeddedWith: 'model-b/32', vectorsMissing: 0 });
    expect(await restarted.nearest('page number 2')).toEqual(['page number 2']);
  });
});

describe('uploads', () => {
  it('from two replicas during an outage are both kept, and a deleted one stays deleted', async () => {
    const { server, join } = await sharedStore();
    const [a, b] = [await join(), await join()];
    await a.upload({ 'old.md': 'old' });
    await settle(a, b);
    await server.kill();
    await a.upload({ 'a.md': 'from a' }, ['old.md']);
    await b.upload({ 'b.md': 'from b' });
    await server.restart();
    await expect
      .poll(() => [a.texts(), b.texts()])
      .toEqual([
        ['from a', 'from b'],
        ['from a', 'from b'],
      ]);
    expect(a.corpus.snapshot().version).toBe(b.corpus.snapshot().version);
  });

  it('survive the removal of their source by a replica that had not seen them', async () => {
    const { server, join } = await sharedStore();
    const [a, b] = [await join(), await join()];
    await a.upload({ 'old.md': 'old' });
    await settle(a, b);
    await server.kill();
    await b.upload({ 'new.md': 'new' });
    await a.remove('uploads');
    await server.restart();
    await settle(a, b);
    expect([a.texts(), b.texts()]).toEqual([['new'], ['new']]);
    await a.remove('uploads');
    await settle(a, b);
    expect(b.corpus.sources()).toEqual([]);
  });
});
