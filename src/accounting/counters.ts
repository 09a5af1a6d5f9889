import { z } from 'zod';
import { parseJson } from '../platform/json.js';
import { DAY, HOUR, MINUTE } from '../platform/time.js';
import type { NoteStores } from '../storage/notes.js';
import type { Watch } from '../storage/redis/changes.js';
import type { Signals } from '../storage/signals.js';

export type Counts = Record<string, number>;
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
export const today = (): string => new Date().toISOString().slice(0, 10);

/**
 * Counters that survive a restart and add up across replicas. Each install keeps its own in its file and reports
 * them whole to Redis, so a repeated report counts nothing twice and an emptied Redis loses nothing.
 */
export class Counters {
  readonly #stores: NoteStores;
  readonly #signals: Signals;
  readonly #install: string;
  readonly #followsSpend: boolean;
  readonly #othersSpend: Watch | undefined;
  #announcedSpend = 0;
  #pending = new Map<string, number>();
  #unreported = false;
  #others: z.infer<typeof reportSchema>[] = [];
  #spent = { day: '', own: 0, others: 0 };

  /** `followsSpend`: a budget needs the other replicas' spend all the time, and the stats only when asked. */
  constructor(stores: NoteStores, signals: Signals, followsSpend: boolean) {
    this.#followsSpend = followsSpend;
    this.#othersSpend = followsSpend ? stores.redis.watch('spend', 2 * MINUTE) : undefined;
    this.#stores = stores;
    this.#signals = signals;
    this.#install = stores.state.get<{ id: string }>('SELECT id FROM install')!.id;
    stores.redis.on('up', () => (this.#unreported = true));
    signals.on('raised', (name) => name === RESET && this.#dropPending());
  }

  add(name: string, amount = 1): void {
    if (amount) this.#pending.set(name, (this.#pending.get(name) ?? 0) + amount);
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
    const since = this.#signals.time(RESET);
    const stale = () => state.get('SELECT 1 FROM install WHERE counting_since < ?', since);
    const readSpend = () => {
      const own =
        state.get<{ value: number }>('SELECT value FROM counters WHERE period = ?', `day:${day}`)?.value ?? 0;
      this.#spent = { day, own, others: this.#spent.day === day ? this.#spent.others : 0 };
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
    if (this.#unreported) await this.#report(spendKey);
    const spends = readsSpend ? await this.#readOthers(spendKey) : undefined;
    if (readsSpend && !spends) this.#othersSpend?.wake();
    if (spends?.length) this.#spent.others = spends.reduce((sum, usd) => sum + (Number(usd) || 0), 0);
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
    const reports = await this.#readOthers(`${this.#stores.redis.prefix}stats`);
    if (reports) this.#others = reports.flatMap((json) => parseJson(reportSchema, json) ?? []);
    const sum = this.own();
    const oldest = hourOf(Date.now() - HOURS_KEPT * HOUR);
    for (const { periods } of this.#others.filter(({ since }) => since >= this.#signals.time(RESET))) {
      for (const [period, counts] of Object.entries(periods).filter(([name]) => name >= oldest)) {
        const into = (sum[period] ??= {});
        for (const [name, value] of Object.entries(counts)) into[name] = (into[name] ?? 0) + value;
      }
    }
    return sum;
  }

  async reset(): Promise<void> {
    await this.#signals.raise(RESET);
    await this.flush();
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
    const replies = await Promise.all([
      redis.attempt(['HSET', statsKey, this.#install, JSON.stringify({ since, periods: this.own() })]),
      redis.attempt(['PEXPIRE', statsKey, String(400 * DAY)]),
      redis.attempt(['HSET', spendKey, this.#install, String(own)]),
      redis.attempt(['PEXPIRE', spendKey, String(2 * DAY)]),
    ]);
    if (replies.includes(undefined)) this.#unreported = true;
    else if (own !== this.#announcedSpend) {
      this.#announcedSpend = own;
      await redis.announce('spend');
    }
  }

  async #readOthers(key: string): Promise<string[] | undefined> {
    const fields = await this.#stores.redis.attempt<string[]>(['HGETALL', key]);
    return fields?.filter((_, at) => at % 2 === 1 && fields[at - 1] !== this.#install);
  }
}
