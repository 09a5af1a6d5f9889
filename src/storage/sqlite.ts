import { chmodSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import Database from 'libsql';
import { KeyedQueue } from '../platform/concurrency/keyed-queue.js';
import { messageOf } from '../platform/errors.js';
import { MINUTE, SECOND, sleep, within } from '../platform/time.js';
import { isBusy, storageFault, type StorageFault } from './faults.js';
import { FileLock } from './file-lock.js';
import { checkpointInBackground, EMPTY_JOURNAL, inodeOf, journalBytes, REWRITE, TOUCH } from './journal.js';

export type Parameter = string | number | Buffer | null;

export const IN_MEMORY = ':memory:';
/** What SQLite adds to a file's name for its journal and the journal's index. */
export const FILE_SUFFIXES = ['-wal', '-shm', ''];

const BUSY_TIMEOUT_MS = 5 * SECOND;
const SET_BUSY_TIMEOUT = `PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}`;
const WRITE_TIMEOUT_MS = 10 * MINUTE;
/** How long a checkpoint waits for other connections. It is short, because every writer waits meanwhile. */
const CHECKPOINT_PATIENCE_MS = 100;

/**
 * One SQLite file, shared between processes. Only its owner can read it, and what is deleted is overwritten. A full
 * disk or a damaged page throws a StorageFault. Two traps of the driver: text is cut at a NUL, so store users' text
 * as JSON; and a blob comes as a Buffer from `get` but as an ArrayBuffer from `all`.
 */
export class Sqlite {
  readonly path: string;
  readonly #inode: number | undefined;
  /** The latest fault. Damage is never cleared, and a full disk is cleared by the next successful write. */
  fault: StorageFault | undefined;
  readonly #db: Database.Database;
  /** Held for every commit and every checkpoint. A database in memory needs none. */
  readonly #lock: FileLock | undefined;
  readonly #statements = new Map<string, Database.Statement<unknown[]>>();
  #writes = 0;
  #writesAtEmptyJournal = -1;
  #othersWrites: number | undefined;
  readonly #waiting = new KeyedQueue<'write'>();
  #checkpoint: Promise<boolean> | undefined;

  /**
   * `migrations[n]` takes the file from format n to n + 1. The format is kept in `PRAGMA user_version`. Without
   * migrations, the file is opened in whichever format it has. Empty steps at the end are formats that only keep older
   * releases out: they are read, and left to `raiseFormat` to set.
   */
  constructor(path: string, migrations: readonly string[] | undefined) {
    this.path = path;
    try {
      if (path !== IN_MEMORY) keepPrivate(path);
      this.#db = new Database(path);
      this.#inode = inodeOf(path);
      if (path !== IN_MEMORY) this.#lock = new FileLock(path);
      this.#db.exec(SET_BUSY_TIMEOUT);
      this.#db.exec('PRAGMA secure_delete = ON');
      if (migrations) this.#migrate(migrations);
      this.#db.exec('PRAGMA synchronous = NORMAL; PRAGMA foreign_keys = ON');
    } catch (error) {
      this.#lock?.close();
      const fault = storageFault(error, path);
      // eslint-disable-next-line preserve-caught-error -- The fault has the caught error as its own cause.
      throw new Error(`Cannot open ${path}: ${messageOf(fault ?? error)}`, { cause: fault ?? error });
    }
  }

  /** False once the file has been deleted, or another has been put in its place. */
  get isAtPath(): boolean {
    return this.#inode !== undefined && this.#inode === inodeOf(this.path);
  }

  get format(): number {
    return this.get<{ user_version: number }>('PRAGMA user_version')?.user_version ?? 0;
  }

  /** Call inside `write`. */
  raiseFormat(format: number): void {
    if (format > this.format) this.#guarded(() => this.#db.exec(`PRAGMA user_version = ${format}`));
  }

  #migrate(migrations: readonly string[]): void {
    const found = this.format;
    if (found > migrations.length) {
      throw new Error(
        `it has format ${found}, and this release reads up to ${migrations.length}. Upgrade askonce.`,
      );
    }
    const needed = migrations.findLastIndex(Boolean) + 1;
    if (found >= needed) return;
    // Switching to WAL does not wait for a lock, and two processes may be creating the file at once.
    for (let tries = 1; !this.#tryExec('PRAGMA journal_mode = WAL'); tries++) {
      if (tries === 200) throw new Error('another process keeps it locked');
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    }
    const migrated = this.#locked(() => {
      this.#db.exec('BEGIN IMMEDIATE');
      this.#finish(() => {
        for (const step of migrations.slice(this.format, needed)) this.#db.exec(step);
        this.raiseFormat(needed);
      });
      return true;
    }, BUSY_TIMEOUT_MS);
    if (!migrated) throw new Error('another process keeps it locked');
    // The first release did not overwrite deleted rows, so an upgraded file is rewritten to erase them.
    if (found === 0) return;
    try {
      if (this.#locked(() => this.#execUnlessBusy(REWRITE))) this.emptyJournalNow();
    } catch {
      // There is no room for the copy.
    }
  }

  get<Row>(sql: string, ...parameters: Parameter[]): Row | undefined {
    return this.#guarded(() => this.#prepared(sql).get(parameters) as Row | undefined);
  }

  all<Row>(sql: string, ...parameters: Parameter[]): Row[] {
    return this.#guarded(() => this.#prepared(sql).all(parameters) as Row[]);
  }

  /** Call inside `write`. */
  run(sql: string, ...parameters: Parameter[]): { changes: number; id: number } {
    const { changes, lastInsertRowid } = this.#guarded(() => this.#prepared(sql).run(parameters));
    return { changes, id: Number(lastInsertRowid) };
  }

  /** Changes whenever this or another connection has written. Calls in one batch of microtasks share one read. */
  generation(): number {
    if (this.#othersWrites === undefined) {
      this.#othersWrites = this.get<{ data_version: number }>('PRAGMA data_version')!.data_version;
      queueMicrotask(() => (this.#othersWrites = undefined));
    }
    return this.#othersWrites + this.#writes;
  }

  /** Everything that `work` reads comes from one state of the file. */
  read<T>(work: () => T): T {
    this.#assertOpen();
    if (this.#db.inTransaction) return work();
    this.#db.exec('BEGIN');
    return this.#finish(work);
  }

  /**
   * One transaction. While another process writes, this waits without blocking the event loop. Writes that wait are
   * made in order, each in its own turn of the loop.
   */
  async write<T>(work: () => T): Promise<T> {
    const written = this.#waiting.has('write') ? undefined : this.tryWrite(work);
    if (written) return written.result;
    const giveUp = Date.now() + WRITE_TIMEOUT_MS;
    return this.#waiting.run('write', () => this.#writeWhenFree(work, giveUp));
  }

  /** As `write`, but it gives undefined in place of waiting. */
  tryWrite<T>(work: () => T): { result: T } | undefined {
    if (this.#checkpoint) return undefined;
    return this.#locked(() => {
      if (!this.#execUnlessBusy('BEGIN IMMEDIATE')) return undefined;
      this.#writes++;
      const result = this.#finish(work);
      if (this.fault?.kind === 'full') this.fault = undefined;
      return { result };
    });
  }

  /** Writes the file's header as it is, to learn whether a full disk has room again. `fault` then tells. */
  probeRoom(): void {
    try {
      this.tryWrite(() => this.run(TOUCH));
    } catch {
      // The disk is still full.
    }
  }

  /** For an owner that calls `emptyJournal` often. Otherwise a commit moves a long journal, whoever wrote it. */
  stopAutomaticCheckpoints(): void {
    this.#db.exec('PRAGMA wal_autocheckpoint = 0');
  }

  /**
   * Moves the journal into the file and empties it, because it keeps the earlier state of every page written. Tells
   * whether that is done: it is not while another process uses the journal, or the disk is full.
   */
  async emptyJournal(patienceMs = CHECKPOINT_PATIENCE_MS): Promise<boolean> {
    if (this.#writesAtEmptyJournal === this.#writes || journalBytes(this.path) === 0) return true;
    return this.#inBackground(patienceMs).catch(() => false);
  }

  /** As `emptyJournal`, but it blocks the event loop. */
  emptyJournalNow(): void {
    try {
      this.#locked(() => this.#execUnlessBusy(EMPTY_JOURNAL));
    } catch {
      // The disk is full, or the file is damaged.
    }
  }

  /** Copies the live rows to fresh pages, so that no trace of any other is left. Tells whether it could. */
  rewrite(patienceMs = CHECKPOINT_PATIENCE_MS): Promise<boolean> {
    this.#writes++;
    return this.#inBackground(patienceMs, REWRITE).then(
      () => true,
      () => false,
    );
  }

  /** Rewrites the file and empties its journal. Tells whether no deleted text is left in either. */
  async scrub(patienceMs: number): Promise<boolean> {
    return (await this.rewrite(patienceMs)) && this.emptyJournal(patienceMs);
  }

  /** Call before `close`. It lets the waiting writes through, unless another process keeps the file locked. */
  async drain(): Promise<void> {
    await this.#checkpoint?.catch(() => {});
    await within(SECOND, this.#waiting.idle()).catch(() => {});
  }

  close(): void {
    if (!this.#db.open) return;
    // The driver closes the file only once its statements are collected, which may be never.
    this.emptyJournalNow();
    this.#statements.clear();
    this.#db.close();
    this.#lock?.close();
  }

  async #writeWhenFree<T>(work: () => T, giveUp: number): Promise<T> {
    await setImmediate();
    for (;;) {
      const written = this.tryWrite(work);
      if (written) return written.result;
      if (Date.now() > giveUp) throw new Error(`Another process keeps ${this.path} locked.`);
      await (this.#checkpoint?.catch(() => {}) ?? sleep(15));
    }
  }

  /** This connection's writes wait meanwhile, so none of them is in a journal that was reported empty. */
  async #inBackground(patienceMs: number, first?: string): Promise<boolean> {
    while (this.#checkpoint) await this.#checkpoint.catch(() => {});
    this.#assertOpen();
    if (!this.#lock || !this.isAtPath) throw new Error(`${this.path} is gone.`);
    try {
      const checkpoint = () => checkpointInBackground(this.path, patienceMs, first);
      const emptied = await (this.#checkpoint = this.#lock.holdInBackground(checkpoint, patienceMs));
      if (emptied) this.#writesAtEmptyJournal = this.#writes;
      return emptied;
    } finally {
      this.#checkpoint = undefined;
    }
  }

  /** Undefined when another connection has the lock. What `work` throws is passed on as it is. */
  #locked<T>(work: () => T, patienceMs = 0): T | undefined {
    this.#assertOpen();
    const lock = this.#lock;
    if (!lock) return work();
    if (!this.#guarded(() => lock.acquire(patienceMs))) return undefined;
    try {
      return work();
    } finally {
      lock.release();
    }
  }

  #guarded<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      const fault = storageFault(error, this.path);
      if (fault && this.fault?.kind !== 'damaged') this.fault = fault;
      throw fault ?? error;
    }
  }

  #execUnlessBusy(sql: string): boolean {
    this.#assertOpen();
    this.#db.exec('PRAGMA busy_timeout = 0');
    try {
      return this.#tryExec(sql);
    } finally {
      this.#db.exec(SET_BUSY_TIMEOUT);
    }
  }

  #finish<T>(work: () => T): T {
    try {
      const result = work();
      this.#guarded(() => this.#db.exec('COMMIT'));
      return result;
    } catch (error) {
      if (this.#db.inTransaction) this.#db.exec('ROLLBACK');
      throw error;
    }
  }

  #tryExec(sql: string): boolean {
    try {
      this.#guarded(() => this.#db.exec(sql));
      return true;
    } catch (error) {
      if (isBusy(error)) return false;
      throw error;
    }
  }

  #assertOpen(): void {
    if (!this.#db.open) throw new Error(`${this.path} is closed.`);
  }

  #prepared(sql: string): Database.Statement<unknown[]> {
    let statement = this.#statements.get(sql);
    if (!statement) {
      this.#assertOpen();
      this.#statements.set(sql, (statement = this.#db.prepare(sql)));
    }
    return statement;
  }
}

/** SQLite gives new journal files the mode of the file itself. */
function keepPrivate(path: string): void {
  mkdirSync(dirname(path), { recursive: true });
  if (!existsSync(path)) writeFileSync(path, '', { flag: 'a', mode: 0o600 });
  for (const suffix of FILE_SUFFIXES) {
    try {
      chmodSync(path + suffix, 0o600);
    } catch {
      // There is no journal, or the file is another user's, or the volume has no modes.
    }
  }
}
