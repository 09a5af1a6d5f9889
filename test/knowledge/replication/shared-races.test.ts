import { afterEach, describe, expect, it, vi } from 'vitest';
import { Conflict, SharedHash } from '../../../src/knowledge/replication/shared-hash.js';
import { readSettings } from '../../../src/platform/settings.js';
import { Redis } from '../../../src/storage/redis/connection.js';
import { closing } from '../../rigs/scope.js';
import { CORPUS_KEY, settle, sharedStore } from './shared-store.js';

afterEach(() => void vi.restoreAllMocks());

/** Runs `accident` once, right after the first call of the method that `when` accepts. */
function after(
  method: 'stage' | 'read',
  accident: () => Promise<unknown>,
  when: (fields: string) => boolean = () => true,
) {
  const original = Reflect.get(SharedHash.prototype, method) as (fields: unknown) => Promise<never>;
  let happened = false;
  return vi.spyOn(SharedHash.prototype, method).mockImplementation(async function (
    this: SharedHash,
    fields: unknown,
  ) {
    const result = await original.call(this, fields);
    if (!happened && (happened = when(String(fields)))) await accident();
    return result;
  });
}

describe('an upload', () => {
  it.each(['document', 'vector'])('stages again when Redis rolls back after a %s', async (kind) => {
    const { server, join, fields } = await sharedStore();
    const a = await join();
    await a.ingest('/docs', { 'a.md': 'old' });
    await a.share();
    await server.call('COPY', CORPUS_KEY, 'saved');
    after(
      'stage',
      () => server.call('COPY', 'saved', CORPUS_KEY, 'REPLACE'),
      (staged) => staged.startsWith(kind),
    );
    await a.upload({ 'b.md': 'upload' });
    await a.close();
    expect(await fields(CORPUS_KEY, 'document')).toHaveLength(2);
    expect(await fields(CORPUS_KEY, 'vector')).toHaveLength(2);
  });

  it('is not committed while any of thousands of fields is absent', async () => {
    const { server } = await sharedStore();
    const redis = closing(await Redis.open(readSettings({}, { redisUrl: server.url, redisTimeoutMs: 5000 })));
    const hash = new SharedHash(redis, 'corpus');
    const needed = Array.from({ length: 2500 }, (_, n) => `vector:${n}`);
    for (const lost of [needed[0]!, needed.at(-1)!]) {
      await hash.stage(needed.map((field) => [field, '']));
      await server.call('HDEL', CORPUS_KEY, lost);
      await expect(hash.commitIfHeld(needed, [['catalog', '']], [])).rejects.toThrow(Conflict);
    }
  });

  it('into an empty Redis notices an eviction at its next write', async () => {
    const { server, join } = await sharedStore();
    const a = await join();
    const stage = after('stage', () => server.call('DEL', CORPUS_KEY));
    await a.ingest('/docs', { 'a.md': 'text' });
    await a.close();
    expect(stage.mock.settledResults.slice(0, 2).map(({ type }) => type)).toEqual(['fulfilled', 'rejected']);
    expect((await join()).texts()).toEqual(['text']);
  });
});

it('a change made here while mirroring is not mixed with the mirrored one', async () => {
  const { join } = await sharedStore();
  const a = await join();
  const b = await join();
  after(
    'read',
    () => b.ingest('/docs', { 'b.md': 'later' }),
    (fields) => fields.startsWith('document:'),
  );
  await a.ingest('/docs', { 'a.md': 'earlier' });
  await settle(a, b);
  expect([a.texts(), b.texts()]).toEqual([['later'], ['later']]);
});

it.each(['kept', 'lost'])(
  'a cold start during an outage keeps the tags, where Redis %s its data',
  async (data) => {
    const { server, join } = await sharedStore();
    const first = await join();
    await first.ingest('/docs', { 'a.md': 'old' }, { audience: 'staff' });
    await first.close();
    if (data === 'kept') await server.call('SAVE');
    await server.kill();
    const cold = await join();
    await cold.ingest('/docs', { 'a.md': 'new' });
    await server.restart();
    await cold.share();
    const warm = await join({ dataDir: first.dataDir });
    await settle(warm, cold);
    for (const replica of [warm, cold]) {
      expect([replica.texts(), replica.corpus.sources()[0]!.tags]).toEqual([['new'], { audience: 'staff' }]);
    }

    await cold.ingest('/docs', { 'a.md': 'new' }, {});
    await settle(cold, warm);
    expect(warm.corpus.sources()[0]!.tags).toEqual({});
  },
);
