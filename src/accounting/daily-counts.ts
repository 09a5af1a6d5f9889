import { z } from 'zod';
import { parseJson } from '../platform/json.js';
import { DAY } from '../platform/time.js';
import type { NoteStores } from '../storage/notes.js';

export type Counts = Record<string, number>;

const DAYS_KEPT = 366;
const NAMES = new Set([
  'asked',
  'answered',
  'reused',
  'votes.up',
  'votes.down',
  'spent.usd',
  'spent.tokens',
  'saved.usd',
  'saved.tokens',
  'ingest.usd',
  'ingest.tokens',
]);

/** What one install counted on one day in UTC. */
export const dayReportSchema = z.object({
  day: z.iso.date(),
  install: z.string(),
  counts: z.record(z.string(), z.number()),
});

export type DayReport = z.infer<typeof dayReportSchema>;

export const dayOf = (time: number): string => new Date(time).toISOString().slice(0, 10);
const oldestDay = () => dayOf(Date.now() - DAYS_KEPT * DAY);
const fieldOf = ({ day, install }: Omit<DayReport, 'counts'>) => `${day}:${install}`;

/**
 * A year of figures by the day, for all replicas. A count only rises, so of two copies the higher is the later one,
 * and neither a repeated report nor a repeated import counts anything twice.
 */
export class DailyCounts {
  readonly #stores: NoteStores;
  #pending = new Map<string, number>();
  readonly #unreportedDays = new Set([dayOf(Date.now())]);

  constructor(stores: NoteStores) {
    this.#stores = stores;
  }

  /** Ignores the counts that are not kept by the day. */
  add(name: string, amount = 1): void {
    if (NAMES.has(name)) this.#pending.set(name, (this.#pending.get(name) ?? 0) + amount);
  }

  /** Saves and reports what was counted since the last call. With nothing counted, it sends nothing. */
  async flush(): Promise<void> {
    const { state, redis } = this.#stores;
    if (this.#pending.size > 0) {
      const [day, pending] = [dayOf(Date.now()), this.#pending];
      this.#pending = new Map();
      const add = `INSERT INTO daily_counts VALUES (?, (SELECT id FROM install), ?, ?)
        ON CONFLICT DO UPDATE SET value = value + excluded.value`;
      await state.write(() => pending.forEach((amount, name) => state.run(add, day, name, amount)));
      this.#unreportedDays.add(day);
    }
    if (redis.state !== 'up' || this.#unreportedDays.size === 0) return;
    const days = [...this.#unreportedDays].sort();
    this.#unreportedDays.clear();
    const { id } = state.get<{ id: string }>('SELECT id FROM install')!;
    const own = this.reports(days[0]).filter(({ install }) => install === id);
    if (!(await this.#report(own))) days.forEach((day) => this.#unreportedDays.add(day));
  }

  /** Takes in the other replicas' reports, and gives Redis those that it lacks. */
  async exchange(): Promise<void> {
    await this.flush();
    const { redis } = this.#stores;
    const values = await redis.attempt<string[]>(['HVALS', this.#key]);
    if (!values) return;
    const shared = values.flatMap((json) => parseJson(dayReportSchema, json) ?? []);
    const known = new Set(this.reports().map((report) => JSON.stringify(report)));
    await this.merge(shared.filter((report) => !known.has(JSON.stringify(report))));
    const inRedis = new Set(values);
    await this.#report(this.reports().filter((report) => !inRedis.has(JSON.stringify(report))));
    const expired = shared.filter(({ day }) => day < oldestDay()).map(fieldOf);
    if (expired.length > 0) await redis.attempt(['HDEL', this.#key, ...expired]);
  }

  async merge(reports: readonly DayReport[]): Promise<void> {
    const { state } = this.#stores;
    if (reports.length === 0) return;
    const raise =
      'INSERT INTO daily_counts VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE SET value = max(value, excluded.value)';
    await state.write(() => {
      for (const { day, install, counts } of reports) {
        for (const [name, value] of Object.entries(counts)) state.run(raise, day, install, name, value);
      }
    });
  }

  /** Those that this file holds, oldest first. */
  reports(from = oldestDay()): DayReport[] {
    const reports = new Map<string, DayReport>();
    const rows = this.#stores.state.all<{ day: string; install: string; name: string; value: number }>(
      'SELECT * FROM daily_counts WHERE day >= ? ORDER BY day, install, name',
      from,
    );
    for (const { day, install, name, value } of rows) {
      const report = reports.get(fieldOf({ day, install })) ?? { day, install, counts: {} };
      report.counts[name] = value;
      reports.set(fieldOf(report), report);
    }
    return [...reports.values()];
  }

  /** The sums of all installs, for each of `count` days from the one that `start` is in. */
  days(start: number, count: number): { day: string; counts: Counts }[] {
    const reports = this.reports(dayOf(start));
    return Array.from({ length: count }, (_, at) => {
      const day = dayOf(start + at * DAY);
      return { day, counts: sumCounts(reports.filter((report) => report.day === day)) };
    });
  }

  async forgetExpired(): Promise<void> {
    const { state } = this.#stores;
    await state.write(() => state.run('DELETE FROM daily_counts WHERE day < ?', oldestDay()));
  }

  get #key(): string {
    return `${this.#stores.redis.botPrefix}daily-counts`;
  }

  async #report(reports: readonly DayReport[]): Promise<boolean> {
    if (reports.length === 0) return true;
    const { redis } = this.#stores;
    const fields = reports.flatMap((report) => [fieldOf(report), JSON.stringify(report)]);
    const replies = await Promise.all([
      redis.attempt(['HSET', this.#key, ...fields]),
      redis.attempt(['PEXPIRE', this.#key, String(DAYS_KEPT * DAY)]),
    ]);
    return !replies.includes(undefined);
  }
}

export function sumCounts(parts: readonly { counts: Counts }[]): Counts {
  const sum: Counts = {};
  for (const { counts } of parts) {
    for (const [name, value] of Object.entries(counts)) sum[name] = (sum[name] ?? 0) + value;
  }
  return sum;
}
