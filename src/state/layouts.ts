import type { Parameter } from '../storage/sqlite.js';

export type Counts = Record<string, number>;
/** By the name of a period, such as `2026-01-31`. */
export type Periods = Record<string, Counts>;

/** What one install has counted since the counter was last reset. */
export interface Report {
  install: string;
  since: number;
  periods: Periods;
}

/** How a counter is encoded: as rows of a table in state.db, and as values in a hash in Redis. */
export interface CounterLayout<Value> {
  /** `counters` holds this install's counts alone. `daily_counts` holds the other installs' too. */
  table: 'counters' | 'daily_counts';
  /** The first and the last name that its periods can have in that table. */
  range: [string, string];
  /** The period that a time falls in. A later one's name sorts after it. */
  periodAt(time: number): string;
  /** The periods that a count is added to, where that is not just the present one. */
  periodsOf?(name: string, present: string): string[];
  /** What follows the kind's key in Redis, for a counter that has a hash for each period. */
  suffixAt?(time: number): string;
  /** How long the hash outlives its last write, where that is not the kind's retention. */
  expiresMs?: number;
  /** The signal that empties it. The table `install` has room for the time of one such counter. */
  resetBy?: string;
  /** `part` tells an install's values apart, where it has several. */
  encode(report: Report, time: number): { part?: string; value: Value }[];
  decode(value: Value, time: number): Partial<Report> & Pick<Report, 'periods'>;
}

/** How a log is encoded. */
export interface LogLayout<Entry> {
  /** The most entries that it keeps. */
  limit: number;
  inRedis: 'sorted-set' | 'list';
  /** Its table in state.db, with the columns `id`, `at`, `shared` and `body`. Without one it is kept in memory. */
  table?: string;
  /** An entry's `id` and `at`, and the table's further columns. */
  columnsOf(entry: Entry): { id: string; at: number } & Record<string, Parameter>;
}
