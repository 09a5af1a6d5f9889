import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Disk } from '../../src/cache/disk.js';
import { DiskPool } from '../../src/pipeline/match/disk-pool.js';
import { toPoolEntry, nominate } from '../../src/pipeline/match/nominate.js';
import { sha256 } from '../../src/platform/hash.js';
import { createLog } from '../../src/platform/log.js';
import { readSettings, type Settings } from '../../src/platform/settings.js';
import { DAY, MINUTE } from '../../src/platform/time.js';
import { Sqlite } from '../../src/storage/sqlite.js';
import { openAssistant, openWorld, REFUND, RESET, RESET_AGAIN } from '../rigs/assistant.js';
import { capturedLog, closing, tempFolder } from '../rigs/scope.js';

const filesIn = (dataDir: string) =>
  readdirSync(dataDir).flatMap((name) => (name.startsWith('cache.db') ? join(dataDir, name) : []));
const textIn = (dataDir: string) =>
  filesIn(dataDir)
    .map((file) => readFileSync(file, 'latin1'))
    .join();

function skip(ms: number): void {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + ms, shouldAdvanceTime: true });
  onTestFinished(() => void vi.useRealTimers());
}

/** An assistant that has answered RESET and stopped. `restart` opens the next one on its DATA_DIR. */
async function stoppedWorld(options: Partial<Settings> = { redisEnabled: false }) {
  const world = await openWorld(options);
  const { dataDir } = world.assistant.settings;
  const { text } = await world.assistant.ask(RESET);
  await world.assistant.close();
  world.gemini.take();
  const restart = (more: Partial<Settings> = {}) => openAssistant({ ...world.base, dataDir, ...more });
  return { ...world, dataDir, text, restart };
}

describe('after a restart', () => {
  it.each([false, true])(
    'nothing is paid again, with an emptied Redis (%s) or none',
    async (redisEnabled) => {
      const { restart, gemini, redis, text, dataDir } = await stoppedWorld({ redisEnabled });
      await redis.call('FLUSHALL');
      const second = await restart();
      expect([await second.ask(RESET), gemini.take()]).toMatchObject([{ cache: 'exact', text }, []]);
      expect(await second.ask(RESET_AGAIN)).toMatchObject({ cache: 'paraphrase', text });
      expect(filesIn(dataDir).map((file) => statSync(file).mode & 0o777)).toEqual(Array(4).fill(0o600));
      await second.close();
      gemini.take();
      await redis.call('FLUSHALL');
      skip(20 * DAY);
      expect([await (await restart()).ask(RESET_AGAIN), gemini.take()]).toMatchObject([{ text }, []]);
    },
  );

  it('with no key, an answer is served until its generation expires', async () => {
    const { restart, text } = await stoppedWorld();
    skip(80 * DAY);
    const keyless = await restart({ geminiApiKey: undefined });
    expect(await keyless.ask(RESET)).toMatchObject({ kind: 'generated', text });
    skip(11 * DAY);
    expect((await keyless.ask(RESET)).kind).toBe('extracted');
  });

  it.each([false, true])('a lowered TTL binds what was stored before (Redis: %s)', async (redisEnabled) => {
    const { restart, gemini, dataDir } = await stoppedWorld({ redisEnabled });
    const lowered = await restart({ redisTtlResponse: 600, redisTtlMatch: 600 });
    expect((await lowered.ask(RESET)).cache).toBe('exact');
    skip(11 * MINUTE);
    expect((await lowered.ask(RESET_AGAIN)).cache).toBe('none');
    expect(gemini.take()).not.toContain('match');
    skip(11 * MINUTE);
    expect([(await lowered.ask(RESET)).cache, gemini.take()]).toEqual(['none', ['generate']]);
    await lowered.close();
    skip(11 * MINUTE);
    await (await restart({ redisTtlResponse: 600, redisTtlMatch: 600 })).close();
    expect(textIn(dataDir)).not.toContain('15 minutes');
  });

  it('a downvoted answer does not come back while it is still stored', async () => {
    const { restart, gemini } = await stoppedWorld();
    const assistant = await restart();
    await assistant.services.corrections.evict(assistant.services.reader.question(RESET).hash);
    skip(80 * DAY);
    await assistant.services.forgetOldData();
    await assistant.ask(RESET);
    expect(gemini.take()).toContain('generate');
  });

  it('a damaged file is dropped and made again', async () => {
    const { restart, dataDir, text } = await stoppedWorld();
    writeFileSync(join(dataDir, 'cache.db'), 'not SQLite '.repeat(1000));
    const second = await restart();
    expect(await second.ask(RESET)).toMatchObject({ cache: 'none', text });
    await second.close();
    expect((await (await restart()).ask(RESET)).cache).toBe('exact');
  });
});

describe('clearing', () => {
  it.each([256, 0])('leaves no text in the files, with DISK_CACHE_MB=%d', async (diskCacheMb) => {
    const { restart, dataDir } = await stoppedWorld();
    const other = await restart();
    await other.ask(REFUND);
    expect(textIn(dataDir)).toContain('15 minutes');
    await (await restart({ diskCacheMb })).clearCache();
    await other.services.disk.flush();
    expect(textIn(dataDir)).not.toMatch(/15 minutes|password|refund/i);
  });

  it('reaches the disk of a replica that was stopped', async () => {
    const { restart, another } = await stoppedWorld({});
    await (await another()).clearCache();
    expect((await (await restart()).ask(RESET)).cache).toBe('none');
  });
});

describe('the file', () => {
  function openDisk(diskCacheMb: number, dataDir = tempFolder()) {
    const target = capturedLog();
    const disk = closing(new Disk({ dataDir, diskCacheMb }, createLog(readSettings({}), target)));
    const set = (key: string, value: string) =>
      disk.set({ key, value, stage: 'generation', made: Date.now(), expires: Date.now() + DAY });
    const get = (key: string) => disk.get('generation', key)?.toString();
    return { disk, dataDir, set, get, logged: target.lines };
  }

  it('stays within its bound, also a lowered one, and keeps the newest', async () => {
    const { disk, dataDir, set, get } = openDisk(2);
    const megabytes = () => filesIn(dataDir).reduce((sum, file) => sum + statSync(file).size, 0) / 2 ** 20;
    for (let n = 0; n < 800; n++) set(`k${n}`, 'x'.repeat(4000));
    await disk.flush();
    expect([megabytes() <= 2, get('k0'), get('k799')?.length]).toEqual([true, undefined, 4000]);
    await openDisk(1, dataDir).disk.sweep(new Map());
    expect([megabytes() <= 1, get('k799')?.length]).toEqual([true, 4000]);
  });

  it('clears many rows in steps, and serves none of them meanwhile', async () => {
    const { disk, set, get } = openDisk(2);
    for (let n = 0; n < 350; n++) set(`k${n}`, 'An answer.');
    await disk.flush();
    const rows = () =>
      disk.read((db) => db.get<{ rows: number }>('SELECT count(*) AS rows FROM entries')!.rows);
    const cleared = disk.clear(new Map([['generation', Date.now() + 1]]));
    const seen = new Set<number | undefined>();
    for (; rows() !== 0; await nextTurn()) {
      seen.add(rows());
      expect(get('k349')).toBeUndefined();
    }
    await cleared;
    expect(seen.size).toBeGreaterThan(2);
  });

  it('never gives a value whose bytes have changed', async () => {
    const { disk, dataDir, set } = openDisk(1);
    set('fee', 'The fee is 5 euros.');
    await disk.close();
    const file = join(dataDir, 'cache.db');
    writeFileSync(file, readFileSync(file, 'latin1').replace('5 euros', '9 euros'), 'latin1');
    expect(openDisk(1, dataDir).get('fee')).toBeUndefined();
  });

  it('when full or unopenable, loses writes and says so once', async () => {
    const [full, blocked] = [openDisk(8), openDisk(8)];
    full.set('old', 'kept');
    await full.disk.flush();
    full.disk.read((db) => db.all('PRAGMA max_page_count = 1'));
    mkdirSync(join(blocked.dataDir, 'cache.db'));
    for (const { disk, set, get, logged } of [full, blocked]) {
      for (const key of ['a', 'b']) {
        set(key, 'x'.repeat(100_000));
        await disk.flush();
      }
      expect([get('b'), logged.length]).toEqual([undefined, 1]);
    }
    expect(full.get('old')).toBe('kept');
  });

  it('is read while another process writes, and is written afterwards', async () => {
    const { disk, dataDir, set, get } = openDisk(1);
    set('a', 'first');
    await disk.flush();
    const other = closing(new Sqlite(join(dataDir, 'cache.db'), ['']));
    other.run('BEGIN IMMEDIATE');
    set('b', 'second');
    const flushed = disk.flush();
    await new Promise(setImmediate);
    expect([get('a'), get('b')]).toEqual(['first', undefined]);
    other.run('COMMIT');
    await flushed;
    expect(get('b')).toBe('second');
  });

  it('finds more questions than memory holds, up to its limit', async () => {
    const { disk } = openDisk(64);
    const pool = new DiskPool(disk, 2100);
    const filed = (text: string) => toPoolEntry({ text, hash: sha256(text) }, undefined, Date.now() + DAY);
    for (const text of ['Do zebras juggle?', RESET]) pool.add(filed(text));
    for (let n = 0; n < 2099; n++) pool.add(filed(`topic${n}`));
    await disk.flush();
    const nominees = async (text: string) =>
      (await nominate(pool, filed(text))).map(({ question }) => question.text);
    expect([await nominees(RESET_AGAIN), await nominees('Can zebras juggle?')]).toEqual([[RESET], []]);
  });
});
