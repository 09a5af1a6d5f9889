import { EventEmitter } from 'node:events';
import type { z } from 'zod';
import { today } from './accounting/counters.js';
import type { Counts } from './accounting/daily-counts.js';
import { RateLimit } from './accounting/rate-limit.js';
import { summarise, type Stats } from './accounting/stats.js';
import type { AccessList } from './community/access/access-list.js';
import type { AdminLinks } from './community/access/admin-links.js';
import { exportShared, type Export } from './community/export.js';
import type { GapGroup } from './community/gaps.js';
import { OperatorInbox } from './community/inbox/inbox.js';
import { startDelivery } from './community/notice-delivery.js';
import type { RecentMatch } from './community/recent-matches.js';
import type { FlaggedAnswer } from './community/review.js';
import { teach, type Taught } from './community/teaching.js';
import type { Tickets } from './community/tickets.js';
import { importData } from './community/transfer.js';
import type { VotedAnswer, VoteEffect, Voter } from './community/votes.js';
import type { Finding } from './evaluation/doctor/finding.js';
import { checkModels } from './evaluation/doctor/models.js';
import { checkKnowledge, checkRedis } from './evaluation/doctor/storage.js';
import { checkTools } from './evaluation/doctor/tools.js';
import {
  evaluate,
  evaluatePairs,
  type Evaluation,
  type Labelled,
  type LabelledPair,
  type PairScores,
} from './evaluation/evaluate.js';
import { UPLOADS, type IngestOptions, type IngestReport } from './ingest/ingestor.js';
import { SyncScheduler } from './ingest/schedule/scheduler.js';
import type { AddedSources } from './ingest/added-sources.js';
import type { SourceSummary } from './knowledge/corpus.js';
import type { Tags } from './knowledge/passage.js';
import { sharingWarning } from './knowledge/sharing-fault.js';
import type { CustomModels } from './models/open.js';
import { AnswerSlots } from './models/queue/answer-slots.js';
import type { UrgencyOptions } from './models/queue/urgency.js';
import type { ExplainedAnswer } from './pipeline/answer/answer.js';
import type { PipelineOptions, SearchResult } from './pipeline/pipeline.js';
import type { Turn } from './pipeline/question/conversations.js';
import type { CuratedAnswer } from './pipeline/question/corrections.js';
import type { MessageForms } from './pipeline/question/forms.js';
import { CORE_STAGE_NAMES, STAGE_NAMES } from './pipeline/stages/index.js';
import type { Config } from './platform/config.js';
import { messageOf, UsageError } from './platform/errors.js';
import type { Health } from './platform/health.js';
import { createLog, type Log } from './platform/log.js';
import { configureNetwork } from './platform/network.js';
import { readSettings, type Environment, type Settings } from './platform/settings.js';
import { DAY, orAbort, type Repeating } from './platform/time.js';
import { openServices, type Services } from './services.js';
import { unlessDamaged } from './storage/faults.js';
import { Notes } from './storage/notes.js';
import type { SendNotice } from './storage/notices.js';
import type { RedisState } from './storage/redis/connection.js';
import type { State } from './storage/state.js';

export const MAX_RESULTS = 100;
const LONGEST_UNASKED = 1000;

export interface AnswerOptions extends PipelineOptions, UrgencyOptions {
  /** Who asks, for counting gaps. `false` keeps the question out of them and of the log, as for a trial. */
  asker?: string | false;
}

export interface Status {
  /** Gemini is the chat model and has no key, so answers are quotations. */
  keyless: boolean;
  chatModelUsable: boolean;
  /** Some chat model has no known price, so a budget cannot cap it. */
  unpriced: boolean;
  passages: number;
  memoryCacheBytes: number;
}

const wasSearchedFor = ({ answer }: ExplainedAnswer) => answer.cache === 'none' && answer.sources.length > 0;

/** The use cases. Every door calls these, and the library shows some of them. */
export class Assistant extends EventEmitter<{ answered: [ExplainedAnswer] }> {
  readonly settings: Settings;
  readonly log: Log;
  readonly config: Config;
  readonly health: Health;
  /** The admins, the allowed chats and the support chat. Read these here, since the settings hold only some. */
  readonly access: AccessList;
  readonly adminLinks: AdminLinks;
  readonly inbox: OperatorInbox;
  readonly #services: Services;
  readonly #unfinished = new Set<Promise<unknown>>();
  readonly #deliveries: Repeating[] = [];
  readonly #slots: AnswerSlots;
  #closing: Promise<void> | undefined;

  constructor(services: Services) {
    super();
    this.settings = services.settings;
    this.log = services.log;
    this.config = services.config;
    this.health = services.health;
    this.access = services.access;
    this.adminLinks = services.adminLinks;
    this.inbox = new OperatorInbox(services);
    this.#services = services;
    this.#slots = new AnswerSlots(services.settings.maxConcurrentAnswers);
  }

  // Questions

  /** Throws QuestionRefused for an empty or overlong question. No fault of Redis or a model gets out. */
  async answer(typed: string, options: AnswerOptions = {}): Promise<ExplainedAnswer> {
    const { pipeline, lifetime, storageHealth } = this.#services;
    if (lifetime.signal.aborted) throw new UsageError('The assistant is closed.');
    options.signal?.throwIfAborted();
    const answered = this.#slots
      .run(options, (urgency) => storageHealth.observe(pipeline.ask(typed, options, urgency), wasSearchedFor))
      .then((explained) => this.#record(explained, options));
    return orAbort(this.track(answered), options.signal);
  }

  /** Whether MAX_QUEUED_QUESTIONS are waiting for their turn under MAX_CONCURRENT_ANSWERS. */
  get overloaded(): boolean {
    return this.#slots.waiting >= this.settings.maxQueuedQuestions;
  }

  async search(query: string, { k = 5, tags }: { k?: number; tags?: Tags } = {}): Promise<SearchResult[]> {
    if (!Number.isInteger(k) || k < 1 || k > MAX_RESULTS) {
      throw new UsageError(`k should be a whole number from 1 to ${MAX_RESULTS}.`);
    }
    return this.track(
      this.#services.storageHealth.observe(this.#services.pipeline.search(query, k, tags), () => true),
    );
  }

  resetConversation(chat: string): Promise<void> {
    return this.#services.conversations.reset(chat);
  }

  /** The last question and answer of a conversation that is still going on. */
  async lastTurn(chat: string): Promise<Turn | undefined> {
    return (await this.#services.conversations.history(chat)).at(-1);
  }

  /** What kind of message a text is, by its form alone. */
  get forms(): MessageForms {
    return this.#services.reader.forms;
  }

  /** The text without its secrets, for a door that has to store it. */
  mask(text: string): string {
    return this.#services.reader.mask(text);
  }

  /** The free test of a message that nobody put to the bot: whether a model is worth asking, or it is a gap at most. */
  triage(text: string): 'on-topic' | 'off-topic' | 'chatter' {
    const { pipeline, reader } = this.#services;
    if (text.length > LONGEST_UNASKED || !this.forms.asks(text) || this.forms.isChatter(text)) {
      return 'chatter';
    }
    if (pipeline.isOnTopic(text)) return 'on-topic';
    return this.forms.isPlainQuestion(reader.question(text).text) ? 'off-topic' : 'chatter';
  }

  /** Answers only when it is sure. A real question that the documents do not answer becomes a gap. */
  async answerUnasked(
    text: string,
    options: AnswerOptions & { asker: string },
  ): Promise<ExplainedAnswer | undefined> {
    const { gaps, reader } = this.#services;
    const kind = this.triage(text);
    if (kind === 'off-topic' && !this.#services.servesManual()) {
      await gaps.record(reader.question(text), 'not-found', options.asker);
    }
    const explained =
      kind === 'on-topic' ? await this.answer(text, { ...options, history: [], unasked: true }) : undefined;
    return explained?.sure ? explained : undefined;
  }

  autoAnswers(chat: number, topic?: number): boolean {
    return this.#services.autoAnswerChats.isOn(chat, topic);
  }

  setAutoAnswers(chat: number, topic: number | undefined, on: boolean): Promise<void> {
    return this.#services.autoAnswerChats.set(chat, topic, on);
  }

  // The community

  /** Rejects with SecretInQuestion for a question that holds a secret. */
  teach(question: string, answer: string, by: string): Promise<Taught> {
    return teach(this.#services, question, answer, by);
  }

  curatedAnswers(): CuratedAnswer[] {
    return this.#services.curated
      .list()
      .map(({ id, question, answer, by, at }) => ({ id, question, answer, by, at }));
  }

  /** The curated answers that an admin should keep or forget, each with the reasons. */
  flaggedAnswers(): FlaggedAnswer[] {
    return this.#services.review.flagged();
  }

  /** Confirms a curated answer, which clears its flags. */
  keep(id: string): Promise<CuratedAnswer | undefined> {
    return this.#services.review.keep(id);
  }

  forget(idOrQuestion: string): Promise<CuratedAnswer | undefined> {
    return this.#services.review.forget(idOrQuestion);
  }

  /** The questions that were handed over to the admins. `list` gives the open ones. */
  get tickets(): Tickets {
    return this.#services.tickets;
  }

  vote(answer: VotedAnswer, voter: Voter, up: boolean): Promise<VoteEffect> {
    return this.#services.votes.cast(answer, voter, up);
  }

  /** The most asked first. */
  gaps(): Promise<GapGroup[]> {
    return this.#services.gaps.groups();
  }

  /** The latest paraphrase hits that nobody has unlinked, newest first. */
  async recentMatches(): Promise<RecentMatch[]> {
    const { recentMatches, corrections, reader } = this.#services;
    const [matches, corrected] = [await recentMatches.list(), corrections.view()];
    return matches.filter(
      ({ question, matched }) =>
        !corrected.areUnlinked(reader.question(question).hash, reader.question(matched).hash),
    );
  }

  unlink(question: string, matched: string): Promise<void> {
    const { corrections, reader } = this.#services;
    return corrections.unlink(reader.question(question), reader.question(matched));
  }

  /** The id that a Telegram group has now, which changes when it becomes a supergroup. */
  currentChatId(chat: number): number {
    return this.#services.chatMigrations.current(chat);
  }

  /** Tells whether this was news. */
  migrateChat(from: number, to: number): Promise<boolean> {
    return this.#services.chatMigrations.add(from, to);
  }

  /** Rejects when the shared store cannot be reached, since this file may then lack what it holds. */
  exportData(): Promise<Export> {
    return exportShared(this.#services);
  }

  /** Delivers the changes made here to the shared store, and gives a warning if it does not take them. */
  sharingWarning(): Promise<string | undefined> {
    return sharingWarning(this.#services);
  }

  /** `ingest` reports on the sites that were read again, or else on the uploads, if there were any. */
  async importData(json: string): Promise<{ records: number; uploads: number; ingest?: IngestReport }> {
    const { records, uploads, activity } = await importData(this.#services.operatorData, json);
    if (activity) await this.#services.activity.import(activity);
    const ingest = uploads.length > 0 ? await this.#services.ingestor.addUploads(uploads) : undefined;
    const sites = await this.addedSources.restoreSites();
    return { records, uploads: uploads.length, ingest: sites ?? ingest };
  }

  // Documents

  sources(): SourceSummary[] {
    return this.#services.ingestor.sources();
  }

  /** The channels and sites that admins add from Telegram. */
  get addedSources(): AddedSources {
    return this.#services.addedSources;
  }

  /** The file names. */
  uploads(): string[] {
    return this.#services.knowledge.corpus.documents(UPLOADS).map(({ path }) => path);
  }

  ingest(locations: readonly string[], options?: IngestOptions): Promise<IngestReport> {
    return this.#services.ingestor.ingest(locations, options);
  }

  /** Reads every known source again. */
  sync(): Promise<IngestReport> {
    return this.#services.ingestor.resync({ automatic: false });
  }

  /** For a bot that serves: keeps its documents current from `start` to `stop`. */
  syncScheduler(): SyncScheduler {
    return new SyncScheduler(this.#services);
  }

  /** Gives the reason where the file cannot be read. */
  upload(name: string, bytes: Uint8Array, chats?: string[]): Promise<IngestReport | string> {
    return this.#services.ingestor.upload(name, bytes, chats);
  }

  /** Removes a source or an upload. Gives the number of documents removed. */
  remove(location: string): Promise<number> {
    return this.#services.ingestor.remove(location);
  }

  async removeUpload(name: string): Promise<void> {
    await this.#services.ingestor.remove(name, { from: UPLOADS });
  }

  /** The folder sources that no longer exist, and whose documents are still served. */
  goneFolders(): string[] {
    return this.#services.ingestor.goneFolders();
  }

  // Operating

  get redisState(): RedisState {
    return this.#services.redis.state;
  }

  redisComesUp(): Promise<boolean> {
    return this.#services.redis.comesUp();
  }

  status(): Status {
    const { models, knowledge, cache } = this.#services;
    return {
      keyless: models.keyless !== undefined,
      chatModelUsable: ['up', 'unused'].includes(models.chat[0].health().state),
      unpriced: models.chat.some((model) => model.priceOf(0) === undefined),
      passages: knowledge.corpus.snapshot().passages,
      memoryCacheBytes: cache.tiers.memoryBytes,
    };
  }

  async stats(): Promise<Stats> {
    const {
      counters,
      models: { chat, embedder, reranker },
    } = this.#services;
    const periods = await counters.all();
    const spent = chat[0].priceOf(0) === undefined ? undefined : counters.spentToday();
    return {
      ...summarise(periods, spent, { all: STAGE_NAMES, always: CORE_STAGE_NAMES }),
      redis: this.redisState,
      models: [...chat, embedder, reranker].flatMap((model) => model?.health() ?? []),
    };
  }

  /** This install's totals, without those of other replicas. */
  async ownCounts(): Promise<Counts> {
    await this.#services.counters.flush();
    return this.#services.counters.own().total ?? {};
  }

  resetStats(): Promise<void> {
    return this.#services.counters.reset();
  }

  /** Clears one stage or all, in every process. Gives the number of Redis entries deleted. */
  clearCache(stage?: string): Promise<number> {
    return this.#services.clearCache(stage);
  }

  evaluate(rows: readonly Labelled[], withAnswers: boolean): Promise<Evaluation> {
    return evaluate(this.#services.pipeline, rows, withAnswers);
  }

  evaluatePairs(pairs: readonly LabelledPair[]): Promise<PairScores> {
    return evaluatePairs(this.#services.pipeline, pairs);
  }

  /** Checks the models, the MCP servers, Redis and the knowledge base. */
  async *diagnose(): AsyncIterable<Finding> {
    const { models, liveTools, pipeline, redis, knowledge } = this.#services;
    yield* checkModels(models, pipeline, this.settings);
    yield* checkTools(liveTools);
    yield* checkRedis(redis, this.settings);
    yield* checkKnowledge(knowledge.corpus, models, () => this.goneFolders());
  }

  // For the doors' own state

  /** state.db, for a door's own table. */
  get state(): State {
    return this.#services.state;
  }

  /** Keeps this assistant's data with that of the bot, where no token in the settings names one. */
  serveAs(bot: number): Promise<void> {
    return this.#services.botScope.serve(bot);
  }

  /** Short-lived values of one kind, which every replica can read. */
  notes<Value>(kind: string, schema: z.ZodType<Value>, ttlMs: number): Notes<Value> {
    return new Notes(this.#services, kind, schema, ttlMs);
  }

  /** Gives `send` each notice for the admins, until `stop` or `close`. */
  deliverNotices(send: SendNotice): Repeating {
    const delivery = startDelivery(this.#services, send);
    this.#deliveries.push(delivery);
    return delivery;
  }

  rateLimit(name: string, perMinute: number): RateLimit {
    return new RateLimit(this.#services.redis, name, perMinute);
  }

  // Starting and stopping

  /** Loads what the first question would otherwise load while others wait. It calls no model. */
  async warmUp(): Promise<void> {
    const { knowledge, reader, matcher } = this.#services;
    const { text } = reader.question('How does the first question get its answer?');
    unlessDamaged(() => knowledge.keywords.search(text, { k: 20 }));
    matcher.guards.against(text)('Why are answers given to questions?');
    await fetch('data:,');
    await knowledge.vectors
      ?.refresh()
      .catch(() => this.log.warn('The vector index is not ready, so keywords serve for now.'));
  }

  /** Has `close` wait for this work. */
  track<T>(work: Promise<T>): Promise<T> {
    const done = () => this.#unfinished.delete(work);
    this.#unfinished.add(work);
    work.then(done, done);
    return work;
  }

  /** Finishes the answers under way, stops a background ingest, and releases everything. */
  close(): Promise<void> {
    return (this.#closing ??= (async () => {
      this.#slots.hurry();
      while (this.#unfinished.size > 0) await Promise.allSettled(this.#unfinished);
      await Promise.all(this.#deliveries.map((delivery) => delivery.stop()));
      await this.#services.close();
    })());
  }

  #record(explained: ExplainedAnswer, { asker, chat, unasked }: AnswerOptions): ExplainedAnswer {
    const { recorder, recentMatches, gaps, activity } = this.#services;
    const { answer, question, matched, failure } = explained;
    if (!question) return explained;
    const { kind, cache, ms, usage } = answer;
    // What the bot kept quiet on is no answer, and is a gap only if the documents were searched in vain.
    const isSilent = unasked && !explained.sure;
    if (isSilent && (kind !== 'not-found' || explained.unsure || (failure && failure !== 'no-key'))) {
      return explained;
    }
    const counts = kind === 'curated' || !this.#services.servesManual();
    if (counts && !isSilent) recorder.countAnswer(answer);
    if (counts && !isSilent && asker !== false) activity.addAnswer(question, explained);
    this.log.info('Answered.', { kind, cache, ms, calls: usage.calls, failure });
    this.log.debug('The question.', { text: question.text, matched: matched?.text });

    if (failure === 'budget') {
      const values = { budget: this.settings.dailyBudgetUsd ?? 0 };
      const notice = { key: `budget:${today()}`, text: 'budgetSpent', values } as const;
      void this.track(this.#services.notices.raise(notice, DAY - (Date.now() % DAY)));
    }
    if (counts && matched) recentMatches.add(question.text, matched.text);
    const noted = counts && gaps.observe(explained, asker ?? chat);
    if (noted) {
      void this.track(noted.catch((error) => this.log.error(`Cannot record a gap: ${messageOf(error)}`)));
    }
    this.emit('answered', explained);
    return explained;
  }
}

export interface LaunchOptions {
  settings?: Partial<Settings>;
  models?: CustomModels;
  /** `start` logs to stdout. Everything else keeps stdout for its results. */
  logTo?: NodeJS.WriteStream;
}

/** An assistant for a command or a program. Only a service logs each answer unless LOG_LEVEL says so. */
export async function launch(
  env: Environment,
  { settings: options, models, logTo = process.stderr }: LaunchOptions = {},
): Promise<Assistant> {
  const settings = readSettings(env, options);
  const serves =
    logTo === process.stdout && (settings.telegramBotToken !== undefined || settings.port !== undefined);
  const logLevel = serves || options?.logLevel || env.LOG_LEVEL ? settings.logLevel : 'warn';
  const json = env.NODE_ENV === 'production' || (serves && !logTo.isTTY);
  const log = createLog({ ...settings, logLevel }, { stream: logTo, json });
  for (const warning of await configureNetwork(env)) log.warn(warning);
  return new Assistant(await openServices(settings, env, log, models));
}
