import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import Database from 'libsql';
import { messageOf } from '../platform/errors.js';
import { MINUTE, sleep } from '../platform/time.js';

type Parameter = string | number | Buffer | null;

const READ_PATIENCE = 'PRAGMA busy_timeout = 5000';
const WRITE_PATIENCE_MS = 10 * MINUTE;

/**
 * One SQLite file, shared between processes. Two traps of the driver: text is cut at a NUL, so store users'
 * text as JSON; and a blob comes as a Buffer from `get` but as an ArrayBuffer from `all`.
 */
export class Sqlite {
  readonly path: string;
  readonly #db: Database.Database;
  readonly #statements = new Map<string, Database.Statement<unknown[]>>();
  #writes = 0;
  #othersWrites: number | undefined;

  /** `migrations[n]` takes the file from format n to n + 1. The format is kept in `PRAGMA user_version`. */
  constructor(path: string, migrations: readonly string[]) {
    this.path = path;
    try {
      mkdirSync(dirname(path), { recursive: true });
      this.#db = new Database(path);
      this.#db.exec(READ_PATIENCE);
      this.#migrate(migrations);
      this.#db.exec('PRAGMA synchronous = NORMAL; PRAGMA foreign_keys = ON');
    } catch (error) {
      throw new Error(`Cannot open ${path}: ${messageOf(error)}`, { cause: error });
    }
  }

  #migrate(migrations: readonly string[]): void {
    const format = () => this.get<{ user_version: number }>('PRAGMA user_version')?.user_version ?? 0;
    if (format() > migrations.length) {
      throw new Error(
        `it has format ${format()}, and this release reads up to ${migrations.length}. Upgrade askonce.`,
      );
    }
    if (format() === migrations.length) return;
    // Switching to WAL does not wait for a lock, and two processes may be creating the file at once.
    for (let tries = 1; !this.#tryExec('PRAGMA journal_mode = WAL'); tries++) {
      if (tries === 200) throw new Error('another process keeps it locked');
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    }
    this.#db.exec('BEGIN IMMEDIATE');
    this.#finish(() => {
      for (const step of migrations.slice(format())) this.#db.exec(step);
      this.#db.exec(`PRAGMA user_version = ${migrations.length}`);
    });
  }

  get<Row>(sql: string, ...parameters: Parameter[]): Row | undefined {
    return this.#prepared(sql).get(parameters) as Row | undefined;
  }

  all<Row>(sql: string, ...parameters: Parameter[]): Row[] {
    return this.#prepared(sql).all(parameters) as Row[];
  }

  /** Call inside `write`. */
  run(sql: string, ...parameters: Parameter[]): { changes: number; id: number } {
    const { changes, lastInsertRowid } = this.#prepared(sql).run(parameters);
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

  /** One transaction. While another process writes, this waits without blocking the event loop. */
  async write<T>(work: () => T): Promise<T> {
    const giveUp = Date.now() + WRITE_PATIENCE_MS;
    for (;;) {
      this.#assertOpen();
      this.#db.exec('PRAGMA busy_timeout = 0');
      const begun = this.#tryExec('BEGIN IMMEDIATE');
      this.#db.exec(READ_PATIENCE);
      if (begun) {
        this.#writes++;
        return this.#finish(work);
      }
      if (Date.now() > giveUp) throw new Error(`Another process keeps ${this.path} locked.`);
      await sleep(15);
    }
  }

  close(): void {
    if (!this.#db.open) return;
    // The driver closes the file only once its statements are collected, which may be never.
    this.#tryExec('PRAGMA busy_timeout = 0; PRAGMA wal_checkpoint(TRUNCATE)');
    this.#statements.clear();
    this.#db.close();
  }

  #finish<T>(work: () => T): T {
    try {
      const result = work();
      this.#db.exec('COMMIT');
      return result;
    } catch (error) {
      if (this.#db.inTransaction) this.#db.exec('ROLLBACK');
      throw error;
    }
  }

  #tryExec(sql: string): boolean {
    try {
      this.#db.exec(sql);
      return true;
    } catch (error) {
      if (/locked|busy/i.test(messageOf(error))) return false;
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
