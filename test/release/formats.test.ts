// The released builds are not run here. READS has the newest format of each store that their code accepts.
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Sqlite } from '../../src/storage/sqlite.js';
import { CORPUS_KEY, RECORDS_KEY } from '../knowledge/replication/shared-store.js';
import { openAssistant, openWorld, REFUND, restoreRecord, type TestAssistant } from '../rigs/assistant.js';
import { moveClock } from '../rigs/clock.js';
import { RedisServer } from '../rigs/redis-server.js';
import { closing, tempFolder } from '../rigs/scope.js';
import { released } from './0.2.0/upgrade.js';
import { copyOfReleased, RELEASES } from './fixture.js';
import { loadRedis } from './redis-dump.js';

const READS = { file: 2, redis: [1, 1], export: 1 };
const WITH_ACCESS_LISTS = { ...READS, redis: [2, 2] };
const WITH_SPACES = { file: 3, redis: [3, 3], export: 2 };

const formatsIn = (redis: RedisServer) =>
  Promise.all([CORPUS_KEY, RECORDS_KEY].map(async (key) => Number(await redis.call('HGET', key, 'format'))));

async function formatsOf(assistant: TestAssistant, redis?: RedisServer) {
  const { format } = JSON.parse((await assistant.exportData()).json);
  return {
    file: assistant.services.knowledge.corpus.db.format,
    redis: redis && (await formatsIn(redis)),
    export: format,
  };
}

async function openShared() {
  const world = await openWorld({ knowledgeStore: 'redis' });
  await world.assistant.teach('Are you open?', 'Always.', '7');
  return world;
}

describe('the formats', () => {
  it('stay those of the releases while nothing is restricted', async () => {
    const { assistant, redis } = await openShared();
    await assistant.upload('note.md', Buffer.from('An upload.'));
    await assistant.ask('Do zebras juggle pineapples?', { asker: '1' });
    expect(await formatsOf(assistant, redis)).toEqual(READS);
  });

  it.each<[string, (assistant: TestAssistant) => Promise<unknown>, object]>([
    ['a closed bot', ({ access }) => access.setClosed(true), WITH_ACCESS_LISTS],
    ['an allowed group', ({ access }) => access.allowGroup({ id: -1001 }), WITH_ACCESS_LISTS],
    ['a private source', (one) => one.placeSource(one.sources()[0]!.name, ['staff']), WITH_SPACES],
    ["a chat's space", ({ chatSpaces }) => chatSpaces.assign({ chat: -1001 }, ['staff']), WITH_SPACES],
    [
      'a taught answer in a space that no record names',
      (one) =>
        restoreRecord(one, 'curated', 'key', {
          question: 'Code?',
          answer: '1',
          by: '7',
          at: 1,
          spaces: ['a'],
        }),
      WITH_SPACES,
    ],
  ])('rise with %s, on every replica and after a loss of Redis', async (_, write, formats) => {
    const { assistant, redis, base } = await openShared();
    await write(assistant);
    expect(await formatsOf(assistant, redis)).toEqual(formats);
    await assistant.close();
    const other = await openAssistant(base);
    await redis.call('FLUSHALL');
    expect(await formatsOf(other, redis)).toEqual(formats);
  });

  it("rise with a space's upload that outlasts the space, in an export and where that is imported", async () => {
    const [from, to] = [await openAssistant(), await openAssistant()];
    const content = { title: 'Safe', chunks: [{ heading: '', text: 'The otter code.' }] };
    await from.spaces.create('staff');
    await from.services.ingestor.addUploads([{ path: 'safe.md', content }], 'uploads:staff');
    await from.spaces.delete('staff');
    await to.importData((await from.exportData()).json);
    expect(await formatsOf(to)).toEqual({ ...WITH_SPACES, redis: undefined });
  });

  it('make a reader of the older one refuse the file, and leave it whole', async () => {
    const assistant = await openAssistant();
    const open = () =>
      new Sqlite(join(assistant.settings.dataDir, 'knowledge.db'), ['first', 'second']).close();
    open();
    await assistant.teach('Code?', 'Otter.', '7', await assistant.spaces.create('staff'));
    await assistant.close();
    expect(open).toThrow('it has format 3, and this release reads up to 2');
    expect((await (await openAssistant(assistant.settings)).ask('Code?', { space: 'staff' })).text).toBe(
      'Otter.',
    );
  });
});

describe('an upgrade', () => {
  it.each(RELEASES)('leaves the file of %s readable by 0.2.0 until its first space', async (release) => {
    const assistant = await openAssistant({ dataDir: copyOfReleased(release, 'data-dir') });
    const held = (one: TestAssistant) => [one.sources(), one.curatedAnswers(), one.access.admins()];
    const before = held(assistant);
    expect(await formatsOf(assistant)).toEqual({ ...READS, redis: undefined });
    await assistant.spaces.create('staff');
    await assistant.close();
    const reopened = await openAssistant(assistant.settings);
    expect(await formatsOf(reopened)).toEqual({ ...WITH_SPACES, redis: undefined });
    expect(held(reopened)).toEqual(before);
  });

  it.each(['its own', 'an empty'])(
    "marks 0.2.0's closed bot in Redis, from %s data folder",
    async (folder) => {
      moveClock(Date.parse('2026-12-25T00:33:00Z') - Date.now());
      const redis = closing(await RedisServer.start());
      await loadRedis(redis, released('redis.json'));
      expect(await formatsIn(redis)).toEqual(READS.redis);
      const settings = { redisUrl: redis.url, knowledgeStore: 'redis' } as const;
      const dataDir = folder === 'its own' ? copyOfReleased('0.2.0', 'data-dir') : tempFolder();
      const assistant = await openAssistant({ ...settings, dataDir });
      expect(await formatsIn(redis)).toEqual(WITH_ACCESS_LISTS.redis);
      expect(await formatsOf(assistant, redis)).toEqual(WITH_ACCESS_LISTS);
      const next = await openAssistant(settings);
      expect([next.access.isClosed(), await next.search(REFUND)]).toEqual([
        true,
        await assistant.search(REFUND),
      ]);
      expect(next.curatedAnswers()).toHaveLength(3);
    },
  );
});
