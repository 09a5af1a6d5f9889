import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { embedCached } from '../../cache/embeddings.js';
import { jsonCodec } from '../../cache/entry.js';
import type { Trace } from '../../cache/trace.js';
import { sha256 } from '../../platform/hash.js';
import { ignoreModelError } from '../../models/failure.js';
import type { Redis } from '../../storage/redis/connection.js';
import type { Settings } from '../../platform/settings.js';
import type { Lexicon } from '../../text/lexicon.js';
import { SECOND } from '../../platform/time.js';
import { embedQuestion } from './embedding.js';
import { whyPrivate, type Question } from '../question/reader.js';
import type { Run } from '../context.js';
import { Guards } from '../match/guards/index.js';
import { judge } from '../match/judge.js';
import { describe, nominate } from '../match/nominate.js';
import { MemoryPool, RedisPool, type Pool } from '../match/pool.js';

/** Raise it when the guards or the nomination change, so that no link made by the old ones is followed. */
const MATCH_VERSION = 1;
const CANDIDATES = 5;
const GUARDED = 20;
const LONGEST_FOR_CURATED = 600;
/** What this process remembers by itself, for when Redis is down or full. */
const IN_MEMORY = 2000;

const stage = {
  name: 'match',
  codec: jsonCodec(z.object({ text: z.string(), hash: z.string() }).nullable()),
  exclusive: true,
} as const;

/** One state of the curated answers, ready for matching. */
interface CuratedIndex {
  pool: Promise<Pool>;
  /** The questions found to restate none of them, which spares each cached answer the search. */
  strangers: LRUCache<string, true>;
}

/** The match stage: from a question to the earlier one that it restates. It never sees an answer. */
export class Matcher {
  readonly guards: Guards;
  readonly local: MemoryPool;
  readonly shared: RedisPool;
  readonly #settings: Settings;
  readonly #rules: string;
  readonly #filed = new WeakMap<Run['curated'], CuratedIndex>();

  constructor(redis: Redis, settings: Settings, lexicon: Lexicon) {
    this.#settings = settings;
    this.#rules = sha256(MATCH_VERSION, lexicon);
    this.guards = new Guards(lexicon);
    this.local = new MemoryPool(Math.min(IN_MEMORY, settings.matchMaxQuestions));
    this.shared = new RedisPool(redis, settings.matchMaxQuestions);
  }

  /** The answered question that this one restates, if any. */
  async earlier(run: Run, question: Question, trace: Trace): Promise<Question | undefined> {
    if (!this.#settings.matchEnabled || run.corrections.wasUnlinked(question.hash)) return undefined;
    const key = sha256(question.hash, this.#rules, run.model.id, run.prompts.match.version);
    // Not being able to match spoils no answer, so it must not keep one out of the cache.
    const target = await run.cache
      .one(stage, key, trace.apart(), async (inner) => {
        const reason = whyPrivate(question);
        if (reason) inner.note(`Not matched, because ${reason}.`);
        const candidates = reason
          ? []
          : await this.#candidates(run, question, [this.shared, this.local], inner);
        return (candidates.length > 0 && (await judge(run, question, candidates, inner))) || null;
      })
      .catch(ignoreModelError);
    return target && !run.corrections.areUnlinked(question.hash, target.hash) ? target : undefined;
  }

  /** The curated question that this one is or restates, if any. Only the verdict is cached: the list changes. */
  async curated(run: Run, question: Question, trace: Trace): Promise<Question | undefined> {
    const { curated } = run;
    if (curated.has(question.hash)) return question;
    // Nobody else is answered as this question, so against the curated ones only its length matters.
    if (!this.#settings.matchEnabled || curated.size === 0 || question.text.length > LONGEST_FOR_CURATED) {
      return undefined;
    }
    const own = trace.apart();
    const filed = this.#filed.get(curated) ?? {
      pool: this.#fileCurated(run, own),
      strangers: new LRUCache({ max: IN_MEMORY }),
    };
    this.#filed.set(curated, filed);
    if (filed.strangers.get(question.hash)) return undefined;
    return this.#findIn(await filed.pool, run, question, own).then(async (found) => {
      // Without its vector, the question may have missed a curated one that it would otherwise find.
      if (!found && (!run.models.embedder || (await run.embedded.get(question.hash)))) {
        filed.strangers.set(question.hash, true);
      }
      return found;
    }, ignoreModelError);
  }

  /** Whether `asked` would be answered as `earlier`, were that the only question remembered. Throws ModelError. */
  async wouldReuse(run: Run, earlier: Question, asked: Question, trace: Trace): Promise<boolean> {
    if (whyPrivate(earlier) ?? whyPrivate(asked)) return false;
    const pool = new MemoryPool(1);
    pool.add(describe(earlier, await embedQuestion(run, earlier, trace), Infinity));
    return (await this.#findIn(pool, run, asked, trace)) !== undefined;
  }

  /** Makes an answered question one that others may be matched to. */
  async remember(run: Run, question: Question, trace: Trace): Promise<void> {
    if (!this.#settings.matchEnabled || whyPrivate(question)) return;
    const embedded = await embedQuestion(run, question, trace.apart());
    const entry = describe(question, embedded, Date.now() + this.#settings.redisTtlMatch * SECOND);
    this.local.add(entry);
    this.shared.add(entry);
  }

  /** For a pool whose members change the answer: the verdict is cached under the candidates too. */
  async #findIn(pool: Pool, run: Run, question: Question, trace: Trace): Promise<Question | undefined> {
    const candidates = await this.#candidates(run, question, [pool], trace);
    if (candidates.length === 0) return undefined;
    const context = sha256(
      candidates.map(({ hash }) => hash).sort(),
      run.model.id,
      run.prompts.match.version,
    );
    const verdict = async (inner: Trace) => (await judge(run, question, candidates, inner)) ?? null;
    return (await run.cache.one(stage, `${question.hash}:${context}`, trace, verdict)) ?? undefined;
  }

  /** The best nominees that no guard and no correction objects to. */
  async #candidates(run: Run, question: Question, pools: Pool[], trace: Trace): Promise<Question[]> {
    const asked = describe(question, await embedQuestion(run, question, trace), 0);
    const nominees = (await Promise.all(pools.map((pool) => nominate(pool, asked)))).flat();
    const distinct = new Map(
      nominees.sort((a, b) => b.score - a.score).map(({ question }) => [question.hash, question]),
    );

    const objectionTo = this.guards.against(question.text);
    const candidates: Question[] = [];
    for (const other of [...distinct.values()].slice(0, GUARDED)) {
      if (candidates.length === CANDIDATES) break;
      if (run.corrections.areUnlinked(question.hash, other.hash)) continue;
      const objection = objectionTo(other.text);
      if (objection) trace.note(`Refused "${other.text}": they differ in ${objection}.`);
      else candidates.push(other);
    }
    if (distinct.size === 0) trace.note('No known question is close enough to be worth a verdict.');
    return candidates;
  }

  async #fileCurated(run: Run, trace: Trace): Promise<Pool> {
    const questions = [...run.curated].map(([hash, { question }]) => ({ hash, text: question }));
    const { embedder } = run.models;
    const inputs = questions.map(({ text }) => ({ kind: 'query', text }) as const);
    const vectors =
      embedder && (await embedCached(run.cache, embedder, inputs, trace).catch(ignoreModelError));
    // Keywords serve for now, and the next question tries for the vectors again.
    if (embedder && !vectors) this.#filed.delete(run.curated);
    const pool = new MemoryPool(Infinity);
    for (const [at, question] of questions.entries()) {
      if (at % 20 === 19) await new Promise(setImmediate);
      pool.add(describe(question, vectors && { space: embedder.id, vector: vectors[at]! }, Infinity));
    }
    return pool;
  }
}
