import { describe, expect, it } from 'vitest';
import { pages, type Replica } from '../replica.js';
import { CORPUS_KEY, RECORDS_KEY, settle, sharedStore } from './shared-store.js';

const holdings = (replica: Replica) => ({
  texts: replica.texts(),
  notes: [...replica.notes.list().keys()].sort(),
  vectorsMissing: replica.corpus.snapshot().vectorsMissing,
});

/** A replica that published one state, which Redis saved to disk, and then another. */
async function afterTwoStates() {
  const store = await sharedStore();
  const a = await store.join();
  await a.ingest('/docs', { 'a.md': 'old' });
  await a.ingest('/doomed', { 'b.md': 'doomed source' });
  await a.upload({ 'c.md': 'doomed upload' });
  await a.notes.set('doomed', 'note');
  await a.share();
  await store.server.call('SAVE');
  await a.ingest('/docs', { 'a.md': 'new' });
  await a.remove('/doomed');
  await a.upload({ 'd.md': 'upload' }, ['c.md']);
  await a.notes.delete('doomed');
  await a.notes.set('kept', 'note');
  await a.share();
  return { ...store, a, latest: { texts: ['new', 'upload'], notes: ['kept'], vectorsMissing: 0 } };
}

describe('a replica restores a Redis', () => {
  it.each([
    ['that is empty', ['FLUSHALL']],
    ['that evicted the documents', ['DEL', CORPUS_KEY]],
    ['that evicted the records', ['DEL', RECORDS_KEY]],
    ['that went back to a snapshot', undefined],
  ])('%s, and nothing deleted returns', async (_, command) => {
    const { server, join, a, latest } = await afterTwoStates();
    await (command ? server.call(...command) : server.restart());
    const fresh = await join();
    await expect.poll(() => holdings(fresh)).toEqual(latest);
    expect(holdings(a)).toEqual(latest);
  });

  it('that went back to a snapshot and was written to since', async () => {
    const { server, join, a, latest } = await afterTwoStates();
    await a.close();
    await server.restart();
    const b = await join();
    for (const key of ['x', 'y', 'z']) await b.notes.set(key, 'note').then(b.share);
    const back = await join({ dataDir: a.dataDir });
    await b.share();
    for (const replica of [back, b]) {
      expect(holdings(replica)).toEqual({ ...latest, notes: ['kept', 'x', 'y', 'z'] });
    }
  });

  it('vectors included, although it has no model key', async () => {
    const { server, join, a, latest } = await afterTwoStates();
    const keyless = await join({ embedderId: null });
    await a.close();
    await server.call('FLUSHALL');
    await keyless.share();
    const fresh = await join();
    expect(holdings(fresh)).toEqual(latest);
    expect(await fresh.nearest('upload')).toEqual(['upload']);
  });

  it.each(['list', 'document', 'vector'])('in which each %s is garbled or gone', async (kind) => {
    const { server, join, fields, latest } = await afterTwoStates();
    const damage =
      kind === 'vector'
        ? (field: string) => ['HDEL', CORPUS_KEY, field]
        : (field: string) => ['HSET', CORPUS_KEY, field, '{'];
    for (const field of await fields(CORPUS_KEY, kind)) await server.call(...damage(field));
    const fresh = await join();
    await expect.poll(() => holdings(fresh)).toEqual(latest);
  });
});

describe('while Redis is away', () => {
  it.each(['kill', 'freeze'] as const)(
    'after a %s, a replica opens, serves, closes, and delivers next time',
    async (fault) => {
      const { server, join, a, latest } = await afterTwoStates();
      await a.close();
      await server.call('SAVE');
      await server[fault]();
      const alone = await join({ dataDir: a.dataDir, redisTimeoutMs: 50 });
      expect(holdings(alone)).toEqual(latest);
      await alone.remove('uploads');
      await alone.notes.set('meanwhile', 'note');
      await alone.close();
      expect(alone.logged).toEqual([expect.stringContaining('may not have reached Redis')]);

      await server.restart();
      await join({ dataDir: a.dataDir });
      expect(holdings(await join())).toEqual({ ...latest, texts: ['new'], notes: ['kept', 'meanwhile'] });
    },
  );

  it('share rejects, and the changes are delivered when it is back', async () => {
    const { server, join } = await sharedStore();
    const [a, b] = [await join(), await join()];
    await server.kill();
    await a.ingest('/docs', { 'a.md': 'meanwhile' });
    await expect(a.share()).rejects.toThrow('Redis is down');
    await server.restart();
    await expect.poll(b.texts).toEqual(['meanwhile']);
  });

  it('a stale replica that returns does not undo what happened since', async () => {
    const { server, join } = await sharedStore();
    const [a, stale] = [await join(), await join()];
    await a.ingest('/docs', { 'a.md': 'old' });
    await a.ingest('/doomed', { 'b.md': 'doomed' });
    await settle(a, stale);
    await stale.close();
    await a.ingest('/docs', { 'a.md': 'new' });
    await a.remove('/doomed');
    await a.close();
    await server.restart();
    const [first, second] = [await join({ dataDir: stale.dataDir }), await join({ dataDir: a.dataDir })];
    await first.share();
    expect([first.texts(), second.texts()]).toEqual([['new'], ['new']]);
  });
});

describe('a Redis that fills up during an upload', () => {
  it('goes on serving the old documents, and takes the new ones once there is room', async () => {
    const { server, join, fields } = await sharedStore();
    const a = await join();
    await a.ingest('/docs', { 'a.md': 'old' });
    await a.share();
    const used = Number(/used_memory:(\d+)/.exec(await server.call<string>('INFO', 'memory'))![1]);
    await server.call('CONFIG', 'SET', 'maxmemory', String(used + 3_000_000));
    await a.ingest('/docs', pages(25, '.'.repeat(200_000)));
    await expect(a.share()).rejects.toThrow('OOM');
    expect((await fields(CORPUS_KEY, 'document')).length).toBeGreaterThan(1);
    const b = await join();
    expect(b.texts()).toEqual(['old']);
    expect(a.logged).toEqual([expect.stringContaining('Cannot update the shared documents: OOM')]);

    await server.call('CONFIG', 'SET', 'maxmemory', '0');
    await settle(a, b);
    expect(b.corpus.snapshot()).toMatchObject({ passages: 25, version: a.corpus.snapshot().version });
  });
});
