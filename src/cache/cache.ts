import type { Redis } from '../redis/connection.js';
import type { Settings } from '../settings.js';
import { SECOND } from '../time.js';
import { addUsage, noUsage, tokensOf, type Usage } from '../usage.js';
import type { Entry } from './entry.js';
import { awaitTurn } from './lease.js';
import { STAGE_TTLS, type StageName } from './stages.js';
import { Tiers, type Storage } from './tiers.js';
import { Trace, type Step } from './trace.js';

export interface Stage<Value> extends Storage<Value> {
  name: StageName;
  /** Only one process at a time computes a key; the others wait for its value. For single keys. */
  exclusive?: boolean;
  /** In place of the stage's setting. */
  ttlSeconds?: number;
}

export interface CacheCounters {
  countLookups(stage: StageName, hits: number, misses: number, saved: Usage): void;
}

/** `hit`: someone else paid for it. `degraded`: it was made without something, and is not stored. */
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

  constructor(redis: Redis, settings: Settings, counters: CacheCounters) {
    this.#redis = redis;
    this.#settings = settings;
    this.#counters = counters;
    this.tiers = new Tiers(redis, settings.memoryCacheMb * 2 ** 20);
  }

  /**
   * The read-through: memory, then work already in flight, then Redis, then `compute` for what is left. A value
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
    const inner = new Trace(trace, step);
    const keys = hashes.map((hash) => `${stage.name}:${hash}`);
    const known = keys.map((key) => this.#atHand(key, stage));
    const missing = keys.flatMap((_, at) => (known[at] ? [] : [at]));
    if (missing.length > 0) {
      const filled = this.#fill(stage, keys, missing, inner, compute);
      for (const at of missing)
        known[at] = this.#share(
          keys[at]!,
          filled.then((outcomes) => outcomes.get(at)!),
        );
    }
    let outcomes: Outcome<Value>[] = [];
    try {
      outcomes = await Promise.all(known as Promise<Outcome<Value>>[]);
      if (outcomes.some(({ origin }) => origin === 'degraded')) trace.degrade();
      return outcomes.map(({ entry }) => entry.value);
    } finally {
      step.ms = performance.now() - started;
      step.tokens = tokensOf(inner.spent);
      this.#count(
        stage,
        step,
        trace,
        outcomes.filter(({ origin }) => origin === 'hit').map(({ entry }) => entry),
        keys.length,
      );
    }
  }

  async one<Value>(
    stage: Stage<Value>,
    hash: string,
    trace: Trace,
    compute: (trace: Trace) => Promise<Value>,
  ): Promise<Value> {
    const [value] = await this.all(stage, [hash], trace, async (_, inner) => [await compute(inner)]);
    return value as Value;
  }

  /** The stored value, if there is one. With a trace, finding it counts as a hit; not finding it never counts. */
  async peek<Value>(stage: Stage<Value>, hash: string, trace?: Trace): Promise<Value | undefined> {
    const started = performance.now();
    const key = `${stage.name}:${hash}`;
    const entry = this.tiers.local(key, stage) ?? (await this.tiers.sharedOne(key, stage));
    if (entry && trace) {
      const step = trace.begin(stage.name);
      step.ms = performance.now() - started;
      this.#count(stage, step, trace, [entry], 1);
    }
    return entry?.value;
  }

  /** Stores what was learnt for free. */
  put<Value>(stage: Stage<Value>, hash: string, value: Value): void {
    const key = `${stage.name}:${hash}`;
    if (!this.tiers.local(key, stage))
      void this.tiers.write(key, this.#entry(stage, value, noUsage()), stage);
  }

  #atHand<Value>(key: string, stage: Stage<Value>): Promise<Outcome<Value>> | undefined {
    const entry = this.tiers.local(key, stage);
    if (entry) return Promise.resolve({ entry, origin: 'hit' });
    const flight = this.#inFlight.get(key) as Promise<Outcome<Value>> | undefined;
    return flight?.then((outcome) => (outcome.origin === 'made' ? { ...outcome, origin: 'hit' } : outcome));
  }

  #share<Value>(key: string, outcome: Promise<Outcome<Value>>): Promise<Outcome<Value>> {
    const flight = outcome.finally(() => this.#inFlight.delete(key));
    this.#inFlight.set(key, flight);
    return flight;
  }

  async #fill<Value>(
    stage: Stage<Value>,
    keys: string[],
    wanted: number[],
    trace: Trace,
    compute: Compute<Value>,
  ): Promise<Map<number, Outcome<Value>>> {
    const outcomes = new Map<number, Outcome<Value>>();
    const stored = await this.tiers.shared(
      wanted.map((at) => keys[at]!),
      stage,
    );
    stored.forEach((entry, index) => entry && outcomes.set(wanted[index]!, { entry, origin: 'hit' }));
    const missing = wanted.filter((at) => !outcomes.has(at));
    const [first] = missing;
    if (first === undefined) return outcomes;

    const key = keys[first]!;
    const exclusive = stage.exclusive && this.#redis.state === 'up';
    const turn = exclusive
      ? await awaitTurn(this.#redis, key, () => this.tiers.sharedOne(key, stage))
      : undefined;
    if (turn && 'found' in turn) return outcomes.set(first, { entry: turn.found, origin: 'hit' });

    const writes: Promise<unknown>[] = [];
    try {
      const values = await compute(missing, trace);
      const share = 1 / missing.length;
      const cost = addUsage(addUsage(noUsage(), trace.spent, share), trace.saved, share);
      missing.forEach((at, index) => {
        const entry = this.#entry(stage, values[index] as Value, cost);
        outcomes.set(at, { entry, origin: trace.degraded ? 'degraded' : 'made' });
        if (!trace.degraded) writes.push(this.tiers.write(keys[at]!, entry, stage));
      });
      return outcomes;
    } finally {
      if (turn) this.#redis.later(Promise.all(writes).then(turn.release));
    }
  }

  #entry<Value>(stage: Stage<Value>, value: Value, cost: Usage): Entry<Value> {
    const ttl = stage.ttlSeconds ?? this.#settings[STAGE_TTLS[stage.name]];
    return { value, cost, expires: Date.now() + ttl * SECOND };
  }

  #count<Value>(stage: Stage<Value>, step: Step, trace: Trace, hits: Entry<Value>[], lookups: number): void {
    const saved = hits.reduce((sum, entry) => addUsage(sum, entry.cost), noUsage());
    step.hits = hits.length;
    step.misses = lookups - hits.length;
    trace.save(saved);
    if (!stage.bulk) this.#counters.countLookups(stage.name, step.hits, step.misses, saved);
  }
}
