import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import Database from 'libsql';
import AsyncDatabase from 'libsql/promise';
import { expect, it, vi } from 'vitest';
import { Sqlite } from '../../src/storage/sqlite.js';
import { ROOT } from '../rigs/environment.js';
import { closing, tempFolder } from '../rigs/scope.js';

const open = (path: string) => closing(new Sqlite(path, ['CREATE TABLE blobs (bytes)']));
const insert = (db: Sqlite) => db.tryWrite(() => db.run('INSERT INTO blobs VALUES (zeroblob(100000))'));

/** Two connections to a file whose journal holds a row. The file grows when a checkpoint moves that row. */
function openTwice() {
  const path = join(tempFolder(), 'a.db');
  const [db, other] = [open(path), open(path)];
  insert(db);
  return { path, db, other, isMoved: () => statSync(path).size > 100_000 };
}

/** Another process, in the middle of a write that never ends. */
async function startWriter(path: string) {
  const script = `
    const { Sqlite } = await import(${JSON.stringify(pathToFileURL(join(ROOT, 'dist/storage/sqlite.js')))});
    const db = new Sqlite(process.argv[1], undefined);
    await db.write(() => {
      db.run('DELETE FROM blobs');
      fs.writeSync(1, 'writing');
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    });`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', script, path]);
  const ended = once(child, 'exit');
  const writer = closing({ close: () => (child.kill('SIGKILL'), ended) });
  await once(child.stdout, 'data');
  return writer;
}

it.each(['emptyJournal', 'emptyJournalNow', 'close'] as const)(
  'starts no checkpoint in %s while another process may commit',
  async (method) => {
    const { path, db, isMoved } = openTwice();
    await startWriter(path);
    await db[method]();
    expect(isMoved()).toBe(false);
  },
);

it('lets no other connection write until the automatic checkpoint of a commit is over', () => {
  const { db, other, isMoved } = openTwice();
  db.all('PRAGMA wal_autocheckpoint = 1');
  // SQLite gives up its own write lock before that checkpoint, which is the last thing that COMMIT does.
  const writtenAfterCommit: unknown[] = [];
  const { exec: originalExec } = Database.prototype as { exec: Database.Database['exec'] };
  const exec = vi.spyOn(Database.prototype, 'exec');
  exec.mockImplementation(function (this: Database.Database, sql) {
    const result = originalExec.call(this, sql);
    if (sql === 'COMMIT') {
      exec.mockRestore();
      writtenAfterCommit.push(insert(other));
    }
    return result;
  });
  insert(db);
  expect([isMoved(), writtenAfterCommit]).toEqual([true, [undefined]]);
  expect(insert(other)).toBeDefined();
});

it('lets no other connection write during a checkpoint in the background, even after a close', async () => {
  const { db, other } = openTwice();
  const writtenAtCheckpoint: unknown[] = [];
  const { exec: originalAsyncExec } = AsyncDatabase.prototype as { exec: AsyncDatabase['exec'] };
  vi.spyOn(AsyncDatabase.prototype, 'exec').mockImplementation(function (this: AsyncDatabase, sql: string) {
    if (sql.includes('wal_checkpoint')) {
      db.close();
      writtenAtCheckpoint.push(insert(other));
    }
    return originalAsyncExec.call(this, sql) as Promise<void>;
  });
  expect(await db.emptyJournal()).toBe(true);
  expect(writtenAtCheckpoint).toEqual([undefined]);
  expect(insert(other)).toBeDefined();
});

it('is free at once when the process that held it is killed', async () => {
  const { path, db, isMoved } = openTwice();
  const writer = await startWriter(path);
  expect(insert(db)).toBeUndefined();
  await writer.close();
  expect(insert(db)).toBeDefined();
  expect([await db.emptyJournal(), isMoved()]).toEqual([true, true]);
  expect(db.all('SELECT count(*) AS count FROM blobs')).toEqual([{ count: 2 }]);
});

it('lets writes go on when the whole folder was deleted', () => {
  const { path, other } = openTwice();
  rmSync(dirname(path), { recursive: true });
  expect(insert(other)).toBeDefined();
});

it('is free after a write that failed', () => {
  const { db, other } = openTwice();
  expect(() => db.tryWrite(() => db.run('INSERT INTO missing VALUES (1)'))).toThrow('no such table');
  expect(insert(other)).toBeDefined();
});

it.each([
  ['deleted', (lock: string) => rmSync(lock)],
  ['overwritten', (lock: string) => writeFileSync(lock, 'not a database '.repeat(100))],
])('still holds after its file was %s', async (_, spoil) => {
  const { path, db, isMoved } = openTwice();
  spoil(`${path}-lock`);
  const writer = await startWriter(path);
  db.emptyJournalNow();
  expect(isMoved()).toBe(false);
  await writer.close();
  expect(insert(db)).toBeDefined();
});
