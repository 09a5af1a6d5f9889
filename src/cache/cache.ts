import { addUsage, noUsage, tokensOf, type Usage } from '../models/usage.js';
import type { Settings } from '../platform/settings.js';
import { SECOND } from '../platform/time.js';
import type { Redis } from '../storage/redis/connection.js';
import type { Disk } from './disk.js';
import type { Entry } from './entry.js';
import { awaitTurn } from './turn.js';
import { Tiers, type Storage } from './tiers.js';
import { Trace, type Step } from './trace.js';

export interface Stage<Value> extends Storage<Value> {
  /** Only one process at a time computes a key; the others wait for its value. For single keys. */
  exclusive?: boolean;
  /** A value for which this is false is returned to the caller, but not stored. */
  isComplete?(value: Value): boolean;
  /** Such a value is for the caller who computed it alone. It is not stored, nor is any made from it. For single keys. */
  isPersonal?(value: Value): boolean;
}

export interface CacheCounters {
  countLookups(stage: string, hits: number, misses: number, saved: Usage): void;
}

/**
 * `hit`: it was stored, or another caller computed it. `degraded`: a model or a service failed while it was computed,
 * so it is not stored.
 */
interface Outcome<Value> {
  entry: Entry<Value>;
  origin: 'hit' | 'made' | 'degraded';
}

/** Gets the positions of the keys that are missing, and gives their values in that order. */
type Compute<Value> = (missing: number[], trace: Trace) => Promise<Value[]>;

/** Every stage is a function of its inputs, remembered under their hash. Nothing is ever invalidated. */
export class Cache {
  readonly tiers: Tiers;
  readonly #redis: Redis;
  readonly #settings: Settings;
  readonly #counters: CacheCounters;
  readonly #inFlight = new Map<string, Promise<Outcome<unknown>>>();

  constructor(redis: Redis, settings: Settings, counters: CacheCounters, disk?: Disk) {
    this.#redis = redis;
    this.#settings = settings;
    this.#counters = counters;
    this.tiers = new Tiers(redis, disk, settings);
  }

  /**
   * The read-through: memory, then Redis, then the disk, then work already in flight, then `compute` for what is left. A value
   * is not stored when `compute` throws or degrades its trace.
   */
  async all<Value>(
    stage: Stage<Value>,
    hashes: readonly string[],
    trace: Trace,
    compute: Compute<Value>,
  ): Promise<Value[]> {
    const started = performance.now();
    const step = trace.begin(stage.name);
    const keys = hashes.map((hash) => `${stage.name}:${hash}`);
    // The reads of one call go out together, so a batch takes one round trip, on a cluster too.
    const stored = await Promise.all(keys.map((key) => this.tiers.read(key, stage)));
    let hits = stored.filter((entry) => entry !== undefined);
    try {
      if (hits.length === keys.length) return hits.map(({ value }) => value);
      const inner = new Trace(trace, step);
      const outcomes = await Promise.all(this.#complete(stage, keys, stored, inner, compute));
      step.tokens = tokensOf(inner.spent);
      hits = outcomes.flatMap(({ entry, origin }) => (origin === 'hit' ? entry : []));
      if (outcomes.some(({ origin }) => origin === 'degraded')) trace.degrade();
      return outcomes.map(({ entry }) => entry.value);
    } finally {
      step.ms = performance.now() - started;
      this.#count(stage, step, trace, hits, keys.length);
    }
  }

  async one<Value>(
    stage: Stage<Value>,
    hash: string,
    trace: Trace,
    compute: (trace: Trace) => Promise<Value>,
  ): Promise<Value> {
    let computed = false;
    const values = await this.all(stage, [hash], trace, async (_, inner) => {
      computed = true;
      return [await compute(inner)];
    });
    const value = values[0] as Value;
    return !computed && stage.isPersonal?.(value) ? compute(trace) : value;
  }

  /** The stored value, if there is one. With a trace, finding it counts as a hit; not finding it never counts. */
  async peek<Value>(stage: Stage<Value>, hash: string, trace?: Trace): Promise<Value | undefined> {
    const started = performance.now();
    const key = `${stage.name}:${hash}`;
    const entry = await this.tiers.read(key, stage);
    if (entry && trace) {
      const step = trace.begin(stage.name);
      step.ms = performance.now() - started;
      this.#count(stage, step, trace, [entry], 1);
    }
    return entry?.value;
  }

  /** Stores a value that came as a by-product of other work, so a hit on it counts as saving nothing. */
  put<Value>(stage: Stage<Value>, hash: string, value: Value): void {
    const key = `${stage.name}:${hash}`;
    if (!this.tiers.local(key, stage)) {
      void this.tiers.write(key, this.#entry(stage, value, noUsage()), stage);
    }
  }

  #complete<Value>(
    stage: Stage<Value>,
    keys: string[],
    stored: (Entry<Value> | undefined)[],
    trace: Trace,
    compute: Compute<Value>,
  ): Promise<Outcome<Value>>[] {
    const known = keys.map((key, at) => {
      // Another caller may have made it while Redis was asked.
      const entry = stored[at] ?? this.tiers.local(key, stage);
      if (entry) return Promise.resolve<Outcome<Value>>({ entry, origin: 'hit' });
      const flight = this.#inFlight.get(key) as Promise<Outcome<Value>> | undefined;
      return flight?.then((outcome): Outcome<Value> =>
        outcome.origin === 'made' ? { ...outcome, origin: 'hit' } : outcome,
      );
    });
    const missing = keys.flatMap((_, at) => (known[at] ? [] : [at]));
    const made = missing.length > 0 ? this.#make(stage, keys, missing, trace, compute) : undefined;
    return keys.map((key, at) => {
      if (known[at]) return known[at];
      const flight = made!
        .then((outcomes) => outcomes[missing.indexOf(at)]!)
        .finally(() => this.#inFlight.delete(key));
      this.#inFlight.set(key, flight);
      return flight;
    });
  }

  async #make<Value>(
    stage: Stage<Value>,
    keys: string[],
    missing: number[],
    trace: Trace,
    compute: Compute<Value>,
  ): Promise<Outcome<Value>[]> {
    const key = keys[missing[0]!]!;
    const exclusive = stage.exclusive && this.#redis.state === 'up';
    const lease = exclusive
      ? await awaitTurn(this.#redis, key, () => this.tiers.shared(key, stage))
      : undefined;
    if (lease && 'found' in lease) return [{ entry: lease.found, origin: 'hit' }];

    const writes: Promise<unknown>[] = [];
    try {
      const values = await compute(missing, trace);
      const share = 1 / missing.length;
      const cost = addUsage(addUsage(noUsage(), trace.spent, share), trace.saved, share);
      return missing.map((at, index) => {
        const entry = this.#entry(stage, values[index] as Value, cost, trace.ends);
        const degraded =
          trace.degraded || stage.isComplete?.(entry.value) === false || stage.isPersonal?.(entry.value);
        if (!degraded) writes.push(this.tiers.write(keys[at]!, entry, stage));
        return { entry, origin: degraded ? 'degraded' : 'made' };
      });
    } finally {
      if (lease) this.#redis.later(Promise.all(writes).then(lease.release));
    }
  }

  #entry<Value>(stage: Stage<Value>, value: Value, cost: Usage, ends = Infinity): Entry<Value> {
    const made = Date.now();
    return { value, cost, made, expires: Math.min(ends, made + stage.ttl(this.#settings) * SECOND) };
  }

  #count<Value>(stage: Stage<Value>, step: Step, trace: Trace, hits: Entry<Value>[], lookups: number): void {
    const saved = hits.reduce((sum, entry) => addUsage(sum, entry.cost), noUsage());
    step.hits = hits.length;
    step.misses = lookups - hits.length;
    trace.save(saved);
    if (!stage.bulk) this.#counters.countLookups(stage.name, step.hits, step.misses, saved);
  }
}
