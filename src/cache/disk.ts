import { crc32 } from 'node:zlib';
import { KeyedQueue } from '../platform/concurrency/keyed-queue.js';
import { ownTurn } from '../platform/concurrency/own-turn.js';
import type { Log } from '../platform/log.js';
import type { Settings } from '../platform/settings.js';
import { SECOND, within } from '../platform/time.js';
import type { Sqlite } from '../storage/sqlite.js';
import { DiskFile, PAGE_BYTES } from './disk-file.js';
import type { Lifetime } from './entry.js';

export interface DiskRow extends Lifetime {
  key: string;
  /** The stage whose TTL applies to the row, and whose clearing erases it. */
  stage: string;
  value: string | Buffer;
  /** Writes rows that refer to this one, in the same transaction. */
  index?: (db: Sqlite, position: number) => void;
}

const WRITE_DELAY_MS = 50;
/** Past this many waiting rows the disk is not keeping up, and new ones are left out. */
const MAX_WAITING = 5000;
/** The most rows in one transaction. Writing blocks the event loop, so a larger batch would delay answers. */
const BATCH = 16;
const CLOSE_TIMEOUT_MS = 3 * SECOND;
/** Every process that shares the file carries out a clear at about the same time. */
const ERASURE_PATIENCE_MS = 5 * SECOND;
/** The share of DISK_CACHE_MB that rows may fill. The rest is for the journal. */
const ROWS_SHARE = 0.7;

const checksumOf = (key: string, value: Buffer) => crc32(value, crc32(key));
const pragma = (db: Sqlite, name: string) => db.get<Record<string, number>>(`PRAGMA ${name}`)![name]!;

/** The cache's last tier, shared by the processes of one DATA_DIR. A fault is a miss or a lost write. */
export class Disk {
  readonly #file: DiskFile;
  readonly #maxBytes: number;
  /** When each stage was last cleared, anywhere. */
  readonly #cleared = new Map<string, number>();
  /** The connection through which those clears have been carried out. */
  #erasedIn: Sqlite | undefined;
  #waiting: DiskRow[] = [];
  #timer: NodeJS.Timeout | undefined;
  readonly #queue = new KeyedQueue<'file'>();
  #closed = false;

  constructor({ dataDir, diskCacheMb }: Pick<Settings, 'dataDir' | 'diskCacheMb'>, log: Log) {
    this.#maxBytes = diskCacheMb * 2 ** 20;
    this.#file = new DiskFile(dataDir, Math.min(this.#maxBytes / 16, 4 * 2 ** 20), log);
  }

  get enabled(): boolean {
    return this.#maxBytes > 0 && !this.#closed;
  }

  /** Undefined when the tier is off or fails. */
  read<T>(work: (db: Sqlite) => T): T | undefined {
    return this.enabled ? this.#file.read(work) : undefined;
  }

  /** The stored bytes, expired or not. */
  get(stage: string, key: string): Buffer | undefined {
    return this.read((db) => {
      const row = db.get<{ value: Buffer; checksum: number }>(
        'SELECT CAST(value AS BLOB) AS value, checksum + 0 AS checksum FROM entries WHERE key = ? AND made >= ?',
        key,
        this.#cleared.get(stage) ?? 0,
      );
      return row && checksumOf(key, row.value) === row.checksum ? row.value : undefined;
    });
  }

  /** The row is written shortly afterwards, off the caller's path. */
  set(row: DiskRow): void {
    if (!this.enabled || this.#waiting.length >= MAX_WAITING || row.value.length > this.#maxBytes / 16) {
      return;
    }
    this.#waiting.push(row);
    this.#timer ??= setTimeout(() => void this.flush(), WRITE_DELAY_MS);
  }

  flush(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    return this.#inTurn(async () => {
      try {
        while (this.#waiting.length > 0) {
          const db = await this.#connect();
          await db.write(() => this.#waiting.splice(0, BATCH).forEach((row) => this.#insert(db, row)));
          await ownTurn();
        }
      } catch (error) {
        this.#waiting = [];
        throw error;
      }
    }).catch((error) => this.#onFault(error));
  }

  /**
   * Erases the stages that were cleared at these times, unless the file has seen those clears already. It also
   * erases a file left from before the tier was turned off. Rejects only when the file cannot even be deleted.
   */
  clear(times: ReadonlyMap<string, number>): Promise<void> {
    for (const [stage, at] of times) this.#cleared.set(stage, at);
    this.#waiting = this.#waiting.filter(({ stage, made }) => made > (times.get(stage) ?? 0));
    return this.#inTurn(async () => {
      this.#erasedIn = undefined;
      if (!this.#file.exists) return this.#file.close();
      // Erasing rewrites the file. If that fails, as on a full disk, the whole file is deleted instead.
      await this.#connect().catch(() => this.#closed || this.#file.drop());
    });
  }

  /**
   * Deletes rows that have expired or are older than their stage's current TTL, and shrinks the file if DISK_CACHE_MB
   * was lowered.
   */
  sweep(ttlsMs: ReadonlyMap<string, number>): Promise<void> {
    return this.#inTurn(async () => {
      if (!this.#file.exists) return this.#file.close();
      const db = await this.#connect();
      await deleteAll(db, 'expires <= ?', Date.now());
      for (const [stage, ttl] of ttlsMs) {
        await deleteAll(db, 'stage = ? AND made <= ?', stage, Date.now() - ttl);
      }
      if (this.enabled && pragma(db, 'page_count') * PAGE_BYTES > this.#maxBytes) {
        await db.write(() => this.#makeRoom(db, 0));
        await compact(db);
      }
      await db.emptyJournal();
    }).catch((error) => this.#onFault(error));
  }

  /** Writes what is waiting, unless another process keeps the file locked. */
  async close(): Promise<void> {
    await within(CLOSE_TIMEOUT_MS, this.flush()).catch(() => {});
    this.#closed = true;
    this.#file.close();
  }

  #inTurn(work: () => Promise<void>): Promise<void> {
    return this.#queue.run('file', async () => (this.#closed ? undefined : work()));
  }

  #onFault(error: unknown): void {
    if (!this.#closed) this.#file.onFault(error);
  }

  /** The file, with every known clear carried out. */
  async #connect(): Promise<Sqlite> {
    if (this.#closed) throw new Error('The disk cache is closed.');
    const db = this.#file.connect();
    if (this.#erasedIn === db) return db;
    const due = () => [...this.#cleared].filter(([stage, at]) => at > clearedAt(db, stage));
    if (due().length > 0) {
      let erased = 0;
      for (const [stage, at] of due()) erased += await deleteAll(db, 'stage = ? AND made <= ?', stage, at);
      await db.write(() => {
        for (const [stage, at] of due()) {
          db.run('INSERT OR REPLACE INTO cleared VALUES (?, ?)', stage, at);
          erased += db.run('DELETE FROM entries WHERE stage = ?', stage).changes;
        }
      });
      await (erased > 0 ? compact(db) : db.emptyJournal(ERASURE_PATIENCE_MS));
    }
    return (this.#erasedIn = db);
  }

  #insert(db: Sqlite, { key, stage, made, expires, value, index }: DiskRow): void {
    // Another process may have cleared the stage while this row waited.
    if (made < clearedAt(db, stage)) return;
    const bytes = Buffer.from(value);
    this.#makeRoom(db, bytes.length);
    const { id } = db.run(
      'INSERT OR REPLACE INTO entries VALUES (NULL, ?, ?, ?, ?, ?, ?)',
      ...[key, stage, made, expires, checksumOf(key, bytes), bytes],
    );
    index?.(db, id);
  }

  /** The oldest rows go first. */
  #makeRoom(db: Sqlite, bytes: number): void {
    const used = () => (pragma(db, 'page_count') - pragma(db, 'freelist_count')) * PAGE_BYTES;
    const oldest =
      'DELETE FROM entries WHERE position IN (SELECT position FROM entries ORDER BY position LIMIT 4)';
    while (used() + bytes > ROWS_SHARE * this.#maxBytes) if (db.run(oldest).changes === 0) return;
  }
}

const clearedAt = (db: Sqlite, stage: string): number =>
  db.get<{ at: number }>('SELECT at FROM cleared WHERE stage = ?', stage)?.at ?? 0;

/** Deletes in steps, so that answers go on. Gives the number of rows. */
async function deleteAll(db: Sqlite, where: string, ...values: (string | number)[]): Promise<number> {
  const sql = `DELETE FROM entries WHERE position IN (SELECT position FROM entries WHERE ${where} LIMIT 100)`;
  let deleted = 0;
  while (db.get(`SELECT 1 FROM entries WHERE ${where}`, ...values)) {
    deleted += await db.write(() => db.run(sql, ...values).changes);
    await ownTurn();
  }
  return deleted;
}

/** Rewrites the file, so that no deleted text is left in it or in its journal. */
async function compact(db: Sqlite): Promise<void> {
  if (!(await db.rewrite(ERASURE_PATIENCE_MS))) throw new Error(`Cannot rewrite ${db.path}.`);
}
