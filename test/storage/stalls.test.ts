import { statSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'libsql';
import { expect, it } from 'vitest';
import { eraseOwnDeletions, markForErasure } from '../../src/knowledge/erasure.js';
import { openCorpus } from '../../src/knowledge/open.js';
import { StorageFault } from '../../src/storage/faults.js';
import { Sqlite } from '../../src/storage/sqlite.js';
import { State } from '../../src/storage/state.js';
import { openAssistant } from '../rigs/assistant.js';
import { closing, tempFolder } from '../rigs/scope.js';

const MEGABYTE = 2 ** 20;
const openNumbers = () => closing(new Sqlite(join(tempFolder(), 'a.db'), ['CREATE TABLE numbers (n)']));

it("does not move a sync's journal into the file as part of a small write, but soon after it", async () => {
  const { db } = (await openAssistant()).services.knowledge.corpus;
  const sync = closing(new Database(db.path));
  sync.exec(
    `PRAGMA wal_autocheckpoint = 0; INSERT INTO shared_state VALUES ('a', hex(randomblob(${3 * MEGABYTE})))`,
  );
  const before = statSync(db.path).size;
  db.tryWrite(() => db.run(`INSERT INTO shared_state VALUES ('b', '1')`));
  expect(statSync(db.path).size).toBe(before);
  await expect.poll(() => statSync(db.path).size).toBeGreaterThan(6 * MEGABYTE);
});

it('keeps the journal of a damaged knowledge.db short too', async () => {
  const { db } = (await openAssistant()).services.knowledge.corpus;
  db.fault = new StorageFault('damaged', db.path, 'a bad page');
  await db.write(() => db.run(`INSERT INTO shared_state VALUES ('a', hex(randomblob(${MEGABYTE})))`));
  await expect.poll(() => statSync(`${db.path}-wal`).size).toBeLessThan(MEGABYTE / 100);
});

it("has a sync finish its erasure when the bot's own write is in the way", async () => {
  const db = closing(openCorpus(tempFolder()).db);
  await db.write(() => markForErasure(db));
  const other = closing(new Database(db.path));
  other.exec('BEGIN IMMEDIATE');
  const erased = eraseOwnDeletions(db);
  other.exec('COMMIT');
  await erased;
  expect(db.get(`SELECT value FROM shared_state WHERE name = 'erasure'`)).toMatchObject({ value: '"done"' });
});

it("empties state.db's journal before it is so long that a write would do it", async () => {
  const state = closing(new State(tempFolder()));
  await state.maintain();
  await state.write(() => state.run(`INSERT INTO notes VALUES ('a', hex(randomblob(${MEGABYTE})), 0)`));
  await state.maintain();
  expect(statSync(`${state.path}-wal`).size).toBeLessThan(MEGABYTE / 100);
});

it('gives each write that waited for another process a turn of the event loop, in order', async () => {
  const db = openNumbers();
  const other = closing(new Database(db.path));
  other.exec('BEGIN IMMEDIATE');
  const events: (number | 'turn')[] = [];
  const writes = [1, 2, 3].map((n) =>
    db.write(() => {
      events.push(n);
      setImmediate(() => events.push('turn'));
    }),
  );
  other.exec('COMMIT');
  await Promise.all(writes);
  expect(events.slice(0, 5)).toEqual([1, 'turn', 2, 'turn', 3]);
});

it('goes on with the waiting writes after one of them fails', async () => {
  const db = openNumbers();
  const other = closing(new Database(db.path));
  other.exec('BEGIN IMMEDIATE');
  const writes = ['missing', 'numbers'].map((table) =>
    db.write(() => db.run(`INSERT INTO ${table} VALUES (1)`)),
  );
  other.exec('COMMIT');
  expect(await Promise.allSettled(writes)).toMatchObject([{ status: 'rejected' }, { status: 'fulfilled' }]);
});

it('reads while the file is rewritten, and holds its own writes back until that is done', async () => {
  const db = openNumbers();
  await db.write(() => db.run('INSERT INTO numbers VALUES (1)'));
  const rewritten = db.rewrite();
  expect(db.tryWrite(() => {})).toBeUndefined();
  const written = db.write(() => db.run('INSERT INTO numbers VALUES (2)'));
  expect(db.all('SELECT n FROM numbers')).toEqual([{ n: 1 }]);
  expect(await rewritten).toBe(true);
  await written;
  expect(db.all('SELECT n FROM numbers')).toEqual([{ n: 1 }, { n: 2 }]);
});

it('removes a large source in another process', async () => {
  const assistant = await openAssistant();
  const pages = Array.from({ length: 150 }, (_, n) => [`${n}.md`, `# Page ${n}\n\nThe zebra ${n} grazes.`]);
  const docs = tempFolder(Object.fromEntries(pages));
  await assistant.ingest([docs], { background: true });
  const { db } = assistant.services.knowledge.corpus;
  const changes = () => db.get<{ rows: number }>('SELECT total_changes() AS rows')!.rows;
  const before = changes();
  expect(await assistant.remove(docs)).toBe(150);
  expect(changes() - before).toBeLessThan(10);
  expect([assistant.sources(), await assistant.search('zebra')]).toEqual([[], []]);
});
