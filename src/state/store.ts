import { z } from 'zod';
import type { RedisState } from '../storage/redis/connection.js';
import type { Sqlite } from '../storage/sqlite.js';
import type { Backing } from './backing.js';
import { BotScope } from './bot-scope.js';
import { Counter } from './counter.js';
import type { Traces } from './erasure/traces.js';
import { Inbox, pruneInbox } from './inbox.js';
import { kindsOf, msOf, type CounterKind, type Kind, type LogKind, type NoteKind } from './kind.js';
import { EntryLog } from './log.js';
import { Notes } from './notes.js';
import { expiredTombstones, forgetTombstones, Records } from './records.js';
import { Signals } from './signals.js';

/** Whether state reaches the other replicas. It is `off` where there is no Redis. */
export type Sharing = RedisState;

/** The counters and logs of an export, by the field that each kind names. */
export type Activity = Record<string, unknown[] | undefined>;

const backedUp = () =>
  [...kindsOf('log'), ...kindsOf('counter')].flatMap((kind) =>
    kind.backup ? { kind, field: kind.backup } : [],
  );

export const activitySchema = (): z.ZodType<Activity> =>
  z.object(Object.fromEntries(backedUp().map(({ kind, field }) => [field, z.array(kind.schema).optional()])));

/** Opens notes, counters and logs by their kind, and flushes, prunes and backs up whatever has been declared. */
export class Store {
  readonly signals: Signals;
  readonly bots: BotScope;
  /** What the logs take in no more. */
  erased: () => Traces | undefined = () => undefined;
  readonly #backing: Backing;
  readonly #opened = new Map<Kind, unknown>();

  constructor(backing: Backing) {
    this.#backing = backing;
    this.bots = new BotScope(backing);
    this.signals = new Signals(backing);
  }

  get sharing(): Sharing {
    return this.#backing.redis.state;
  }

  notes<Value>(kind: NoteKind<Value>): Notes<Value> {
    return this.#once(kind, () => new Notes(this.#backing, kind));
  }

  counter<Value>(kind: CounterKind<Value>): Counter<Value> {
    return this.#once(kind, () => new Counter(this.#backing, kind, this.signals, this.bots));
  }

  log<Entry>(kind: LogKind<Entry>): EntryLog<Entry> {
    return this.#once(kind, () => new EntryLog(this.#backing, kind, () => this.erased()));
  }

  inbox<Update extends { update_id: number }>(bot: number, schema: z.ZodType<Update>): Inbox<Update> {
    return new Inbox(this.#backing.state, bot, schema);
  }

  async flush(shape?: 'counter' | 'log'): Promise<void> {
    await Promise.all(this.#buffered(shape).map((one) => one.flush()));
  }

  /** Deletes what is past its kind's retention. The records are in `knowledge`. */
  async prune(knowledge: Sqlite): Promise<void> {
    const { state, settings } = this.#backing;
    await state.write(() => {
      for (const table of ['notes', 'notices']) {
        state.run(`DELETE FROM ${table} WHERE expires <= ?`, Date.now());
      }
      pruneInbox(this.#backing);
    });
    await Promise.all(this.#buffered().map((one) => one.prune()));
    state.eraseSoon();
    state.forgetSetAside();
    for (const kind of kindsOf('record')) {
      if (kind.retention === 'forever') continue;
      await new Records(knowledge, kind).deleteBefore(Date.now() - msOf(kind.retention, settings));
    }
    // With KNOWLEDGE_STORE=redis, SharedRecords removes these from the file and from Redis together.
    if (settings.knowledgeStore === 'redis') return;
    for (let rows; (rows = expiredTombstones(knowledge)).length > 0;) await forgetTombstones(knowledge, rows);
  }

  async export(): Promise<Activity> {
    const activity: Activity = {};
    for (const { kind, field } of backedUp()) activity[field] = await this.#open(kind).export();
    return activity;
  }

  /** Takes what `activitySchema` has checked. */
  async import(activity: Activity): Promise<void> {
    for (const { kind, field } of backedUp()) await this.#open(kind).import(activity[field] ?? []);
  }

  #buffered(shape?: 'counter' | 'log'): (Counter | EntryLog)[] {
    return (shape ? [shape] : (['counter', 'log'] as const)).flatMap(kindsOf).map((kind) => this.#open(kind));
  }

  #open(kind: CounterKind<unknown> | LogKind<unknown>): Counter | EntryLog {
    return kind.shape === 'log' ? this.log(kind) : this.counter(kind);
  }

  #once<Opened>(kind: Kind, open: () => Opened): Opened {
    if (!this.#opened.has(kind)) this.#opened.set(kind, open());
    return this.#opened.get(kind) as Opened;
  }
}
