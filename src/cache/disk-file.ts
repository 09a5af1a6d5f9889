import { existsSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { messageOf } from '../platform/errors.js';
import type { Log } from '../platform/log.js';
import { MINUTE } from '../platform/time.js';
import { FILE_SUFFIXES, Sqlite } from '../storage/sqlite.js';

/** docs/storage.md describes the tables. A file of a later format is dropped, like a damaged one. */
const MIGRATIONS = [
  `
  CREATE TABLE entries (
    position INTEGER PRIMARY KEY,
    key TEXT NOT NULL UNIQUE,
    stage TEXT NOT NULL,
    made INTEGER NOT NULL,
    expires INTEGER NOT NULL,
    checksum INTEGER NOT NULL,
    value BLOB NOT NULL
  );
  CREATE INDEX entries_by_age ON entries (stage, made);
  CREATE INDEX entries_by_expiry ON entries (expires);

  CREATE TABLE questions (entry INTEGER PRIMARY KEY REFERENCES entries ON DELETE CASCADE);
  CREATE TABLE buckets (
    name INTEGER,
    entry INTEGER REFERENCES entries ON DELETE CASCADE,
    id INTEGER NOT NULL,
    PRIMARY KEY (name, entry)
  ) WITHOUT ROWID;
  CREATE INDEX buckets_by_entry ON buckets (entry);

  CREATE TABLE cleared (stage TEXT PRIMARY KEY, at INTEGER NOT NULL);
  `,
];

const DAMAGED =
  /malformed|corrupt|not a database|no such (table|column)|already exists|has format|file format/i;
export const PAGE_BYTES = 4096;

/** Opens cache.db on use, and holds the policy for its faults: a damaged file is dropped, and others are waited out. */
export class DiskFile {
  readonly path: string;
  readonly #log: Log;
  readonly #journalBytes: number;
  #open: Sqlite | undefined;
  #reopenAt = 0;
  #warned = false;

  constructor(dataDir: string, journalBytes: number, log: Log) {
    this.path = resolve(dataDir, 'cache.db');
    this.#journalBytes = journalBytes;
    this.#log = log;
  }

  get exists(): boolean {
    return existsSync(this.path);
  }

  /** Undefined when there is no file, or it cannot be read. */
  read<T>(work: (db: Sqlite) => T): T | undefined {
    try {
      if (!this.#open && (Date.now() < this.#reopenAt || !this.exists)) return undefined;
      return work(this.#open ?? this.connect());
    } catch (error) {
      this.onFault(error);
      return undefined;
    }
  }

  /** The file that is at the path now, since another process may have dropped the one that was open. May throw. */
  connect(): Sqlite {
    if (this.#open?.isAtPath) return this.#open;
    this.close();
    const db = (this.#open = new Sqlite(this.path, MIGRATIONS));
    // Waiting for the disk would stall answers. After a power cut, a bad row fails its checksum and a bad file is dropped.
    db.all('PRAGMA synchronous = OFF');
    db.all(`PRAGMA wal_autocheckpoint = ${Math.ceil(this.#journalBytes / PAGE_BYTES)}`);
    db.all(`PRAGMA journal_size_limit = ${Math.ceil(this.#journalBytes)}`);
    return db;
  }

  onFault(error: unknown): void {
    let fault = error;
    if (DAMAGED.test(messageOf(error))) {
      try {
        this.drop();
        return this.#log.warn(`The disk cache ${this.path} was damaged, and starts again empty.`);
      } catch (refusal) {
        fault = refusal;
      }
    }
    this.#reopenAt = Date.now() + MINUTE;
    if (!this.#warned) {
      this.#log.warn(`The disk cache fails, and answers go on without it: ${messageOf(fault)}`);
    }
    this.#warned = true;
  }

  /** May throw. */
  drop(): void {
    this.close();
    for (const suffix of FILE_SUFFIXES) rmSync(this.path + suffix, { force: true });
  }

  close(): void {
    const db = this.#open;
    this.#open = undefined;
    try {
      db?.close();
    } catch {
      // Closing first folds the journal into the file, which a damaged file or a full disk refuses.
    }
  }
}
