import { z } from 'zod';
import { parseJson } from '../platform/json.js';
import { DAY, HOUR, MINUTE } from '../platform/time.js';
import type { BotScope } from '../storage/bot-scope.js';
import type { NoteStores } from '../storage/notes.js';
import type { Watch } from '../storage/redis/changes.js';
import type { Signals } from '../storage/signals.js';
import { DailyCounts, dayOf, type Counts } from './daily-counts.js';
import { InstallReports } from './install-reports.js';

/** By period: `total`, and each recent hour as `hour:2026-01-31T09`. */
export type Periods = Record<string, Counts>;

const HOURS_KEPT = 48;
const BY_THE_HOUR = new Set(['questions', 'hits']);
const RESET = 'reset-stats';

const reportSchema = z.object({
  since: z.number(),
  periods: z.record(z.string(), z.record(z.string(), z.number())),
});

const hourOf = (time: number) => `hour:${new Date(time).toISOString().slice(0, 13)}`;
export const today = (): string => dayOf(Date.now());

/**
 * Counters that survive a restart and add up across a bot's replicas. Each install keeps its own in its file and reports
 * them whole to Redis, so a repeated report counts nothing twice and an emptied Redis loses nothing.
 */
export class Counters {
  /** Some of the counts, by the day. A reset of the stats leaves these. */
  readonly daily: DailyCounts;
  readonly #stores: NoteStores;
  readonly #signals: Signals;
  readonly #scope: BotScope;
  readonly #reports: InstallReports;
  readonly #followsSpend: boolean;
  readonly #othersSpend: Watch | undefined;
  #announcedSpend = 0;
  #pending = new Map<string, number>();
  #unreported = false;
  /** The field under which Redis last took a report. */
  #reportedAs: string | undefined;
  #others: z.infer<typeof reportSchema>[] = [];
  #spent = { day: '', own: 0, others: 0 };

  /** `followsSpend`: a budget needs the other replicas' spend all the time, and the stats only when asked. */
  constructor(stores: NoteStores, signals: Signals, scope: BotScope, followsSpend: boolean) {
    this.#followsSpend = followsSpend;
    this.#othersSpend = followsSpend ? stores.redis.watch('spend', 2 * MINUTE) : undefined;
    this.daily = new DailyCounts(stores);
    this.#stores = stores;
    this.#signals = signals;
    this.#scope = scope;
    this.#reports = new InstallReports(stores, scope);
    stores.redis.on('up', () => (this.#unreported = true));
    signals.on('raised', (name) => name === this.#resetSignal && this.#dropPending());
  }

  add(name: string, amount = 1): void {
    if (!amount) return;
    this.#pending.set(name, (this.#pending.get(name) ?? 0) + amount);
    this.daily.add(name, amount);
  }

  /** Dollars spent since midnight UTC, by all replicas as far as is known. A reset of the stats leaves it. */
  spentToday(): number {
    const { day, own, others } = this.#spent;
    return (day === today() ? own + others : 0) + (this.#pending.get('day.usd') ?? 0);
  }

  /** For a timer: as `flush`, but it reads the other replicas' spend only when that may have changed. */
  check(): Promise<void> {
    return this.flush(this.#othersSpend?.due() ?? false);
  }

  /** Saves what was counted since the last call, and exchanges today's spend with the other replicas. */
  async flush(readsSpend = this.#followsSpend): Promise<void> {
    const { state, redis } = this.#stores;
    const day = today();
    const since = this.#resetAt();
    const stale = () => state.get('SELECT 1 FROM install WHERE counting_since < ?', since);
    const readSpend = () => {
      const own =
        state.get<{ value: number }>('SELECT value FROM counters WHERE period = ?', `day:${day}`)?.value ?? 0;
      // If a damaged state.db lost part of today's spend, that part still counts against the budget.
      const lost = Math.max(0, this.#spent.own - own);
      this.#spent = { day, own, others: this.#spent.day === day ? this.#spent.others + lost : 0 };
    };
    if (this.#pending.size > 0 || stale()) {
      await state.write(() => {
        if (stale()) {
          state.run(`DELETE FROM counters WHERE period NOT LIKE 'day:%'`);
          state.run('UPDATE install SET counting_since = ?', since);
        }
        this.#save(day);
        readSpend();
      });
    } else readSpend();

    const spendKey = `${redis.prefix}spend:${day}`;
    if (this.#unreported || this.#reportedAs !== this.#reports.field) await this.#report(spendKey);
    const spends = readsSpend ? await this.#reports.readOthers(spendKey) : undefined;
    if (spends?.answered === false) this.#othersSpend?.wake();
    if (spends?.reports) {
      this.#spent.others = spends.reports.reduce((sum, usd) => sum + (Number(usd) || 0), 0);
    }
  }

  /** This install's counts. */
  own(): Periods {
    const periods: Periods = {};
    const rows = this.#stores.state.all<{ period: string; name: string; value: number }>(
      `SELECT * FROM counters WHERE period NOT LIKE 'day:%'`,
    );
    for (const { period, name, value } of rows) (periods[period] ??= {})[name] = value;
    return periods;
  }

  /** All installs' counts. While Redis is down, the others' are those last seen. */
  async all(): Promise<Periods> {
    await this.flush(true);
    const { reports = [], answered } = await this.#reports.readOthers(`${this.#stores.redis.prefix}stats`);
    if (answered) this.#others = reports.flatMap((json) => parseJson(reportSchema, json) ?? []);
    const sum = this.own();
    const oldest = hourOf(Date.now() - HOURS_KEPT * HOUR);
    for (const { periods } of this.#others.filter(({ since }) => since >= this.#resetAt())) {
      for (const [period, counts] of Object.entries(periods).filter(([name]) => name >= oldest)) {
        const into = (sum[period] ??= {});
        for (const [name, value] of Object.entries(counts)) into[name] = (into[name] ?? 0) + value;
      }
    }
    return sum;
  }

  async reset(): Promise<void> {
    await this.#signals.raise(this.#resetSignal);
    await this.flush();
  }

  get #resetSignal(): string {
    return `${RESET}:${this.#reports.bot}`;
  }

  /**
   * When the stats were last reset. The first release's signal named no bot, so it counts for the bot that inherits.
   */
  #resetAt(): number {
    return Math.max(
      this.#signals.time(this.#resetSignal),
      this.#scope.inherits ? this.#signals.time(RESET) : 0,
    );
  }

  #dropPending(): void {
    this.#pending = new Map([...this.#pending].filter(([name]) => name === 'day.usd'));
  }

  #save(day: string): void {
    const { state } = this.#stores;
    const add =
      'INSERT INTO counters VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET value = value + excluded.value';
    for (const [name, amount] of this.#pending) {
      state.run(add, name === 'day.usd' ? `day:${day}` : 'total', name, amount);
      if (BY_THE_HOUR.has(name)) state.run(add, hourOf(Date.now()), name, amount);
    }
    state.run(
      `DELETE FROM counters WHERE period < ? OR period BETWEEN 'hour:' AND ?`,
      `day:${day}`,
      hourOf(Date.now() - HOURS_KEPT * HOUR),
    );
    this.#pending.clear();
    this.#unreported = true;
  }

  async #report(spendKey: string): Promise<void> {
    const { redis, state } = this.#stores;
    if (redis.state !== 'up') return;
    this.#unreported = false;
    const since = state.get<{ since: number }>('SELECT counting_since AS since FROM install')!.since;
    const statsKey = `${redis.prefix}stats`;
    const { own } = this.#spent;
    const { field } = this.#reports;
    const periods = this.own();
    const isNew = field !== this.#reportedAs;
    this.#reportedAs = field;
    if (Object.keys(periods).length === 0 && own === 0 && since === 0) return;
    const taken = await Promise.all([
      this.#reports.write(statsKey, JSON.stringify({ since, periods }), 400 * DAY),
      this.#reports.write(spendKey, String(own), 2 * DAY),
      ...(isNew ? [statsKey, spendKey].map((key) => this.#reports.dropEarlier(key)) : []),
    ]);
    if (taken.includes(false)) this.#reportedAs = undefined;
    else if (own !== this.#announcedSpend) {
      this.#announcedSpend = own;
      await redis.announce('spend');
    }
  }
}
