import { EventEmitter } from 'node:events';
import { existsSync, renameSync, rmSync, statSync, utimesSync } from 'node:fs';
import { resolve } from 'node:path';
import { DAY, SECOND } from '../platform/time.js';
import { isDamage, StorageFault } from './faults.js';
import { journalBytes } from './journal.js';
import { FILE_SUFFIXES, IN_MEMORY, Sqlite, type Parameter } from './sqlite.js';
import { STATE_MIGRATIONS } from './state-schema.js';
import { copyTables, Unsaved, type Statement } from './unsaved.js';

const SET_ASIDE_MS = 7 * DAY;

/** A quarter of the length at which SQLite moves the journal during a commit, and so stalls the process. */
const LONG_JOURNAL_BYTES = 2 ** 20;

/**
 * state.db: what changes with every question, kept apart from the knowledge base, which an ingest may lock for long.
 * Its users never see a StorageFault. On a full disk it goes on in a copy in memory, and saves the changes when there
 * is room. A damaged file is set aside, and a new one gets the tables that could be read.
 */
export class State extends EventEmitter<{ resumed: [] }> {
  readonly path: string;
  /** Where this process has put a damaged file, if it has. */
  setAside: string | undefined;
  #file: Sqlite | undefined;
  #memory: { db: Sqlite; unsaved: Unsaved; retryAt: number } | undefined;
  /** The statements of the running transaction, kept so that they can be run again if the file fails. */
  #statements: Statement[] | undefined;
  /** A process that was killed may have left deleted text in the journal. */
  #erasureDue = true;

  constructor(dataDir: string) {
    super();
    this.path = resolve(dataDir, 'state.db');
    try {
      this.#openFile();
    } catch (error) {
      if (!(error instanceof Error && error.cause instanceof StorageFault)) throw error;
      this.#leaveFile(error.cause);
    }
  }

  /** Whether there are changes that only this process's memory holds, for want of room on the disk. */
  get inMemory(): boolean {
    return this.#memory !== undefined;
  }

  get #db(): Sqlite {
    return this.#memory?.db ?? this.#file!;
  }

  get<Row>(sql: string, ...parameters: Parameter[]): Row | undefined {
    return this.#read((db) => db.get<Row>(sql, ...parameters));
  }

  all<Row>(sql: string, ...parameters: Parameter[]): Row[] {
    return this.#read((db) => db.all<Row>(sql, ...parameters));
  }

  /** Call inside `write`. */
  run(sql: string, ...parameters: Parameter[]): { changes: number; id: number } {
    const outcome = this.#db.run(sql, ...parameters);
    this.#statements?.push([sql, ...parameters]);
    return outcome;
  }

  /** One transaction. If the file fails in the middle of `work`, it runs again, so let its other effects come last. */
  async write<T>(work: () => T): Promise<T> {
    const db = this.#db;
    const statements: Statement[] = [];
    let done: { result: T } | undefined;
    try {
      return await db.write(() => {
        this.#statements = statements;
        try {
          done = { result: work() };
        } finally {
          this.#statements = undefined;
        }
        this.#memory?.unsaved.add(statements);
        return done.result;
      });
    } catch (error) {
      if (db === this.#db) this.#leaveFile(error);
      if (!done) return this.write(work);
      const { result } = done;
      return this.write(() => (statements.forEach((statement) => this.run(...statement)), result));
    }
  }

  /** Call after deleting members' words: the next `maintain` takes them out of the journal too. */
  eraseSoon(): void {
    this.#erasureDue = true;
  }

  /** For a timer. It goes back to the file when it can, and follows one that another process has replaced. */
  async maintain(): Promise<void> {
    if (!this.#memory && !this.#file!.isAtPath) {
      // A file that was merely deleted gets this process's state again.
      if (existsSync(this.path)) this.#openFile();
      else this.#goOnInMemory().replaceAll();
    }
    if (this.#memory && performance.now() >= this.#memory.retryAt && this.#returnToFile()) {
      this.emit('resumed');
    }
    if (this.#memory || !(this.#erasureDue || journalBytes(this.path) > LONG_JOURNAL_BYTES)) return;
    this.#erasureDue = false;
    if (!(await this.#db.emptyJournal())) this.#erasureDue = true;
  }

  /** As `Sqlite.scrub`. It fails while the changes are only in memory. */
  async scrub(patienceMs: number): Promise<boolean> {
    return !this.#memory && this.#db.scrub(patienceMs);
  }

  /** Deletes a damaged file a week after it was set aside, or as the caller says, because it holds members' words too. */
  forgetSetAside(afterMs = SET_ASIDE_MS): void {
    const path = `${this.path}.damaged`;
    const since = statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
    if (since > Date.now() - afterMs) return;
    for (const suffix of FILE_SUFFIXES) rmSync(path + suffix, { force: true });
  }

  drain(): Promise<void> {
    return this.#db.drain();
  }

  close(): void {
    if (this.#memory) this.#returnToFile();
    this.#memory?.db.close();
    this.#file?.close();
  }

  #read<T>(work: (db: Sqlite) => T): T {
    try {
      return work(this.#db);
    } catch (error) {
      if (this.#statements) throw error;
      this.#leaveFile(error);
      return work(this.#db);
    }
  }

  #openFile(): Sqlite {
    if (this.#file?.isAtPath) return this.#file;
    const db = new Sqlite(this.path, STATE_MIGRATIONS);
    this.#file?.close();
    return (this.#file = db);
  }

  /** Throws any error that is no fault of the file. */
  #leaveFile(error: unknown): void {
    if (!(error instanceof StorageFault) || this.#memory) throw error;
    this.#goOnInMemory();
    if (error.kind === 'damaged') this.#putAside();
  }

  #goOnInMemory(): Unsaved {
    const db = new Sqlite(IN_MEMORY, STATE_MIGRATIONS);
    let source: Sqlite | undefined;
    try {
      source = this.#file ?? new Sqlite(this.path, undefined);
    } catch {
      // Nothing of it can be read.
    }
    const from = source;
    if (from) db.tryWrite(() => copyTables(from, db));
    if (!this.#file) source?.close();
    this.#memory = { db, unsaved: new Unsaved(db), retryAt: 0 };
    return this.#memory.unsaved;
  }

  #putAside(): void {
    // Another process may have met the damage first.
    if (this.#file && !this.#file.isAtPath) return;
    const aside = `${this.path}.damaged`;
    for (const suffix of FILE_SUFFIXES) {
      rmSync(aside + suffix, { force: true });
      if (existsSync(this.path + suffix)) renameSync(this.path + suffix, aside + suffix);
    }
    utimesSync(aside, new Date(), new Date());
    this.setAside = aside;
    this.#memory!.unsaved.replaceAll();
  }

  #returnToFile(): boolean {
    const memory = this.#memory!;
    const started = performance.now();
    try {
      const db = this.#openFile();
      db.emptyJournalNow();
      if (db.tryWrite(() => memory.unsaved.saveTo(db))) {
        memory.db.close();
        this.#memory = undefined;
        this.#erasureDue = true;
        return true;
      }
    } catch (error) {
      if (isDamage(error) || (error instanceof Error && isDamage(error.cause))) this.#putAside();
      // A statement may no longer apply, if another process has written meanwhile.
      else if (!(error instanceof StorageFault) && this.#file) memory.unsaved.replaceAll();
    }
    // The more there is to save, the less often it is tried.
    memory.retryAt = performance.now() + Math.max(SECOND, 20 * (performance.now() - started));
    return false;
  }
}
