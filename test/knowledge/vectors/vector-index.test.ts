import { randomUUID } from 'node:crypto';
import { beforeEach, describe, expect, it } from 'vitest';
import { UsageError } from '../../../src/platform/errors.js';
import { chooseStore } from '../../../src/knowledge/vectors/redis/choose-store.js';
import { shortId } from '../../../src/knowledge/vectors/redis/elements.js';
import { Redis } from '../../../src/storage/redis/connection.js';
import { readSettings } from '../../../src/platform/settings.js';
import { redis8Command } from '../../rigs/setup/redis-binary.js';
import { RedisServer } from '../../rigs/redis-server.js';
import { cluster } from '../../rigs/redis-topologies.js';
import { closing } from '../../rigs/scope.js';
import { openReplica, pages, EMBEDDER } from '../replica.js';
import { vectorIndexContract } from './vector-index-contract.js';

const REDIS_8 = redis8Command();
const SEARCH_URL = process.env.TEST_REDIS_SEARCH_URL;

describe('the local index', () => vectorIndexContract((options) => openReplica({ ...options })));

describe.skipIf(!REDIS_8)('vector sets (needs Redis 8 on PATH, or TEST_REDIS8_SERVER)', () => {
  const startRedis8 = async () => closing(await RedisServer.start([], REDIS_8));
  inRedis('VectorSet', async () => (await startRedis8()).url);

  it.each(['kill', 'freeze'] as const)(
    'reject a search after a %s, and serve again afterwards',
    async (fault) => {
      const server = await startRedis8();
      const replica = await openReplica({ redisUrl: server.url, vectorIndex: 'redis', redisTimeoutMs: 300 });
      await replica.ingest('/docs', pages(3));
      await replica.share();
      await server[fault]();
      await expect(replica.nearest('page number 1')).rejects.toThrow(
        fault === 'freeze' ? 'within 300 ms' : undefined,
      );
      await server.restart();
      await expect.poll(() => replica.nearest('page number 1')).toEqual(['page number 1']);
    },
  );

  it('serve shared documents on a cluster', { tags: 'slow' }, async () => {
    const { settings } = await cluster({ replicated: false, command: REDIS_8 });
    const open = () => openReplica({ ...settings, knowledgeStore: 'redis', vectorIndex: 'redis' });
    const [a, b] = [await open(), await open()];
    await a.ingest('/docs', pages(20));
    await expect.poll(() => b.nearest('page number 4')).toEqual(['page number 4']);
  });
});

describe.skipIf(!SEARCH_URL)('the search module (needs TEST_REDIS_SEARCH_URL)', () => {
  inRedis('SearchModuleStore', () => Promise.resolve(SEARCH_URL!));
});

describe('a server with neither', () => {
  const withoutEither = () =>
    RedisServer.start([
      '--user',
      'default',
      'on',
      'nopass',
      '~*',
      '+@all',
      ...(REDIS_8 === 'redis-server' ? ['-vcard'] : []),
    ]);

  it('stops the start with the remedy', async () => {
    const server = closing(await withoutEither());
    const opening = openReplica({ redisUrl: server.url, vectorIndex: 'redis' });
    await expect(opening).rejects.toThrow(UsageError);
    await expect(opening).rejects.toThrow('or set VECTOR_INDEX=local');
  });

  it('does not stop the start while it is unreachable, and is named in the log when it answers', async () => {
    const server = closing(await withoutEither());
    await server.kill();
    const replica = await openReplica({ redisUrl: server.url, vectorIndex: 'redis' });
    await replica.ingest('/docs', pages(1));
    await expect(replica.nearest('page')).rejects.toThrow('Redis is down');
    await server.restart();
    await expect.poll(() => replica.logged).toEqual([expect.stringContaining('or set VECTOR_INDEX=local')]);
  });
});

/** Each test keeps to a prefix of its own and clears it, since the server may not be ours. */
function inRedis(storeName: string, serverUrl: () => Promise<string>) {
  let place: { redisUrl: string; redisPrefix: string };
  let redis: Redis;
  const open = (options = {}) => openReplica({ ...place, vectorIndex: 'redis', ...options });
  const store = async (embedderId = EMBEDDER) =>
    new (await chooseStore(redis, place.redisUrl))(redis, shortId(embedderId));
  async function keys() {
    const found = [];
    for await (const batch of redis.scan(place.redisPrefix)) found.push(...batch);
    return found;
  }

  beforeEach(async () => {
    place = { redisUrl: await serverUrl(), redisPrefix: `test-${randomUUID()}:` };
    redis = closing(await Redis.open(readSettings({}, { ...place, redisTimeoutMs: 5000 })));
    closing({
      async close() {
        for (const embedderId of [EMBEDDER, 'model-b/32']) await (await store(embedderId)).drop();
        for (const key of await keys()) await redis.call(['DEL', key]);
      },
    });
  });

  vectorIndexContract(open);

  it(`is served by ${storeName}`, async () => expect((await store()).constructor.name).toBe(storeName));

  it('rejects a search while it is behind, and catches up by itself', async () => {
    const replica = await open();
    await replica.ingest('/docs', pages(50));
    await expect(replica.nearest('page number 1')).rejects.toThrow('behind');
    await expect.poll(() => replica.nearest('page number 1')).toEqual(['page number 1']);
  });

  it('is rebuilt after the loss of any one key, or of the index', async () => {
    const replica = await open();
    await replica.ingest('/docs', pages(3));
    await replica.share();
    const losses = (await keys()).map((key) => () => redis.call(['DEL', key]));
    for (const [i, lose] of [...losses, async () => (await store()).drop()].entries()) {
      await lose();
      await replica.share();
      expect(await replica.nearest('anything', 10)).toHaveLength(3);
      await replica.ingest('/docs', { ...pages(3), '0.md': `edit ${i}` });
      await replica.share();
      expect(await (await store()).size()).toBe(3);
    }
  });

  it('holds the passages of replicas that agree once', async () => {
    const replicas = [await open(), await open()];
    for (const replica of replicas) await replica.ingest('/docs', pages(40));
    await Promise.all(replicas.map((replica) => replica.share()));
    for (const replica of replicas) expect(await replica.nearest('page number 9')).toEqual(['page number 9']);
    expect(await (await store()).size()).toBe(40);
  });

  it('gives replicas that differ each their own passages, and drops those of one that leaves', async () => {
    const [a, b] = [await open(), await open()];
    await a.ingest('/docs', pages(60, 'alpha'));
    await b.ingest('/docs', pages(2, 'beta'));
    for (const replica of [a, b, a]) await replica.share();
    expect((await b.nearest('alpha number 1', 2)).sort()).toEqual(['beta number 0', 'beta number 1']);
    expect(await a.nearest('alpha number 1')).toEqual(['alpha number 1']);
    await a.close();
    await b.share();
    expect(await (await store()).size()).toBe(2);
  });

  it('drops the vectors of a model that nobody uses any more', async () => {
    const old = await open();
    await old.ingest('/docs', pages(3));
    await old.share();
    await old.close();
    const upgraded = await open({ embedderId: 'model-b/32', dataDir: old.dataDir });
    await upgraded.embedMissing();
    await upgraded.share();
    expect([await (await store()).size(), await (await store('model-b/32')).size()]).toEqual([0, 3]);
  });
}
