import { z } from 'zod';
import { inTurns, ownTurn } from '../platform/concurrency/own-turn.js';
import { parseJson } from '../platform/json.js';
import { DAY } from '../platform/time.js';
import { exceedsFile, restrict, strictest, type Restriction } from '../storage/formats.js';
import type { Sqlite } from '../storage/sqlite.js';
import { restrictingKinds, restrictionIn, type RecordKind } from './kind.js';

export const recordRowSchema = z.object({
  kind: z.string(),
  key: z.string(),
  value: z.string().nullable(),
  changedAt: z.number().int(),
});

/** `value` is JSON, or null for a deleted record, which is kept so that the deletion reaches other copies. */
export type RecordRow = z.output<typeof recordRowSchema>;

/** How long a deletion is remembered. A copy that has been away for longer may bring the thing back. */
export const TOMBSTONE_LIFE_MS = 90 * DAY;

/** The time of a default. It is left out of a backup. */
export const UNCHOSEN = 0;

const NEXT_REVISION = '(SELECT coalesce(max(revision), 0) + 1 FROM records)';

/**
 * The operator's data of one kind: curated answers, votes and so on. Between copies the later write of a key
 * wins, so a count is one record per contributor, never a number that two replicas would both raise.
 */
export class Records<Value> {
  readonly #kind: string;
  readonly #schema: z.ZodType<Value>;
  readonly #db: Sqlite;
  #view = { revision: -1, values: new Map<string, Value>(), texts: new Map<string, string | null>() };

  constructor(db: Sqlite, { key, schema }: RecordKind<Value>) {
    this.#db = db;
    this.#kind = key;
    this.#schema = schema;
  }

  get(key: string): Value | undefined {
    const row = this.#db.get<RecordRow>(
      'SELECT value FROM records WHERE kind = ? AND key = ?',
      this.#kind,
      key,
    );
    return parseJson(this.#schema, row?.value);
  }

  /** The records whose key begins with `start`, oldest first. */
  list(start = ''): Map<string, Value> {
    const values = new Map<string, Value>();
    for (const row of this.#rows(start)) {
      const value = parseJson(this.#schema, row.value);
      if (value !== undefined) values.set(row.key, value);
    }
    return values;
  }

  /** The `count` records that were last written to this file, newest first. */
  async *latest(count: number): AsyncIterable<[key: string, value: Value]> {
    const sql =
      'SELECT key, value FROM records WHERE kind = ? AND value IS NOT NULL ORDER BY revision DESC LIMIT ?';
    for await (const row of inTurns(this.#db.all<RecordRow>(sql, this.#kind, count), 200)) {
      const value = parseJson(this.#schema, row.value);
      if (value !== undefined) yield [row.key, value];
    }
  }

  /**
   * All records, for small kinds that every question consults. It is the same Map until one of them changes,
   * and the others then keep their values.
   */
  view(): ReadonlyMap<string, Value> {
    const revision = revisionOf(this.#db, this.#kind);
    if (revision === this.#view.revision) return this.#view.values;
    const earlier = this.#view;
    const view = { revision, values: new Map<string, Value>(), texts: new Map<string, string | null>() };
    for (const { key, value: text } of this.#rows('')) {
      const value = earlier.texts.get(key) === text ? earlier.values.get(key) : parseJson(this.#schema, text);
      if (value !== undefined) view.values.set(key, value);
      view.texts.set(key, text);
    }
    return (this.#view = view).values;
  }

  async set(key: string, value: Value): Promise<void> {
    await this.#db.write(() => this.#put(key, JSON.stringify(value)));
  }

  /** Reads and sets in one transaction, so that changes which wait for the file build on one another. */
  async update(key: string, change: (value: Value | undefined) => Value): Promise<void> {
    await this.#db.write(() => this.setInWrite(key, change(this.get(key))));
  }

  /** As `set`, inside a `write` of the caller's. A value that nobody chose gives way to any other copy's. */
  setInWrite(key: string, value: Value, chosen = true): void {
    this.#put(key, JSON.stringify(value), chosen ? Date.now() : UNCHOSEN);
  }

  /** As `delete`, inside a `write` of the caller's, for a record that exists. */
  deleteInWrite(key: string): void {
    this.#put(key, null);
  }

  /** Sets the record unless it exists, and tells whether it did. */
  add(key: string, value: Value): Promise<boolean> {
    return this.#db.write(() => this.get(key) === undefined && this.#put(key, JSON.stringify(value)));
  }

  /** Gives the number of records that existed and were deleted. */
  delete(...keys: string[]): Promise<number> {
    return this.#db.write(
      () => keys.filter((key) => this.get(key) !== undefined && this.#put(key, null)).length,
    );
  }

  /** Deletes the records that were last written before `time`. */
  async deleteBefore(time: number): Promise<number> {
    const old = 'SELECT key FROM records WHERE kind = ? AND changed_at < ? AND value IS NOT NULL LIMIT 200';
    const keys = this.#db.all<RecordRow>(old, this.#kind, time).map((row) => row.key);
    if (keys.length === 0) return 0;
    const deleted = await this.delete(...keys);
    await ownTurn();
    return deleted > 0 ? deleted + (await this.deleteBefore(time)) : 0;
  }

  #rows(start: string): RecordRow[] {
    return this.#db.all<RecordRow>(
      `SELECT key, value FROM records WHERE kind = ?1 AND key >= ?2 AND key < ?2 || char(1114111)
       AND value IS NOT NULL ORDER BY changed_at, key`,
      this.#kind,
      start,
    );
  }

  #put(key: string, value: string | null, at = Date.now()): true {
    restrict(this.#db, restrictionAmong([{ kind: this.#kind, value }]));
    this.#db.run(
      `INSERT INTO records VALUES (?, ?, ?, ?, ${NEXT_REVISION}) ON CONFLICT DO UPDATE
       SET value = excluded.value, changed_at = max(excluded.changed_at, changed_at + 1), revision = excluded.revision`,
      this.#kind,
      key,
      value,
      at,
    );
    return true;
  }
}

export const restrictionAmong = (rows: readonly Pick<RecordRow, 'kind' | 'value'>[]): Restriction =>
  strictest(
    rows.flatMap(({ kind, value }) =>
      value === null ? [] : restrictionIn(kind, parseJson(z.unknown(), value)),
    ),
  );

/** Rises with each write of a record of this kind. */
export const revisionOf = (db: Sqlite, kind: string): number =>
  db.get<{ revision: number }>(
    'SELECT coalesce(max(revision), 0) AS revision FROM records WHERE kind = ?',
    kind,
  )!.revision;

/** Every row of these kinds, deletions included. */
export const rowsOf = (db: Sqlite, kinds: readonly string[]): RecordRow[] =>
  db.all(
    'SELECT kind, key, value, changed_at AS changedAt FROM records WHERE kind IN (SELECT value FROM json_each(?)) ORDER BY kind, key',
    JSON.stringify(kinds),
  );

/** Marks a file in which an earlier release wrote access lists, as if they were written now. */
export async function noticeRestrictions(db: Sqlite): Promise<void> {
  const held = restrictionAmong(rowsOf(db, restrictingKinds()));
  if (exceedsFile(db, held)) await db.write(() => restrict(db, held));
}

/** Takes in records from another copy, each unless a later write is here. Tells how many it took. */
export function mergeRecords(db: Sqlite, rows: readonly RecordRow[]): Promise<number> {
  return db.write(() => mergeInWrite(db, rows));
}

/** As `mergeRecords`, inside a `write` of the caller's. */
export function mergeInWrite(db: Sqlite, rows: readonly RecordRow[]): number {
  const merge = `
    INSERT INTO records VALUES (?, ?, ?, ?, ${NEXT_REVISION}) ON CONFLICT DO UPDATE
    SET value = excluded.value, changed_at = excluded.changed_at, revision = excluded.revision
    WHERE (excluded.changed_at, coalesce(excluded.value, '')) > (changed_at, coalesce(value, ''))`;
  restrict(db, restrictionAmong(rows));
  return rows.filter((row) => db.run(merge, row.kind, row.key, row.value, row.changedAt).changes).length;
}

/**
 * A batch of the deletion markers that are old enough to remove. The last written row of each kind is never among
 * them, because the next revision number is counted from it.
 */
export function expiredTombstones(db: Sqlite): RecordRow[] {
  return db.all(
    `SELECT kind, key, value, changed_at AS changedAt FROM records r WHERE value IS NULL AND changed_at < ?
     AND revision < (SELECT max(revision) FROM records WHERE kind = r.kind) LIMIT 500`,
    Date.now() - TOMBSTONE_LIFE_MS,
  );
}

export async function forgetTombstones(db: Sqlite, rows: readonly RecordRow[]): Promise<void> {
  const forget = 'DELETE FROM records WHERE kind = ? AND key = ? AND changed_at = ?';
  if (rows.length > 0) {
    await db.write(() => rows.map((row) => db.run(forget, row.kind, row.key, row.changedAt)));
  }
}
