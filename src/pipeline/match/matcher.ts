import type { Clearable } from '../../cache/clearing.js';
import type { Disk } from '../../cache/disk.js';
import { isLive } from '../../cache/entry.js';
import type { Trace } from '../../cache/trace.js';
import type { Scope } from '../../knowledge/scope.js';
import { sha256 } from '../../platform/hash.js';
import type { Settings } from '../../platform/settings.js';
import { SECOND } from '../../platform/time.js';
import type { Redis } from '../../storage/redis/connection.js';
import type { Lexicon } from '../../text/lexicon.js';
import type { CorrectionsView } from '../question/corrections.js';
import type { Question } from '../question/reader.js';
import { DiskPool } from './disk-pool.js';
import { Guards } from './guards/index.js';
import { toPoolEntry, nominate, type Embedded } from './nominate.js';
import { MemoryPool, RedisPool, type ReadablePool } from './pool.js';

/** Raise it when the guards or the nomination change, so that no link made by the old ones is followed. */
const MATCH_VERSION = 2;
const CANDIDATES = 5;
const GUARDED = 20;
/** How many questions this process remembers by itself. */
const IN_MEMORY = 2000;

interface Search {
  question: Question;
  embedded: Embedded | undefined;
  corrections: Pick<CorrectionsView, 'areUnlinked'>;
  scope: Scope;
  /** By default, the questions that were remembered for the scope's audiences. */
  pools?: ReadablePool[];
}

/** Remembers answered questions, and finds those that a new one may restate. It calls no model. */
export class Matcher implements Clearable {
  readonly enabled: boolean;
  readonly guards: Guards;
  readonly shared: RedisPool;
  readonly #redis: Redis;
  readonly #version: string;
  readonly #local: MemoryPool;
  readonly #onDisk: DiskPool;
  readonly #ttlMs: number;

  constructor(redis: Redis, disk: Disk, settings: Settings, lexicon: Lexicon) {
    this.enabled = settings.matchEnabled;
    this.#redis = redis;
    this.#version = sha256(MATCH_VERSION, lexicon);
    this.guards = new Guards(lexicon);
    this.shared = new RedisPool(redis, settings.matchMaxQuestions);
    this.#local = new MemoryPool(Math.min(IN_MEMORY, settings.matchMaxQuestions));
    this.#onDisk = new DiskPool(disk, settings.matchMaxQuestions);
    this.#ttlMs = settings.redisTtlMatch * SECOND;
  }

  /** Goes into the key of every verdict. A verdict holds another member's question, so each bot has its own. */
  get version(): string {
    return this.#version + (this.#redis.bot ?? '');
  }

  remember(question: Question, embedded: Embedded | undefined, { audiences }: Scope): void {
    const made = Date.now();
    const entry = { ...toPoolEntry(question, embedded, made + this.#ttlMs, audiences[0]), made };
    for (const pool of [this.shared, this.#local, this.#onDisk]) pool.add(entry);
  }

  /** The closest earlier questions, without those that a guard refuses or that a member has unlinked from this one. */
  async candidates(
    { question, embedded, corrections, scope, pools }: Search,
    trace: Trace,
  ): Promise<Question[]> {
    const searches = (pools ? [''] : scope.audiences).flatMap((audience) => {
      const asked = toPoolEntry(question, embedded, 0, audience);
      return (pools ?? this.#remembered()).map((pool) => nominate(pool, asked));
    });
    const nominees = (await Promise.all(searches)).flat();
    const distinct = new Map(
      nominees.sort((a, b) => b.score - a.score).map(({ question }) => [question.hash, question]),
    );

    const objectionTo = this.guards.against(question.text);
    const candidates: Question[] = [];
    for (const other of [...distinct.values()].slice(0, GUARDED)) {
      if (candidates.length === CANDIDATES) break;
      if (corrections.areUnlinked(question.hash, other.hash)) continue;
      const objection = objectionTo(other.text);
      if (objection) trace.note(`Refused "${other.text}": they differ in ${objection}.`);
      else candidates.push(other);
    }
    if (distinct.size === 0) trace.note('No known question is close enough to be worth a verdict.');
    return candidates;
  }

  clearLocal(): void {
    this.#local.clear();
  }

  clearShared(): Promise<void> {
    return this.shared.clear();
  }

  /** Each tier's questions, without those that are older than the TTL now allows. */
  #remembered(): ReadablePool[] {
    return [this.shared, this.#local, this.#onDisk].map((pool) => ({
      buckets: (names) => pool.buckets(names),
      get: async (ids) =>
        (await pool.get(ids)).filter(({ made = 0, expires }) => isLive({ made, expires }, this.#ttlMs)),
    }));
  }
}
