import { statSync } from 'node:fs';
import type { CacheClearing } from '../cache/clearing.js';
import { deleteUnusedTranscripts } from '../ingest/ocr/unused-transcripts.js';
import { STAGE_NAMES } from '../pipeline/stages/index.js';
import { relevancyStage } from '../pipeline/stages/relevancy.js';
import { rerankStage } from '../pipeline/stages/rerank.js';
import { retrievalStage } from '../pipeline/stages/retrieval.js';
import { KeyedQueue } from '../platform/concurrency/keyed-queue.js';
import { messageOf } from '../platform/errors.js';
import { SECOND } from '../platform/time.js';
import { Orders, type Order } from '../state/erasure/orders.js';
import {
  recordFilter,
  sweepNotes,
  sweepRecords,
  sweepSharedNotes,
  type RecordFilter,
  type SweptRecord,
} from '../state/erasure/sweep.js';
import { namesPages, Traces } from '../state/erasure/traces.js';
import { kindsOf } from '../state/kind.js';
import type { AnsweringServices } from './answering.js';
import type { Resources } from './resources.js';

/** What one sweep removed, and what it failed to do, in words for the operator. */
export interface Swept {
  /** By the log's key, the ids of its entries. */
  entries: Map<string, Set<string>>;
  /** Their keys, each of which begins with its kind's. */
  notes: Set<string>;
  records: SweptRecord[];
  transcripts: number;
  faults: string[];
}

/** A cached value does not say what it was made from, so every stage goes but these, which hold only hashes and scores. */
const WORDLESS = [retrievalStage.name, relevancyStage.name, rerankStage.name];
const ERASED_STAGES = STAGE_NAMES.filter((name) => !WORDLESS.includes(name));
const SIGNAL = 'erase';
const PATIENCE_MS = 5 * SECOND;

const countOf = ({ entries, notes, records, transcripts }: Swept) =>
  [...entries.values()].reduce((sum, ids) => sum + ids.size, notes.size + records.length + transcripts);

/** Carries out erasures: this process's own at once, and the others' as soon as it hears of them. */
export class Eraser {
  readonly #services: Resources & Pick<AnsweringServices, 'reader'>;
  readonly #clearing: CacheClearing;
  readonly #orders: Orders;
  readonly #turns = new KeyedQueue<'erase'>();
  /** The orders that this process's memory is clean of. */
  readonly #carriedOut: Set<string>;
  #standing: { ids: string; traces: Traces; records: RecordFilter } | undefined;
  #wasApart = false;
  #isDue = false;
  #bot: string | undefined;

  constructor(services: Resources & Pick<AnsweringServices, 'reader'>, clearing: CacheClearing) {
    const { redis, store } = services;
    this.#services = services;
    this.#clearing = clearing;
    this.#orders = new Orders(services);
    this.#carriedOut = new Set(this.#orders.all().flatMap(({ id, done }) => (done ? id : [])));
    store.erased = () => this.#standingOrders().traces;
    store.signals.on('raised', (name) => (this.#isDue ||= name === SIGNAL));
    redis.on('up', () => (this.#wasApart = this.#isDue = true));
  }

  /** Keeps what was erased out of the records of an older backup. */
  get recordFilter(): RecordFilter {
    return this.#standingOrders().records;
  }

  erase(marks: readonly string[]): Promise<Swept> {
    return this.#turns.run('erase', async () => {
      const swept = await this.#carryOut([await this.#orders.add(marks)]);
      await this.#services.store.signals.raise(SIGNAL);
      return swept;
    });
  }

  /** For a timer. */
  async check(): Promise<void> {
    await this.noteOutage();
    if (this.#isDue || this.#bot !== this.#services.redis.bot) await this.catchUp();
  }

  /** Also for the end of a process, which may come before the timer does. */
  async noteOutage(): Promise<void> {
    if (this.#services.redis.state === 'down') await this.#orders.noteApart();
  }

  /** Rejects if something is left undone in the files. The next call tries it again. */
  catchUp(): Promise<void> {
    return this.#turns.run('erase', async () => {
      const { redis, log, store, knowledge } = this.#services;
      [this.#isDue, this.#bot] = [false, redis.bot];
      await this.#exchangeOrders();
      const due = this.#orders
        .all()
        .filter(({ id, owesRedis }) => !this.#carriedOut.has(id) || (owesRedis && redis.state === 'up'));
      if (due.length === 0) return;
      // A record that was changed before the order may no longer hold a trace.
      if (redis.state === 'up') await knowledge.share().catch(() => {});
      const swept = await this.#carryOut(due);
      if (due.some(({ owesRedis }) => owesRedis) && swept.faults.length === 0) {
        await store.signals.raise(SIGNAL);
      }
      if (countOf(swept) > 0) log.info('Carried out an erasure.', { removed: countOf(swept) });
      if (due.some(({ id }) => !this.#carriedOut.has(id))) throw new Error(swept.faults.join(' '));
    });
  }

  async #exchangeOrders(): Promise<boolean> {
    const wasApart = this.#wasApart;
    const answered = await this.#orders.exchange(wasApart);
    if (answered && wasApart) this.#wasApart = false;
    return answered;
  }

  async #carryOut(orders: Order[]): Promise<Swept> {
    const { redis } = this.#services;
    const traces = this.#tracesOf(orders);
    const swept = await this.#sweepHere(orders, traces);
    const foundHere = countOf(swept) > 0;
    const isOwed = orders.some(({ owesRedis }) => owesRedis);
    const fileFaults = await this.#rewriteFiles(orders, foundHere || isOwed);
    // What this replica held, it may have sent to Redis since the erasure.
    const redisFault =
      redis.state !== 'off' && (isOwed || foundHere)
        ? await this.#sweepRedis(traces, swept, isOwed).then(() => undefined, messageOf)
        : undefined;
    const done = fileFaults.length === 0;
    for (const order of orders) {
      await this.#orders.save({ ...order, done, owesRedis: redisFault !== undefined });
      if (done) this.#carriedOut.add(order.id);
    }
    swept.faults.push(...fileFaults);
    if (redisFault) {
      swept.faults.push(
        `Redis and the other replicas were not reached: ${redisFault}. ` +
          'That is made up for when a process with this DATA_DIR next reaches Redis. If you run no Redis, nothing is missing.',
      );
    }
    return swept;
  }

  async #sweepHere(orders: Order[], traces: Traces): Promise<Swept> {
    const { store, knowledge } = this.#services;
    const times = orders.map(({ at }) => at);
    const entries = new Map<string, Set<string>>();
    for (const kind of kindsOf('log')) {
      entries.set(kind.key, new Set(await store.log(kind).eraseLocal(traces)));
    }
    await this.#clearing.clearHere(ERASED_STAGES, Math.max(...times));
    return {
      entries,
      notes: new Set(await sweepNotes(this.#services, traces)),
      records: await sweepRecords(knowledge.corpus.db, this.#recordFilterOf(orders), Math.min(...times)),
      transcripts: orders.some(({ marks }) => namesPages(marks))
        ? await deleteUnusedTranscripts(knowledge.corpus)
        : 0,
      faults: [],
    };
  }

  /** Rejects when Redis is down. */
  async #sweepRedis(traces: Traces, swept: Swept, withCache: boolean): Promise<void> {
    const { redis, store, knowledge } = this.#services;
    if (!(await redis.comesUp(SECOND)) || !(await this.#exchangeOrders())) {
      throw new Error(redis.refusal ?? `Redis is down (${redis.fault})`);
    }
    for (const kind of kindsOf('log')) {
      for (const id of await store.log(kind).eraseShared(traces)) swept.entries.get(kind.key)!.add(id);
    }
    if (withCache) await this.#clearing.clear(ERASED_STAGES);
    for (const key of await sweepSharedNotes(this.#services, traces)) swept.notes.add(key);
    await knowledge.share();
  }

  /** SQLite overwrites a deleted row, but not the copies that it left when it moved the row. Gives what failed. */
  async #rewriteFiles(orders: Order[], isNeeded: boolean): Promise<string[]> {
    const { state, knowledge } = this.#services;
    const { db } = knowledge.corpus;
    // A replica with no volume meets every order again at each deploy, in files that are newer than the order.
    const mayHold = ({ done, at }: Order) => !done && statSync(db.path).birthtimeMs <= at;
    if (!isNeeded && !orders.some(mayHold)) return [];
    state.forgetSetAside(0);
    const faults: string[] = [];
    for (const file of [state, db]) {
      if (await file.scrub(PATIENCE_MS)) continue;
      faults.push(
        `${file.path} could not be rewritten, as it is busy or the disk is full, so it may hold deleted text.`,
      );
    }
    return faults;
  }

  #standingOrders(): { traces: Traces; records: RecordFilter } {
    const ids = this.#orders.ids().join();
    if (this.#standing?.ids !== ids) {
      const orders = this.#orders.all();
      this.#standing = { ids, traces: this.#tracesOf(orders), records: this.#recordFilterOf(orders) };
    }
    return this.#standing;
  }

  #tracesOf(orders: readonly Order[]): Traces {
    return new Traces(orders, (text) => this.#services.reader.question(text).text);
  }

  #recordFilterOf(orders: readonly Order[]): RecordFilter {
    return recordFilter(
      this.#tracesOf(orders),
      this.#tracesOf(orders.map((order) => ({ ...order, until: order.at }))),
    );
  }
}
