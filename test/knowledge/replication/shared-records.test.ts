import { describe, expect, it } from 'vitest';
import { mergeRecords, TOMBSTONE_LIFE_MS } from '../../../src/state/records.js';
import { RECORDS_KEY, settle, sharedStore } from './shared-store.js';

const note = (key: string, value: string | null, changedAt: number) => ({
  kind: 'note',
  key,
  value: value && JSON.stringify(value),
  changedAt,
});

describe('shared records', () => {
  it('reach a running replica by themselves, as do their changes and deletions', async () => {
    const { join } = await sharedStore();
    const [a, b] = [await join(), await join()];
    await a.notes.set('kept', 'one');
    await a.notes.set('doomed', 'two');
    await expect.poll(() => b.notes.view().size).toBe(2);
    await b.notes.set('kept', 'три \0 🍵');
    await b.notes.delete('doomed');
    await expect.poll(() => [...a.notes.view()]).toEqual([['kept', 'три \0 🍵']]);
  });

  it('take the later write of a key, whichever is delivered first', async () => {
    const { server, join } = await sharedStore();
    const [a, b] = [await join(), await join()];
    await server.kill();
    await mergeRecords(a.corpus.db, [note('x', 'earlier', 1), note('y', 'later', 2)]);
    await mergeRecords(b.corpus.db, [note('x', 'later', 2), note('y', 'earlier', 1)]);
    await server.restart();
    await settle(a, b);
    for (const replica of [a, b, await join()]) {
      expect([...replica.notes.list().values()]).toEqual(['later', 'later']);
    }
  });

  it('all arrive when three replicas write many at once', { tags: 'slow' }, async () => {
    const { join } = await sharedStore();
    const replicas = [await join(), await join(), await join()];
    const write = replicas.map(async (replica, r) => {
      await mergeRecords(
        replica.corpus.db,
        Array.from({ length: 700 }, (_, i) => note(`${r}:${i}`, 'vote', 1)),
      );
      await replica.share();
    });
    await Promise.all(write);
    await settle(...replicas);
    expect([...replicas, await join()].map((replica) => replica.notes.list().size)).toEqual([
      2100, 2100, 2100, 2100,
    ]);
  });

  it('reach a replica that was away for longer than the log goes back', { tags: 'slow' }, async () => {
    const { join, fields } = await sharedStore();
    const [a, away] = [await join(), await join()];
    await away.notes.set('first', 'note');
    await away.close();
    for (let i = 0; i < 510; i++) await a.notes.set(String(i), 'note').then(a.share);
    expect(await fields(RECORDS_KEY, 'log')).toHaveLength(500);
    expect((await join({ dataDir: away.dataDir })).notes.list().size).toBe(511);
  });

  it('forget old deletions, in the file and in Redis, and remember recent ones', async () => {
    const { join, fields } = await sharedStore();
    const a = await join();
    const longAgo = Date.now() - TOMBSTONE_LIFE_MS - 1000;
    await mergeRecords(a.corpus.db, [
      note('old', null, longAgo),
      note('recent', null, Date.now()),
      note('live', 'x', 1),
    ]);
    await a.share();
    expect(a.corpus.db.all('SELECT key FROM records ORDER BY key')).toEqual([
      { key: 'live' },
      { key: 'recent' },
    ]);
    expect((await fields(RECORDS_KEY, 'record')).sort()).toEqual([
      'record:["note","live"]',
      'record:["note","recent"]',
    ]);
  });

  it('pass over one that Redis has garbled', async () => {
    const { server, join } = await sharedStore();
    const a = await join();
    await a.notes.set('good', 'note');
    await a.close();
    await server.call('HSET', RECORDS_KEY, 'record:["note","bad"]', '{"kind":7}');
    expect([...(await join()).notes.list().keys()]).toEqual(['good']);
  });
});
