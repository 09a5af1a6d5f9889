import type { Parameter, Sqlite } from './sqlite.js';

export type Statement = [sql: string, ...parameters: Parameter[]];

/** Past about this much, the whole state is cheaper to save than the statements that led to it. */
const MAX_CHARACTERS = 4_000_000;

/** The changes that a copy of state.db in memory has, and the file lacks. */
export class Unsaved {
  readonly #memory: Sqlite;
  /** Running them again, unlike replacing the tables, keeps what other processes wrote to the file meanwhile. */
  #statements: Statement[] | undefined = [];
  #characters = 0;

  constructor(memory: Sqlite) {
    this.#memory = memory;
  }

  add(statements: readonly Statement[]): void {
    for (const statement of statements) {
      this.#statements?.push(statement);
      this.#characters += statement.join().length;
    }
    if (this.#characters > MAX_CHARACTERS) this.replaceAll();
  }

  /** From now on, `saveTo` replaces the file's tables. */
  replaceAll(): void {
    this.#statements = undefined;
  }

  /** Call inside a `write` of the file. */
  saveTo(file: Sqlite): void {
    if (!this.#statements) return copyTables(this.#memory, file);
    for (const statement of this.#statements) file.run(...statement);
  }
}

/** Replaces each table of `to` that can be read in `from`. Call inside a `write` of `to`. */
export function copyTables(from: Sqlite, to: Sqlite): void {
  const names = to.all<{ name: string }>(
    `SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT LIKE 'sqlite%'`,
  );
  const tables = new Map(names.map(({ name }) => [name, rowsOf(from, name)]));
  // Redis keeps counts under the install's id, so the id and the counters are copied together or not at all. Otherwise
  // the counts would be lost or doubled.
  if (!tables.get('install') || !tables.get('counters')) {
    ['install', 'counters'].forEach((name) => tables.delete(name));
  }
  for (const [name, rows] of tables) {
    if (!rows) continue;
    to.run(`DELETE FROM ${name}`);
    for (const row of rows) {
      const values = Object.values(row).map((value) =>
        value instanceof ArrayBuffer ? Buffer.from(value) : value,
      );
      const places = values.map(() => '?').join();
      to.run(`INSERT OR IGNORE INTO ${name} (${Object.keys(row).join()}) VALUES (${places})`, ...values);
    }
  }
}

function rowsOf(db: Sqlite, table: string): Record<string, Parameter | ArrayBuffer>[] | undefined {
  try {
    return db.all(`SELECT * FROM ${table}`);
  } catch {
    return undefined;
  }
}
