import { installOf, type Backing } from './backing.js';
import type { CounterLayout, Report } from './layouts.js';

const OWN = '(SELECT id FROM install)';
const TABLES = {
  counters: { period: 'period', install: OWN, row: '?, ?, ?' },
  daily_counts: { period: 'day', install: 'install', row: `?, ${OWN}, ?, ?` },
};

/** What this install knows of a counter. Other installs' reports are kept in memory where the table has no room for them. */
export class CountTable {
  readonly holdsOthers: boolean;
  readonly #backing: Backing;
  readonly #layout: CounterLayout<unknown>;
  readonly #columns: (typeof TABLES)[keyof typeof TABLES];
  readonly #others = new Map<string, Report>();

  constructor(backing: Backing, layout: CounterLayout<unknown>) {
    this.#backing = backing;
    this.#layout = layout;
    this.#columns = TABLES[layout.table];
    this.holdsOthers = this.#columns.install !== OWN;
  }

  /** When this install's counts were last reset. */
  since(): number {
    const sql = 'SELECT counting_since AS since FROM install';
    return this.#layout.resetBy ? this.#backing.state.get<{ since: number }>(sql)!.since : 0;
  }

  /** The reports in the file, from the period of that time on. This install's comes first, even if it is empty. */
  stored(from: number): Report[] {
    const { period, install } = this.#columns;
    const [own, since] = [installOf(this.#backing), this.since()];
    const reports = new Map<string, Report>([[own, { install: own, since, periods: {} }]]);
    const rows = this.#backing.state.all<{ period: string; install: string; name: string; value: number }>(
      `SELECT ${period} AS period, ${install} AS install, name, value FROM ${this.#layout.table}
       WHERE ${period} BETWEEN ? AND ? ORDER BY 1, 2, 3`,
      this.#layout.periodAt(from),
      this.#layout.range[1],
    );
    for (const { period, install, name, value } of rows) {
      if (!reports.has(install)) reports.set(install, { install, since, periods: {} });
      (reports.get(install)!.periods[period] ??= {})[name] = value;
    }
    return [...reports.values()];
  }

  own(from: number): Report {
    return this.stored(from)[0]!;
  }

  /** As `stored`, with those in memory. */
  reports(from: number): Report[] {
    const first = this.#layout.periodAt(from);
    const others = [...this.#others.values()].map((report) => ({
      ...report,
      periods: Object.fromEntries(Object.entries(report.periods).filter(([period]) => period >= first)),
    }));
    return [...this.stored(from), ...others];
  }

  /** Call inside a `write`. The counts from before `resetAt` go first. */
  add(rows: [period: string, name: string, amount: number][], resetAt: number): void {
    const [{ state }, { table, range }] = [this.#backing, this.#layout];
    if (this.since() < resetAt) {
      state.run(`DELETE FROM ${table} WHERE ${this.#columns.period} BETWEEN ? AND ?`, ...range);
      state.run('UPDATE install SET counting_since = ?', resetAt);
    }
    const add = `INSERT INTO ${table} VALUES (${this.#columns.row}) ON CONFLICT DO UPDATE SET value = value + excluded.value`;
    for (const row of rows) state.run(add, ...row);
  }

  /** A count only rises, so of two copies the higher is the later one, and a repeated import counts nothing twice. */
  async merge(reports: readonly Report[]): Promise<void> {
    const { state } = this.#backing;
    if (!this.holdsOthers) {
      const own = installOf(this.#backing);
      for (const report of reports) if (report.install !== own) this.#others.set(report.install, report);
    } else if (reports.length > 0) {
      const raise = `INSERT INTO ${this.#layout.table} VALUES (?, ?, ?, ?)
        ON CONFLICT DO UPDATE SET value = max(value, excluded.value)`;
      const rows = reports.flatMap(({ install, periods }) =>
        Object.entries(periods).flatMap(([period, counts]) =>
          Object.entries(counts).map((count) => [period, install, ...count]),
        ),
      );
      await state.write(() => rows.forEach((row) => state.run(raise, ...row)));
    }
  }

  forgetOthers(): void {
    this.#others.clear();
  }

  async deleteBefore(time: number): Promise<void> {
    const [{ state }, { table, range }, { period }] = [this.#backing, this.#layout, this.#columns];
    const sql = `DELETE FROM ${table} WHERE ${period} >= ? AND ${period} < ?`;
    await state.write(() => state.run(sql, range[0], this.#layout.periodAt(time)));
  }
}
