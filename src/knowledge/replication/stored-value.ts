import type { z } from 'zod';
import { parseJson } from '../../platform/json.js';
import type { Sqlite } from '../../storage/sqlite.js';

export interface StoredValue<Value> {
  load(db: Sqlite): Value;
  isSaved(db: Sqlite): boolean;
  /** Call inside `write`. */
  save(db: Sqlite, value: Value): void;
}

/** A row of `shared_state`. It is in the file, so that restarts and other processes go on from it. */
export function storedValue<Value>(
  name: string,
  schema: z.ZodType<Value>,
  initial: Value,
): StoredValue<Value> {
  return {
    load(db) {
      const row = db.get<{ value: string }>('SELECT value FROM shared_state WHERE name = ?', name);
      return parseJson(schema, row?.value) ?? initial;
    },
    isSaved: (db) => db.get('SELECT 1 FROM shared_state WHERE name = ?', name) !== undefined,
    save(db, value) {
      db.run('INSERT OR REPLACE INTO shared_state VALUES (?, ?)', name, JSON.stringify(value));
    },
  };
}
