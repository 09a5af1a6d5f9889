import { parseJson } from '../platform/json.js';
import { MINUTE } from '../platform/time.js';
import type { Watch } from '../storage/redis/changes.js';
import { installOf, readHash, redisKeyOf, writeHash, type Backing } from './backing.js';
import type { BotScope } from './bot-scope.js';
import { CountTable } from './count-table.js';
import { msOf, type CounterKind } from './kind.js';
import type { Periods, Report } from './layouts.js';
import type { Signals } from './signals.js';

type Field = [name: string, text: string];

/**
 * Counts that survive a restart and add up across a bot's replicas. Each install keeps its own in its file and reports
 * them whole to Redis, so a repeated report counts nothing twice and an emptied Redis loses nothing.
 */
export class Counter<Value = unknown> {
  readonly #backing: Backing;
  readonly #kind: CounterKind<Value>;
  readonly #signals: Signals;
  readonly #bots: BotScope;
  readonly #table: CountTable;
  readonly #pending = new Map<string, number>();
  #watch: Watch | undefined;
  /** The time of the first count that Redis may lack. */
  #unreportedSince: number | undefined = Date.now();
  /** The bot and the install of the last report. */
  #reportedAs: string | undefined;
  #lastSaved: Report | undefined;

  constructor(backing: Backing, kind: CounterKind<Value>, signals: Signals, bots: BotScope) {
    this.#backing = backing;
    this.#kind = kind;
    this.#signals = signals;
    this.#bots = bots;
    this.#table = new CountTable(backing, kind.layout);
    backing.redis.on('up', () => (this.#unreportedSince ??= Date.now()));
    signals.on('raised', (name) => name === this.#resetSignal && this.#pending.clear());
  }

  add(name: string, amount = 1): void {
    if (amount) this.#pending.set(name, (this.#pending.get(name) ?? 0) + amount);
  }

  /** From now on, `flush` reads the other replicas' counts whenever they announce a change. */
  follow(): void {
    this.#watch ??= this.#backing.redis.watch(this.#kind.key, 2 * MINUTE);
  }

  /** The sums from the period of that time on. The other replicas' counts are those of the last `exchange`. */
  sums(from = this.#oldest, whose: 'all' | 'own' = 'all'): Periods {
    const sums: Periods = {};
    const add = (period: string, name: string, value: number) =>
      ((sums[period] ??= {})[name] = (sums[period][name] ?? 0) + value);
    const [own, resetAt] = [installOf(this.#backing), this.#resetAt()];
    for (const { install, since, periods } of this.#table.reports(from)) {
      if (since < resetAt || (whose === 'own' && install !== own)) continue;
      for (const [period, counts] of Object.entries(periods)) {
        for (const [name, value] of Object.entries(counts)) add(period, name, value);
      }
    }
    for (const [period, name, amount] of this.#pendingRows()) add(period, name, amount);
    return sums;
  }

  /** Saves and reports what was counted since the last call. With nothing counted, it sends nothing. */
  async flush(): Promise<void> {
    await this.#save();
    await this.#report();
    if (this.#watch?.due() && !(await this.#read())) this.#watch.wake();
  }

  /** Takes in the other replicas' reports, and gives Redis those that it lacks. */
  async exchange(): Promise<void> {
    await this.flush();
    await this.#read();
  }

  /** Starts from nothing, on every replica. */
  async reset(): Promise<void> {
    await this.#signals.raise(this.#resetSignal);
    await this.flush();
  }

  prune(): Promise<void> {
    return this.#table.deleteBefore(this.#oldest);
  }

  async export(): Promise<Value[]> {
    await this.exchange();
    const reports = this.#table.reports(this.#oldest);
    return reports.flatMap((report) =>
      this.#kind.layout.encode(report, Date.now()).map(({ value }) => value),
    );
  }

  async import(values: readonly Value[]): Promise<void> {
    await this.#table.merge(values.map((value) => this.#decode(value, '', Date.now())));
    await this.exchange();
  }

  get #oldest(): number {
    return Date.now() - msOf(this.#kind.retention, this.#backing.settings);
  }

  get #bot(): string {
    return this.#backing.redis.bot ?? 'none';
  }

  get #resetSignal(): string {
    return `${this.#kind.layout.resetBy}:${this.#bot}`;
  }

  /** The first release's signal named no bot, so it counts for the bot that inherits. */
  #resetAt(): number {
    const { resetBy } = this.#kind.layout;
    if (!resetBy) return 0;
    return Math.max(
      this.#signals.time(this.#resetSignal),
      this.#bots.inherits ? this.#signals.time(resetBy) : 0,
    );
  }

  #pendingRows(): [period: string, name: string, amount: number][] {
    const { layout } = this.#kind;
    const present = layout.periodAt(Date.now());
    return [...this.#pending].flatMap(([name, amount]) =>
      (layout.periodsOf?.(name, present) ?? [present]).map((period): [string, string, number] => [
        period,
        name,
        amount,
      ]),
    );
  }

  async #save(): Promise<void> {
    const [now, resetAt] = [Date.now(), this.#resetAt()];
    const changes = this.#pending.size > 0 || (resetAt > 0 && this.#table.since() < resetAt);
    if (changes) {
      await this.#backing.state.write(() => {
        this.#table.add(this.#pendingRows(), resetAt);
        this.#pending.clear();
      });
      this.#unreportedSince ??= now;
    }
    const [last, install] = [this.#lastSaved, installOf(this.#backing)];
    if (!changes && last?.install === install) return;
    this.#lastSaved = this.#table.own(now);
    // What a damaged state.db took with it still counts, as against the budget.
    if (last && last.install !== install) await this.#table.merge([last]);
  }

  async #report(): Promise<void> {
    const { redis } = this.#backing;
    const [now, install] = [Date.now(), installOf(this.#backing)];
    const [reporter, from] = [`${this.#bot}:${install}`, this.#unreportedSince];
    const isNew = reporter !== this.#reportedAs;
    if (redis.state !== 'up' || (from === undefined && !isNew)) return;
    [this.#reportedAs, this.#unreportedSince] = [reporter, undefined];
    const own = this.#table.own(this.#table.holdsOthers ? (from ?? now) : this.#oldest);
    const fields = this.#fieldsOf(own, now);
    if (fields.length === 0) return;
    // The reports that this install made before it knew its bot are part of this one, and would count twice.
    const earlier = [install, `none:${install}`].filter((field) => field !== reporter);
    const dropped =
      isNew && this.#kind.scope === 'ids' && redis.attempt(['HDEL', this.#keyAt(now), ...earlier]);
    if (!(await this.#write(fields, now)) || (await dropped) === undefined) {
      [this.#reportedAs, this.#unreportedSince] = [undefined, from];
    }
  }

  /** Tells whether Redis answered. */
  async #read(): Promise<boolean> {
    const [now, oldest] = [Date.now(), this.#kind.layout.periodAt(this.#oldest)];
    const shared = await readHash(this.#backing, this.#keyAt(now));
    if (!shared) return false;
    const own = installOf(this.#backing);
    const known = () => this.#table.stored(this.#oldest).flatMap((report) => this.#fieldsOf(report, now));
    const inFile = new Map(known());
    const [news, expired]: [Report[], string[]] = [[], []];
    for (const [field, text] of shared) {
      const value =
        inFile.get(field) !== text && this.#isOurs(field) ? parseJson(this.#kind.schema, text) : undefined;
      if (value === undefined) continue;
      const report = this.#decode(value, field.split(':').at(-1)!, now);
      const periods = Object.keys(report.periods);
      if (periods.length > 0 && periods.every((period) => period < oldest)) expired.push(field);
      else news.push(report);
    }
    // Where Redis has no other install's report at all, as after it was emptied, those last seen stay.
    if ([...shared.keys()].some((field) => field.split(':').at(-1) !== own)) this.#table.forgetOthers();
    await this.#table.merge(news);
    const lacking = known().filter(([field, text]) => shared.get(field) !== text);
    if (lacking.length > 0) await this.#write(lacking, now);
    if (expired.length > 0) await this.#backing.redis.attempt(['HDEL', this.#keyAt(now), ...expired]);
    return true;
  }

  /** A field that names no bot is from the first release, and counts for the bot that inherits. */
  #isOurs(field: string): boolean {
    if (this.#kind.scope === 'bot') return true;
    return field.includes(':') ? field.startsWith(`${this.#bot}:`) : this.#bots.inherits;
  }

  #decode(value: Value, install: string, time: number): Report {
    return { install, since: 0, ...this.#kind.layout.decode(value, time) };
  }

  #fieldsOf(report: Report, time: number): Field[] {
    return this.#kind.layout
      .encode(report, time)
      .map(({ part = this.#bot, value }) => [`${part}:${report.install}`, JSON.stringify(value)]);
  }

  #keyAt(time: number): string {
    return redisKeyOf(this.#backing, this.#kind) + (this.#kind.layout.suffixAt?.(time) ?? '');
  }

  async #write(fields: Field[], time: number): Promise<boolean> {
    const { key, layout, retention, sharing } = this.#kind;
    const expiresMs = layout.expiresMs ?? msOf(retention, this.#backing.settings);
    const taken = await writeHash(this.#backing, this.#keyAt(time), fields, expiresMs);
    if (taken && sharing === 'announced') await this.#backing.redis.announce(key);
    return taken;
  }
}
