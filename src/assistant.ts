import { EventEmitter, setMaxListeners } from 'node:events';
import { Cache } from './cache/cache.js';
import { Config } from './platform/config.js';
import { messageOf, UsageError } from './platform/errors.js';
import { Ingestor } from './ingest/ingestor.js';
import { LiveTools } from './tools/live-tools.js';
import { openKnowledge, type Knowledge } from './knowledge/open.js';
import type { Tags } from './knowledge/passage.js';
import type { Log } from './platform/log.js';
import { openModels, type GivenModels, type Models } from './models/open.js';
import { loadPrices } from './models/prices.js';
import type { Explained } from './pipeline/answer/answer.js';
import { Asker, type DoorOptions, type SearchResult } from './pipeline/pipeline.js';
import { FixedAnswers } from './pipeline/answer/fixed-answers.js';
import { Matcher } from './pipeline/stages/match.js';
import { loadPrompts } from './pipeline/prompts.js';
import { QuestionReader } from './pipeline/question/reader.js';
import type { Parts } from './pipeline/context.js';
import { Redis } from './storage/redis/connection.js';
import type { Environment, Settings } from './platform/settings.js';
import { cacheClearing } from './cache/clearing.js';
import { Conversations } from './pipeline/question/conversations.js';
import { Corrections } from './community/corrections.js';
import { CuratedAnswers } from './community/curated.js';
import { Ledger } from './accounting/counters.js';
import { SupportLoop } from './community/teaching.js';
import type { NoteStores } from './storage/notes.js';
import { Signals } from './storage/signals.js';
import { openState } from './storage/state.js';
import { summarise, Tally, type Stats } from './accounting/stats.js';
import { lexiconSchema } from './text/lexicon.js';
import { MINUTE, orAbort, repeat, SECOND, type Repeating } from './platform/time.js';

export const MAX_RESULTS = 100;

interface Opened {
  settings: Settings;
  env: Environment;
  log: Log;
  config: Config;
  stores: NoteStores;
  signals: Signals;
  ledger: Ledger;
  tally: Tally;
  models: Models;
  knowledge: Knowledge;
  lifetime: AbortController;
}

export interface AnswerOptions extends DoorOptions {
  /** Who asks, for counting gaps. `false` keeps the question out of them, as for a trial. */
  asker?: string | false;
}

/** The one place that wires the parts. Doors talk to this; the library shows a narrower face of it. */
export class Assistant extends EventEmitter<{ answered: [Explained] }> {
  readonly settings: Settings;
  readonly log: Log;
  readonly config: Config;
  readonly stores: NoteStores;
  readonly ledger: Ledger;
  readonly parts: Parts;
  readonly asker: Asker;
  readonly ingestor: Ingestor;
  readonly conversations: Conversations;
  readonly support: SupportLoop;
  /** Clears one stage or all, in every process. Gives the number of Redis entries deleted. */
  readonly clearCache: (stage?: string) => Promise<number>;
  readonly #tally: Tally;
  readonly #lifetime: AbortController;
  readonly #chores: Repeating[];
  readonly #inHand = new Set<Promise<unknown>>();
  #closing: Promise<void> | undefined;

  static async open(
    settings: Settings,
    env: Environment,
    log: Log,
    given: GivenModels = {},
  ): Promise<Assistant> {
    const config = new Config(settings.configDir);
    const lifetime = new AbortController();
    setMaxListeners(0, lifetime.signal);
    const state = openState(settings.dataDir);
    const redis = await Redis.open(settings, log);
    let knowledge: Knowledge | undefined;
    try {
      const stores = { state, redis };
      const signals = new Signals(stores);
      await signals.poll();
      const ledger = new Ledger(stores, signals, settings.dailyBudgetUsd !== undefined);
      await ledger.flush();
      const tally = new Tally(ledger, settings.dailyBudgetUsd);
      const context = {
        prices: loadPrices(config),
        budget: tally,
        timeoutMs: settings.modelTimeoutMs,
        log,
        signal: lifetime.signal,
      };
      const models = await openModels(settings, given, context);
      knowledge = await openKnowledge(settings, models.embedder?.id, log);
      return new Assistant({
        settings,
        env,
        log,
        config,
        stores,
        signals,
        ledger,
        tally,
        models,
        knowledge,
        lifetime,
      });
    } catch (error) {
      await Promise.all([knowledge?.close(), redis.close()]);
      state.close();
      throw error;
    }
  }

  private constructor(opened: Opened) {
    super();
    const { settings, log, config, stores, signals, ledger, tally, models, knowledge, lifetime } = opened;
    this.settings = settings;
    this.log = log;
    this.config = config;
    this.stores = stores;
    this.ledger = ledger;
    this.#tally = tally;
    this.#lifetime = lifetime;

    const { redis } = stores;
    const { corpus } = knowledge;
    const lexicon = config.yaml('lexicon.yaml', lexiconSchema);
    const reader = new QuestionReader(lexicon);
    const cache = new Cache(redis, settings, tally);
    const matcher = new Matcher(redis, settings, lexicon);
    const corrections = new Corrections(corpus.db, reader);
    const curated = new CuratedAnswers(corpus.db, reader);
    const liveTools = new LiveTools(config, opened.env, log);
    this.parts = {
      cache,
      knowledge,
      models,
      prompts: loadPrompts(config),
      reader,
      matcher,
      curated,
      corrections,
      liveTools,
    };
    this.conversations = new Conversations(stores, settings.redisTtlConversation);
    this.asker = new Asker(this.parts, this.conversations, new FixedAnswers(config));
    this.ingestor = new Ingestor({
      settings,
      knowledge,
      cache,
      embedder: models.embedder,
      signal: lifetime.signal,
    });
    this.support = new SupportLoop(this.parts, this.asker, stores, settings);
    this.clearCache = cacheClearing({
      redis,
      signals,
      cache,
      matcher,
      recentMatches: this.support.recentMatches,
    });

    const complain = (error: unknown) => log.error(`Housekeeping failed: ${messageOf(error)}`);
    this.#chores = [
      repeat(SECOND / 2, () => signals.poll().then(() => ledger.flush()), complain),
      repeat(10 * MINUTE, () => this.support.forgetOldData(), complain),
    ];
  }

  /** Throws QuestionRefused for an empty or overlong question. No fault of Redis or a model gets out. */
  async answer(typed: string, options: AnswerOptions = {}): Promise<Explained> {
    if (this.#lifetime.signal.aborted) throw new UsageError('The assistant is closed.');
    options.signal?.throwIfAborted();
    return orAbort(
      this.track(this.asker.ask(typed, options).then((explained) => this.#record(explained, options))),
      options.signal,
    );
  }

  async search(query: string, { k = 5, tags }: { k?: number; tags?: Tags } = {}): Promise<SearchResult[]> {
    if (!Number.isInteger(k) || k < 1 || k > MAX_RESULTS) {
      throw new UsageError(`k should be a whole number from 1 to ${MAX_RESULTS}.`);
    }
    return this.track(this.asker.search(query, k, tags));
  }

  /** Loads what the first question would otherwise load while others wait. It calls no model. */
  async warmUp(): Promise<void> {
    const { knowledge, reader, matcher } = this.parts;
    const { text } = reader.question('How does the first question get its answer?');
    knowledge.keywords.search(text, { k: 20 });
    matcher.guards.against(text)('Why are answers given to questions?');
    await fetch('data:,');
    await knowledge.vectors
      ?.refresh()
      .catch(() => this.log.warn('The vector index is not ready, so keywords serve for now.'));
  }

  async stats(): Promise<Stats> {
    const { chat, embedder, reranker } = this.parts.models;
    const periods = await this.ledger.all();
    return {
      ...summarise(periods, chat[0].priceOf(0) === undefined ? undefined : this.ledger.spentToday()),
      redis: this.stores.redis.state,
      models: [...chat, embedder, reranker].flatMap((model) => model?.health() ?? []),
    };
  }

  /** Finishes the answers in hand, stops a background ingest, and releases everything. */
  close(): Promise<void> {
    return (this.#closing ??= (async () => {
      while (this.#inHand.size > 0) await Promise.allSettled(this.#inHand);
      this.#lifetime.abort(new Error('The assistant was closed.'));
      await Promise.all([
        ...this.#chores.map((chore) => chore.stop()),
        this.ingestor.idle(),
        this.parts.liveTools.close(),
      ]);
      await this.ledger.flush();
      await Promise.all([this.parts.knowledge.close(), this.stores.redis.close()]);
      this.stores.state.close();
    })());
  }

  /** Has `close` wait for this work. */
  track<T>(work: Promise<T>): Promise<T> {
    const done = () => this.#inHand.delete(work);
    this.#inHand.add(work);
    work.then(done, done);
    return work;
  }

  #record(explained: Explained, { asker, chat }: AnswerOptions): Explained {
    const { answer, question, matched, failure } = explained;
    if (!question) return explained;
    const { kind, cache, ms, usage } = answer;
    this.#tally.countAnswer(answer);
    this.log.info('Answered.', { kind, cache, ms, calls: usage.calls, failure });
    this.log.debug('The question.', { text: question.text, matched: matched?.text });

    const noted = this.support.observe(explained, asker ?? chat);
    if (noted) {
      void this.track(noted.catch((error) => this.log.error(`Cannot record a gap: ${messageOf(error)}`)));
    }
    this.emit('answered', explained);
    return explained;
  }
}
