import { z } from 'zod';
import type { SpaceFilter } from '../knowledge/spaces/filter.js';
import { DAY, dayOf, HOUR } from '../platform/time.js';
import type { Counter } from '../state/counter.js';
import { defineKind } from '../state/kind.js';
import type { Counts } from '../state/layouts.js';
import type { Store } from '../state/store.js';
import { countsFor, plainName } from './by-space.js';

const countsSchema = z.record(z.string(), z.number());
const BY_THE_HOUR = new Set(['questions', 'hits']);
const BY_THE_DAY = /^(?:spent|saved|ingest)\.(?:usd|tokens)$/;
const SPENT = 'day.usd';
const spendPeriodAt = (time: number) => `day:${dayOf(time)}`;

/** Its periods are `total`, and each recent hour as `hour:2026-01-31T09`. */
export const STATS = defineKind({
  name: 'The stats by the hour. Their totals stay until they are reset.',
  shape: 'counter',
  schema: z.object({ since: z.number(), periods: z.record(z.string(), countsSchema) }),
  key: 'stats',
  layout: {
    table: 'counters',
    range: ['hour:', 'total'],
    periodAt: (time) => `hour:${new Date(time).toISOString().slice(0, 13)}`,
    periodsOf: (name, hour) => (BY_THE_HOUR.has(plainName(name)) ? ['total', hour] : ['total']),
    expiresMs: 400 * DAY,
    resetBy: 'reset-stats',
    encode: ({ since, periods }) => (since > 0 || periods.total ? [{ value: { since, periods } }] : []),
    decode: (report) => report,
  },
  scope: 'ids',
  sharing: 'on-read',
  retention: 48 * HOUR,
  backup: false,
});

export const SPEND = defineKind({
  name: "The day's spend, for the budget.",
  shape: 'counter',
  schema: z.number(),
  key: 'spend',
  layout: {
    table: 'counters',
    range: ['day:', 'day:~'],
    periodAt: spendPeriodAt,
    suffixAt: (time) => `:${dayOf(time)}`,
    encode: ({ periods }, time) =>
      Object.values(periods[spendPeriodAt(time)] ?? {}).map((value) => ({ value })),
    decode: (usd, time) => ({ periods: { [spendPeriodAt(time)]: { [SPENT]: usd } } }),
  },
  scope: 'ids',
  sharing: 'announced',
  retention: 2 * DAY,
  backup: false,
});

export const DAILY_COUNTS = defineKind({
  name: "The dashboard's figures for each day.",
  shape: 'counter',
  schema: z.object({ day: z.iso.date(), install: z.string(), counts: countsSchema }),
  key: 'daily-counts',
  layout: {
    table: 'daily_counts',
    range: ['0', '~'],
    periodAt: dayOf,
    encode: ({ install, periods }) =>
      Object.entries(periods).map(([day, counts]) => ({ part: day, value: { day, install, counts } })),
    decode: ({ day, install, counts }) => ({ install, periods: { [day]: counts } }),
  },
  scope: 'bot',
  sharing: 'on-read',
  retention: 366 * DAY,
  backup: 'days',
});

/** What was asked and spent. A reset of the stats leaves the figures by the day, and the day's spend. */
export class Counters {
  readonly stats: Counter;
  readonly daily: Counter;
  readonly spend: Counter;

  constructor(store: Store) {
    this.stats = store.counter(STATS);
    this.daily = store.counter(DAILY_COUNTS);
    this.spend = store.counter(SPEND);
  }

  add(name: string, amount = 1): void {
    (name === SPENT ? this.spend : this.stats).add(name, amount);
    if (BY_THE_DAY.test(plainName(name))) this.daily.add(name, amount);
  }

  /** Dollars spent since midnight UTC, by all replicas as far as is known. */
  spentToday(): number {
    return this.spend.sums(Date.now())[spendPeriodAt(Date.now())]?.[SPENT] ?? 0;
  }

  /** The sums of all replicas, for each of `count` days in UTC from the one that `start` is in. */
  async days(start: number, count: number, filter?: SpaceFilter): Promise<{ day: string; counts: Counts }[]> {
    await this.daily.exchange();
    const sums = countsFor(this.daily.sums(start), filter);
    return Array.from({ length: count }, (_, at) => dayOf(start + at * DAY)).map((day) => ({
      day,
      counts: sums[day] ?? {},
    }));
  }
}
