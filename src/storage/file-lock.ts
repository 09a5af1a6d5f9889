import { chownSync, existsSync, statSync, writeFileSync } from 'node:fs';
import Database from 'libsql';
import AsyncDatabase from 'libsql/promise';
import { isBusy } from './faults.js';
import { inodeOf } from './journal.js';

/** With its journal in memory, a transaction that is rolled back never writes to the disk. */
const NO_JOURNAL_FILE = 'PRAGMA journal_mode = MEMORY';

/**
 * Keeps the commits and the checkpoints of one SQLite file apart, across processes. Before 3.51.3, SQLite loses pages
 * if a checkpoint starts just as another connection's commit restarts the journal (sqlite.org/wal.html, "The WAL-Reset
 * Bug"). Its own write lock does not prevent that: an automatic checkpoint runs without it, and so does an explicit one
 * that cannot get it in time. The checkpoint of the last connection to close is safe, since it shuts all others out.
 *
 * The lock is a transaction on an empty database beside the file, so the system frees it when its process dies.
 */
export class FileLock {
  readonly #file: string;
  readonly #path: string;
  #open: { db: Database.Database; inode: number | undefined } | undefined;

  constructor(file: string) {
    this.#file = file;
    this.#path = `${file}-lock`;
    this.#connection();
  }

  /** False when another holds the lock throughout `patienceMs`. The wait blocks the event loop. */
  acquire(patienceMs = 0): boolean {
    try {
      this.#connection().exec(`PRAGMA busy_timeout = ${patienceMs}; BEGIN IMMEDIATE`);
      return true;
    } catch (error) {
      if (isBusy(error)) return false;
      throw error;
    }
  }

  release(): void {
    this.#open?.db.exec('ROLLBACK');
  }

  /** Waits for the lock in another thread, and throws when it gives up. It is held until `work` ends, even past `close`. */
  async holdInBackground<T>(work: () => Promise<T>, patienceMs: number): Promise<T> {
    this.#create();
    const db = new AsyncDatabase(this.#path, {});
    try {
      await db.exec(`${NO_JOURNAL_FILE}; PRAGMA busy_timeout = ${patienceMs}; BEGIN IMMEDIATE`);
      return await work().finally(() => db.exec('ROLLBACK') as Promise<void>);
    } finally {
      db.close();
    }
  }

  close(): void {
    this.#open?.db.close();
    this.#open = undefined;
  }

  /** Someone may have deleted the lock's file as a leftover, and other processes then use a new one. */
  #connection(): Database.Database {
    if (this.#open && !existsSync(this.#file)) return this.#open.db;
    this.#create();
    if (this.#open && this.#open.inode === inodeOf(this.#path)) return this.#open.db;
    this.close();
    const db = new Database(this.#path);
    db.exec(NO_JOURNAL_FILE);
    this.#open = { db, inode: inodeOf(this.#path) };
    return db;
  }

  /** A sound file is never opened here, because closing any descriptor of it would drop this process's lock. */
  #create(): void {
    if (statSync(this.#path, { throwIfNoEntry: false })?.size === 0) return;
    writeFileSync(this.#path, '', { mode: 0o600 });
    // As SQLite does for a journal, so that a command run as root does not shut the bot out.
    const owner = process.getuid?.() === 0 && statSync(this.#file, { throwIfNoEntry: false });
    try {
      if (owner) chownSync(this.#path, owner.uid, owner.gid);
    } catch {
      // The volume has no owners.
    }
  }
}
