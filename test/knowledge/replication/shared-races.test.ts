import { afterEach, describe, expect, it, vi } from 'vitest';
import { Conflict, SharedHash } from '../../../src/knowledge/replication/shared-hash.js';
import { readSettings } from '../../../src/platform/settings.js';
import { Redis } from '../../../src/storage/redis/connection.js';
import { closing, tempFolder } from '../../rigs/scope.js';
import type { RedisServer } from '../../rigs/redis-server.js';
import { CORPUS_KEY, RECORDS_KEY, settle, sharedStore } from './shared-store.js';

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
    const { server, join } = await sharedStore();
    const redis = closing(await Redis.open(readSettings({}, { redisUrl: server.url, redisTimeoutMs: 5000 })));
    const hash = new SharedHash(redis, 'corpus', (await join({ knowledgeStore: 'local' })).corpus.db);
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

describe('a replica that reads the records', () => {
  /** The first command that holds `part` finds the key `standIn` in place of the records. Then they are back. */
  function during(server: RedisServer, part: string, standIn: string) {
    const original = Reflect.get(Redis.prototype, 'call') as Redis['call'];
    const seen = { happened: false };
    vi.spyOn(Redis.prototype, 'call').mockImplementation(async function (this: Redis, command, options) {
      if (seen.happened || !command.includes(part)) return original.call(this, command, options);
      seen.happened = true;
      await server.call('RENAME', RECORDS_KEY, 'newest');
      await server.call('COPY', standIn, RECORDS_KEY);
      const reply = await original.call(this, command, options);
      await server.call('RENAME', 'newest', RECORDS_KEY);
      return reply;
    });
    return seen;
  }
  const FIELD = 'record:["note","x"]';

  it.each([
    ['follows the log', 'nothing', FIELD],
    ['follows the log', 'older', FIELD],
    ['is new', 'nothing', FIELD],
    ['is new', 'older', FIELD],
    ['is new', 'nothing', 'record:*'],
    ['is new', 'older', 'record:*'],
  ])('and %s misses none when Redis has %s for a moment, at %s', async (reader, standIn, part) => {
    const { server, join } = await sharedStore();
    const writer = await join();
    await writer.notes.set('first', 'kept');
    await writer.share();
    await server.call('COPY', RECORDS_KEY, 'older');
    const dataDir = tempFolder();
    if (reader === 'follows the log') await (await join({ dataDir })).close();
    await writer.notes.set('x', 'news');
    await writer.close();

    const accident = during(server, part, standIn);
    const replica = await join({ dataDir });
    await settle(replica);
    expect(accident.happened).toBe(true);
    expect(Object.fromEntries(replica.notes.list())).toEqual({ first: 'kept', x: 'news' });
  });

  it('is not sent back to the start by the commits of others', async () => {
    const { join } = await sharedStore();
    const writer = await join();
    await writer.notes.set('x', 'news');
    await writer.share();
    const commit = () => writer.notes.set('y', 'later').then(writer.share);
    const original = Reflect.get(SharedHash.prototype, 'names') as SharedHash['names'];
    const names = vi.spyOn(SharedHash.prototype, 'names').mockImplementationOnce(async function* (
      this: SharedHash,
      ...args
    ) {
      await commit();
      yield* original.apply(this, args);
    });
    const replica = await join();
    await settle(replica);
    expect(Object.fromEntries(replica.notes.list())).toEqual({ x: 'news', y: 'later' });
    expect(names.mock.calls.filter(([pattern]) => pattern === 'record:*')).toHaveLength(1);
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
