// These go through whole tables and not through declarations, since a command does not load the kinds of every door.
import { z } from 'zod';
import { batches } from '../../platform/concurrency/batches.js';
import { ownTurn } from '../../platform/concurrency/own-turn.js';
import { parseJson } from '../../platform/json.js';
import type { Sqlite } from '../../storage/sqlite.js';
import type { Backing } from '../backing.js';
import { kindsOf, restrictingKinds } from '../kind.js';
import { mergeRecords, type RecordRow } from '../records.js';
import type { Traces } from './traces.js';

const PER_TURN = 50;
const noteSchema = z.object({ at: z.number(), value: z.unknown() });
/** After the prefix. The key of a longer prefix that merely begins like ours has more parts. */
const NOTE_KEY = /^[a-z-]+:[0-9a-f]{64}$/;

const isTraced = (traces: Traces, json: unknown) => {
  const note = parseJson(noteSchema, json);
  return note !== undefined && traces.areIn(note.value, note.at);
};

/** Deletes the notes and notices in state.db that hold a trace, and gives their keys. */
export async function sweepNotes({ state }: Backing, traces: Traces): Promise<string[]> {
  const tables = [
    { table: 'notes', column: 'note', holds: (json: string) => isTraced(traces, json) },
    // A notice does not say when it was written.
    {
      table: 'notices',
      column: 'body',
      holds: (json: string) => traces.areIn(parseJson(z.unknown(), json), 0),
    },
  ];
  const deleted: string[] = [];
  for (const { table, column, holds } of tables) {
    const next = `SELECT key, ${column} AS json FROM ${table} WHERE key > ? ORDER BY key LIMIT ${PER_TURN}`;
    for (let after = '', rows; (rows = state.all<{ key: string; json: string }>(next, after)).length > 0;) {
      const keys = rows.filter(({ json }) => holds(json)).map(({ key }) => key);
      if (keys.length > 0) {
        await state.write(() => keys.forEach((key) => state.run(`DELETE FROM ${table} WHERE key = ?`, key)));
      }
      deleted.push(...keys.map((key) => (table === 'notices' ? `notice:${key}` : key)));
      after = rows.at(-1)!.key;
      await ownTurn();
    }
  }
  return deleted;
}

/** The same in Redis, with each key as state.db has it. Rejects when Redis is down. */
export async function sweepSharedNotes({ redis }: Backing, traces: Traces): Promise<string[]> {
  const deleted: string[] = [];
  const ownPart = (key: string) =>
    key.slice((key.startsWith(redis.botPrefix) ? redis.botPrefix : redis.prefix).length);
  await redis.flush();
  for await (const keys of redis.scan(redis.prefix)) {
    for (const batch of batches(
      keys.filter((key) => NOTE_KEY.test(ownPart(key))),
      PER_TURN,
    )) {
      // MGET gives null for a key that holds no string, where GET fails.
      const notes = await Promise.all(batch.map((key) => redis.call<(string | null)[]>(['MGET', key])));
      const doomed = batch.filter((_, at) => isTraced(traces, notes[at]![0]));
      await Promise.all(doomed.map((key) => redis.call(['UNLINK', key])));
      deleted.push(...doomed.map(ownPart));
    }
  }
  return deleted;
}

/** What becomes of a record: its value as it is, a part of it, or null. */
export type RecordFilter = (row: RecordRow) => string | null;

/**
 * `lasting` judges the kinds that are kept for ever, so that what an admin has taught again since is never lost. Who may
 * see what is never erased.
 */
export function recordFilter(expiring: Traces, lasting: Traces): RecordFilter {
  const kinds = new Map(kindsOf('record').map((kind) => [kind.key, kind]));
  const restricting = restrictingKinds();
  return ({ kind, value: json, changedAt }) => {
    const declared = kinds.get(kind);
    const traces = !declared || declared.retention === 'forever' ? lasting : expiring;
    const value = parseJson(z.unknown(), json);
    if (restricting.includes(kind) || !traces.areIn(value, changedAt)) return json;
    const rest = traces.without(value, changedAt);
    return rest !== undefined && declared?.schema.safeParse(rest).success ? JSON.stringify(rest) : null;
  };
}

/** A record as it was. `trimmed`: only a part of it went. */
export type SweptRecord = RecordRow & { trimmed: boolean };

/** Each change is dated `at` the order, so a later version that has not arrived yet still wins. */
export async function sweepRecords(db: Sqlite, filter: RecordFilter, at: number): Promise<SweptRecord[]> {
  const next = `SELECT kind, key, value, changed_at AS changedAt FROM records
    WHERE (kind, key) > (?, ?) AND value IS NOT NULL ORDER BY kind, key LIMIT ${PER_TURN}`;
  const swept: SweptRecord[] = [];
  for (
    let after = { kind: '', key: '' }, rows;
    (rows = db.all<RecordRow>(next, after.kind, after.key)).length > 0;
  ) {
    const changes = rows.flatMap((row) => {
      const value = filter(row);
      if (value === row.value) return [];
      swept.push({ ...row, trimmed: value !== null });
      return { ...row, value, changedAt: Math.max(at, row.changedAt + 1) };
    });
    if (changes.length > 0) await mergeRecords(db, changes);
    after = rows.at(-1)!;
    await ownTurn();
  }
  return swept;
}
