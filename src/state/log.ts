import { batches } from '../platform/concurrency/batches.js';
import { KeyedQueue } from '../platform/concurrency/keyed-queue.js';
import { inTurns, ownTurn } from '../platform/concurrency/own-turn.js';
import { parseJson } from '../platform/json.js';
import { MINUTE } from '../platform/time.js';
import { IN_MEMORY, Sqlite } from '../storage/sqlite.js';
import type { State } from '../storage/state.js';
import { redisKeyOf, type Backing } from './backing.js';
import type { Traces } from './erasure/traces.js';
import { msOf, type LogKind } from './kind.js';
import { LOG_COPIES, type LogCopy } from './log-copies.js';

const BATCH = 200;
const WRITTEN_PER_TURN = 20;
/** Covers the wait before a replica sends an entry, and small differences between clocks. */
const OVERLAP_MS = MINUTE;
const TABLE_IN_MEMORY = 'CREATE TABLE log (id TEXT PRIMARY KEY, at INTEGER, shared INTEGER, body TEXT)';

/**
 * A bounded list in time order, kept here and in Redis. An entry never changes, so copies are merged by adding what
 * each lacks. Entries are sent as they are written, and read only when someone looks at the log.
 */
export class EntryLog<Entry = unknown> {
  readonly #backing: Backing;
  readonly #kind: LogKind<Entry>;
  readonly #db: State | Sqlite;
  readonly #table: string;
  readonly #copy: LogCopy;
  readonly #erased: () => Traces | undefined;
  /** A reader waits for the scheduler's flush, which may still be writing. */
  readonly #turns = new KeyedQueue<'log'>();
  #pending: (() => Entry)[] = [];
  #mayHaveUnshared = true;
  #grown = false;
  #readAt: number | undefined;
  /** How many more entries Redis had after the last full exchange, as when replicas keep them for different times. */
  #settledSurplus = 0;

  /** `erased` gives what another copy or a backup must not bring back. */
  constructor(backing: Backing, kind: LogKind<Entry>, erased: () => Traces | undefined) {
    this.#erased = erased;
    this.#backing = backing;
    this.#kind = kind;
    this.#db = kind.layout.table ? backing.state : new Sqlite(IN_MEMORY, [TABLE_IN_MEMORY]);
    this.#table = kind.layout.table ?? 'log';
    this.#copy = LOG_COPIES[kind.layout.inRedis];
  }

  /** For queries on the columns that the kind's layout adds. */
  get rows(): Pick<State, 'get' | 'all'> {
    return this.#db;
  }

  /** The time of the oldest entry that may be shown. */
  get oldest(): number {
    return Date.now() - this.#keptMs;
  }

  /** The entry is made and written by the next `flush`, off the caller's path. */
  add(make: () => Entry): void {
    this.#pending.push(make);
  }

  /** Oldest first. */
  all(): Entry[] {
    return this.#db
      .all<{ body: string }>(`SELECT body FROM ${this.#table} WHERE at >= ? ORDER BY at, rowid`, this.oldest)
      .flatMap(({ body }) => parseJson(this.#kind.schema, body) ?? []);
  }

  /**
   * Cuts the time from `from` to `to` into spans of about 200 entries, newest first, and gives each in a turn of the
   * event loop of its own. Both ends of a span belong to it.
   */
  async *spans(from: number, to = Number.MAX_SAFE_INTEGER): AsyncIterable<[from: number, to: number]> {
    const sql = `SELECT at FROM ${this.#table} WHERE at BETWEEN ? AND ? ORDER BY at DESC LIMIT 1 OFFSET ?`;
    for (let end = to; end >= from;) {
      await ownTurn();
      const start = this.#db.get<{ at: number }>(sql, from, end, BATCH - 1)?.at ?? from;
      yield [start, end];
      end = start - 1;
    }
  }

  /** Writes what was added, and sends Redis what it has not been sent. With nothing new, it sends nothing. */
  flush(): Promise<void> {
    return this.#turns.run('log', async () => {
      // The log would not keep more, and writing them could fall ever further behind a flood.
      const pending = this.#pending.slice(-this.#kind.layout.limit);
      this.#pending = [];
      for await (const batch of inTurns(batches(pending, WRITTEN_PER_TURN), 1)) {
        await this.#insert(batch.map((make) => make()));
      }
      await this.#send();
    });
  }

  /** Call before reading, to see this moment's entries of every replica. While Redis is down, those here serve. */
  async exchange(): Promise<void> {
    await this.flush();
    await this.#turns.run('log', async () => {
      const started = Date.now();
      const recent = (this.#readAt ?? started) - OVERLAP_MS;
      if (!(await this.#mergeFrom(recent))) return;
      this.#readAt = started;
      // Older entries differ after an outage, an import or a restart, or when Redis was emptied.
      const surplus = await this.#surplusUntil(recent);
      if (!surplus || surplus === this.#settledSurplus || !(await this.#mergeFrom(this.oldest))) return;
      this.#settledSurplus = (await this.#surplusUntil(recent)) ?? 0;
    });
  }

  async prune(): Promise<void> {
    let deleted = 0;
    const sql = `DELETE FROM ${this.#table} WHERE at BETWEEN ? AND ?`;
    for await (const span of this.spans(0, this.oldest - 1)) {
      deleted += await this.#db.write(() => this.#db.run(sql, ...span).changes);
    }
    // Each new entry renews the whole log's expiry in Redis, so old ones never expire by themselves.
    if (deleted === 0 && !this.#grown && this.#kind.layout.table) return;
    this.#grown = (await this.#copy.deleteBefore(this.#backing.redis, this.#key, this.oldest)) === undefined;
  }

  async export(): Promise<Entry[]> {
    await this.exchange();
    return this.all();
  }

  async import(entries: readonly Entry[]): Promise<void> {
    await this.#insert(entries);
    await this.exchange();
  }

  /** Deletes the entries here that hold a trace, and gives their ids. */
  eraseLocal(traces: Traces): Promise<string[]> {
    return this.#turns.run('log', async () => {
      const erased: string[] = [];
      for await (const span of this.spans(0)) {
        const sql = `SELECT body FROM ${this.#table} WHERE at BETWEEN ? AND ?`;
        const bodies = this.#db.all<{ body: string }>(sql, ...span).map(({ body }) => body);
        const ids = (await this.#traced(bodies, traces)).map(({ id }) => id);
        if (ids.length === 0) continue;
        await this.#db.write(() =>
          ids.forEach((id) => this.#db.run(`DELETE FROM ${this.#table} WHERE id = ?`, id)),
        );
        erased.push(...ids);
      }
      return erased;
    });
  }

  /** The same in Redis. Rejects when it is down. */
  eraseShared(traces: Traces): Promise<string[]> {
    return this.#turns.run('log', async () => {
      const { redis } = this.#backing;
      const bodies = new Set<string>();
      // Pages overlap by half, since entries shift while other replicas add and remove some.
      for (let offset = 0, more = true; more; offset += BATCH / 2) {
        const page = await this.#copy.read(redis, this.#key, 0, offset, BATCH);
        if (!page) throw new Error(`Redis did not give the ${this.#kind.key}`);
        for (const body of page) bodies.add(body);
        more = page.length === BATCH;
      }
      const doomed = await this.#traced(bodies, traces);
      for (const batch of batches(doomed, BATCH)) {
        await Promise.all(batch.map(({ body }) => redis.call(this.#copy.remove(this.#key, body))));
      }
      return doomed.map(({ id }) => id);
    });
  }

  clearLocal(): Promise<unknown> {
    this.#pending = [];
    return this.#db.write(() => this.#db.run(`DELETE FROM ${this.#table}`));
  }

  /** Rejects when Redis is down. */
  async clearShared(): Promise<void> {
    await this.#backing.redis.call(['UNLINK', this.#key]);
  }

  get #key(): string {
    return redisKeyOf(this.#backing, this.#kind);
  }

  get #keptMs(): number {
    return msOf(this.#kind.retention, this.#backing.settings);
  }

  async #traced(bodies: Iterable<string>, traces: Traces): Promise<{ id: string; body: string }[]> {
    const traced = [];
    for await (const body of inTurns(bodies, WRITTEN_PER_TURN)) {
      const entry = parseJson(this.#kind.schema, body);
      if (entry === undefined) continue;
      const { id, at } = this.#kind.layout.columnsOf(entry);
      if (traces.areIn(entry, at)) traced.push({ id, body });
    }
    return traced;
  }

  /** Gives the ids of the entries. */
  async #insert(entries: readonly Entry[], shared = false): Promise<string[]> {
    const { schema, layout } = this.#kind;
    const erased = this.#erased();
    const rows = entries
      .map((entry) => ({ entry, columns: layout.columnsOf(entry) }))
      .filter(({ entry, columns: { at } }) => at >= this.oldest && !erased?.areIn(entry, at))
      // Parsing puts the fields in one order, so that Redis knows an entry that it is sent again.
      .map(({ entry, columns }) => ({
        ...columns,
        shared: Number(shared),
        body: JSON.stringify(schema.parse(entry)),
      }));
    if (rows.length === 0) return [];
    const columns = Object.keys(rows[0]!);
    const insert = `INSERT OR IGNORE INTO ${this.#table} (${columns.join()}) VALUES (${columns.map(() => '?').join()})`;
    const surplus = `SELECT rowid FROM ${this.#table} ORDER BY at DESC LIMIT -1 OFFSET ?`;
    await this.#db.write(() => {
      for (const row of rows) this.#db.run(insert, ...Object.values(row));
      this.#db.run(`DELETE FROM ${this.#table} WHERE rowid IN (${surplus})`, layout.limit);
    });
    this.#mayHaveUnshared ||= !shared;
    return rows.map(({ id }) => id);
  }

  async #send(): Promise<void> {
    const { redis } = this.#backing;
    const sql = `SELECT id, at, body FROM ${this.#table} WHERE shared = 0 LIMIT ?`;
    while (this.#mayHaveUnshared && redis.state === 'up') {
      const rows = this.#db.all<{ id: string; at: number; body: string }>(sql, BATCH);
      if (rows.length === 0) return void (this.#mayHaveUnshared = false);
      const add = this.#copy.add(this.#key, rows, this.#kind.layout.limit);
      const commands = [...add, ['PEXPIRE', this.#key, String(this.#keptMs)]];
      const [taken] = await Promise.all(commands.map((command) => redis.attempt(command)));
      if (taken === undefined) return;
      this.#grown = true;
      await this.#mark(rows, true);
    }
  }

  async #mark(rows: readonly { id: string }[], shared: boolean): Promise<void> {
    if (rows.length === 0) return;
    const sql = `UPDATE ${this.#table} SET shared = ? WHERE id = ?`;
    await this.#db.write(() => rows.forEach(({ id }) => this.#db.run(sql, Number(shared), id)));
    this.#mayHaveUnshared ||= !shared;
  }

  /** Gives each copy the entries from that time on that it lacks. Tells whether Redis answered throughout. */
  async #mergeFrom(from: number): Promise<boolean> {
    const inRedis = new Set<string>();
    for (let offset = 0, more = true; more; offset += BATCH) {
      const bodies = await this.#copy.read(this.#backing.redis, this.#key, from, offset, BATCH);
      if (!bodies) return false;
      const entries = bodies.flatMap((body) => parseJson(this.#kind.schema, body) ?? []);
      for (const id of await this.#insert(entries, true)) inRedis.add(id);
      more = bodies.length === BATCH;
    }
    for await (const span of this.spans(Math.max(from, this.oldest))) {
      const own = this.#db.all<{ id: string }>(
        `SELECT id FROM ${this.#table} WHERE at BETWEEN ? AND ?`,
        ...span,
      );
      await this.#mark(
        own.filter(({ id }) => !inRedis.has(id)),
        false,
      );
    }
    await this.#send();
    return !this.#mayHaveUnshared;
  }

  /** How many more entries up to that time Redis has than this copy. */
  async #surplusUntil(time: number): Promise<number | undefined> {
    const range = [this.oldest, time] as const;
    const shared = await this.#copy.count(this.#backing.redis, this.#key, ...range);
    const sql = `SELECT count(*) AS own FROM ${this.#table} WHERE at BETWEEN ? AND ?`;
    return shared === undefined ? undefined : shared - this.#db.get<{ own: number }>(sql, ...range)!.own;
  }
}
