import { setMaxListeners } from 'node:events';
import { Budget } from './accounting/budget.js';
import { Counters } from './accounting/counters.js';
import { StatsRecorder } from './accounting/recorder.js';
import { Cache } from './cache/cache.js';
import { cacheClearing } from './cache/clearing.js';
import { Disk } from './cache/disk.js';
import { AccessList } from './community/access/access-list.js';
import { AdminLinks } from './community/access/admin-links.js';
import { AutoAnswerChats } from './community/auto-answer.js';
import { ChatMigrations } from './community/chat-migrations.js';
import { Corrections } from './community/corrections.js';
import { CuratedAnswers } from './community/curated.js';
import { Gaps } from './community/gaps.js';
import { Activity } from './community/inbox/activity.js';
import { RecentMatches } from './community/recent-matches.js';
import { forgetOldData } from './community/retention.js';
import { CuratedReview } from './community/review.js';
import { Tickets } from './community/tickets.js';
import type { OperatorData } from './community/transfer.js';
import { Votes } from './community/votes.js';
import { Ingestor, UPLOADS } from './ingest/ingestor.js';
import { SiteSchedule } from './ingest/schedule/site-schedule.js';
import { SyncHistory } from './ingest/sync-history.js';
import { AddedSources } from './ingest/added-sources.js';
import { standsInDocuments } from './knowledge/keywords/verbatim.js';
import { manualCheck } from './knowledge/manual.js';
import { openKnowledge, type Knowledge } from './knowledge/open.js';
import { openModels, type CustomModels, type Models } from './models/open.js';
import { loadPrices } from './models/prices.js';
import { supportCheck } from './pipeline/answer/check.js';
import { FixedAnswers } from './pipeline/answer/fixed-answers.js';
import type { PipelineServices } from './pipeline/context.js';
import { Matcher } from './pipeline/match/matcher.js';
import { Pipeline } from './pipeline/pipeline.js';
import { loadPrompts } from './pipeline/prompts.js';
import { Conversations } from './pipeline/question/conversations.js';
import { QuestionReader } from './pipeline/question/reader.js';
import { STAGE_NAMES, STAGES } from './pipeline/stages/index.js';
import { Config } from './platform/config.js';
import { messageOf } from './platform/errors.js';
import { Health } from './platform/health.js';
import type { Log } from './platform/log.js';
import type { Environment, Settings } from './platform/settings.js';
import { MINUTE, repeat, SECOND } from './platform/time.js';
import { BotScope } from './storage/bot-scope.js';
import { Notices } from './storage/notices.js';
import { Redis } from './storage/redis/connection.js';
import { Signals } from './storage/signals.js';
import { State } from './storage/state.js';
import { StorageHealth } from './storage/storage-health.js';
import { lexiconSchema } from './text/lexicon.js';
import { LiveTools } from './tools/live-tools.js';

/** What has to be opened, and may fail to. */
interface Resources {
  settings: Settings;
  env: Environment;
  log: Log;
  config: Config;
  health: Health;
  state: State;
  redis: Redis;
  botScope: BotScope;
  signals: Signals;
  notices: Notices;
  counters: Counters;
  models: Models;
  knowledge: Knowledge;
  /** Aborted by `close`. */
  lifetime: AbortController;
}

/** Everything behind the assistant. No door sees it. */
export interface Services extends Resources, PipelineServices {
  disk: Disk;
  recorder: StatsRecorder;
  conversations: Conversations;
  pipeline: Pipeline;
  ingestor: Ingestor;
  addedSources: AddedSources;
  siteSchedule: SiteSchedule;
  review: CuratedReview;
  curated: CuratedAnswers;
  corrections: Corrections;
  gaps: Gaps;
  votes: Votes;
  tickets: Tickets;
  activity: Activity;
  syncHistory: SyncHistory;
  /** Whether the answers come from askonce's own manual, so that they say nothing of the community. */
  servesManual(): boolean;
  recentMatches: RecentMatches;
  chatMigrations: ChatMigrations;
  access: AccessList;
  adminLinks: AdminLinks;
  autoAnswerChats: AutoAnswerChats;
  operatorData: OperatorData;
  storageHealth: StorageHealth;
  /** Deletes what is past its time. It runs at start and every ten minutes. */
  forgetOldData(): Promise<void>;
  clearCache(stage?: string): Promise<number>;
  /** Stops a background ingest, and releases everything. */
  close(): Promise<void>;
}

/** The one place where the services are constructed and given to each other. */
export async function openServices(
  settings: Settings,
  env: Environment,
  log: Log,
  custom: CustomModels = {},
): Promise<Services> {
  const config = new Config(settings.configDir);
  const health = new Health();
  const lifetime = new AbortController();
  setMaxListeners(0, lifetime.signal);
  const state = new State(settings.dataDir);
  const redis = await Redis.open(settings, log);
  health.warnWhile('redis', () => redis.refusal && `Redis refuses commands: ${redis.refusal}`);
  let knowledge: Knowledge | undefined;
  try {
    const botScope = new BotScope({ state, redis }, settings);
    await botScope.check();
    const signals = new Signals({ state, redis });
    await signals.poll();
    const notices = new Notices({ state, redis }, config, log);
    const counters = new Counters({ state, redis }, signals, botScope, settings.dailyBudgetUsd !== undefined);
    await counters.flush();
    const models = await openModels(settings, custom, {
      prices: loadPrices(config),
      budget: new Budget(counters, settings.dailyBudgetUsd),
      timeoutMs: settings.modelTimeoutMs,
      log,
      signal: lifetime.signal,
    });
    knowledge = await openKnowledge(settings, models.embedder?.id, log, health);
    return connect({
      settings,
      env,
      log,
      config,
      health,
      state,
      redis,
      botScope,
      signals,
      notices,
      counters,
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

function connect(resources: Resources): Services {
  const { settings, env, log, config, state, redis, signals, counters, models, knowledge, lifetime } =
    resources;
  const { corpus } = knowledge;
  const lexicon = config.yaml('lexicon.yaml', lexiconSchema);
  const reader = new QuestionReader(lexicon, (value) => standsInDocuments(knowledge.keywords, value));
  const servesManual = manualCheck(corpus);
  const recorder = new StatsRecorder(counters, servesManual);
  const activity = new Activity({ state, redis }, counters.daily, settings);
  const syncHistory = new SyncHistory({ state, redis });
  const disk = new Disk(settings, log);
  const cache = new Cache(redis, settings, recorder, disk);
  const matcher = new Matcher(redis, disk, settings, lexicon);
  const corrections = new Corrections(corpus.db, reader);
  const curated = new CuratedAnswers(corpus.db, reader);
  const liveTools = new LiveTools(config, env, log);
  const answering = {
    cache,
    knowledge,
    models,
    prompts: loadPrompts(config, settings.botAbout),
    check: supportCheck(lexicon),
    about: settings.botAbout,
    reader,
    matcher,
    curated,
    corrections,
    liveTools,
  };
  const conversations = new Conversations({ state, redis }, settings.redisTtlConversation);
  const pipeline = new Pipeline(answering, conversations, new FixedAnswers(config));
  const siteSchedule = new SiteSchedule(corpus, { state, redis }, settings.knowledgeStore === 'redis');
  const ingestor = new Ingestor({
    notices: resources.notices,
    adminIds: (): number[] => access.adminIds(),
    siteSchedule,
    syncHistory,
    settings,
    knowledge,
    cache,
    embedder: models.embedder,
    mediaReaders: models.readers,
    signal: lifetime.signal,
  });
  const addedSources = new AddedSources(corpus, ingestor);
  const gaps = new Gaps(corpus, matcher.guards);
  const review = new CuratedReview({ knowledge, curated, notices: resources.notices, ingestor });
  const votes = new Votes(corpus.db, { corrections, gaps, curated, review, activity, servesManual });
  const tickets = new Tickets(corpus.db, { state, redis }, settings.retentionDays);
  const chatMigrations = new ChatMigrations(corpus.db);
  const access = new AccessList(corpus.db, settings, chatMigrations);
  const autoAnswerChats = new AutoAnswerChats(corpus.db, settings.autoAnswerChats, chatMigrations);
  const recentMatches = new RecentMatches(redis);

  const complain = (error: unknown) => log.error(`Housekeeping failed: ${messageOf(error)}`);
  const ttlsMs = new Map(STAGES.map((stage) => [stage.name, stage.ttl(settings) * SECOND]));
  const storageHealth = new StorageHealth({ ...resources, knowledge: corpus.db });
  const lists = [activity, recentMatches, matcher.shared];
  const forget = () => forgetOldData({ settings, state, gaps, votes, tickets, corrections, lists });
  // A command ends before the first round of housekeeping.
  void disk.sweep(ttlsMs);
  const firstRound = forget().catch(complain);
  const housekeeping = [
    repeat(SECOND, () => activity.flush(), complain),
    repeat(10 * MINUTE, () => disk.sweep(ttlsMs), complain),
    repeat(SECOND / 2, () => signals.check().then(() => counters.check()), complain),
    repeat(10 * MINUTE, forget, complain),
    repeat(SECOND / 2, () => storageHealth.check().then(() => resources.botScope.check()), complain),
  ];
  return {
    ...resources,
    ...answering,
    disk,
    recorder,
    conversations,
    pipeline,
    ingestor,
    addedSources,
    siteSchedule,
    review,
    gaps,
    votes,
    tickets,
    activity,
    syncHistory,
    servesManual,
    recentMatches,
    chatMigrations,
    access,
    adminLinks: new AdminLinks(access, resources),
    autoAnswerChats,
    operatorData: {
      corpus,
      kinds: [
        curated.records,
        corrections.unlinks,
        votes.records,
        tickets.records,
        gaps.records,
        review.records,
        addedSources.records,
        chatMigrations.records,
        ...access.records,
        autoAnswerChats.records,
      ],
      uploads: UPLOADS,
    },
    storageHealth,
    forgetOldData: forget,
    clearCache: cacheClearing({
      redis,
      signals,
      tiers: cache.tiers,
      disk,
      stageNames: STAGE_NAMES,
      companions: { match: [matcher, recentMatches] },
    }),
    async close() {
      lifetime.abort(new Error('The assistant was closed.'));
      await Promise.all([
        ...housekeeping.map((job) => job.stop()),
        firstRound,
        ingestor.idle(),
        liveTools.close(),
      ]);
      await disk.close();
      await activity.flush().catch(complain);
      await counters.flush();
      await storageHealth.check().catch(complain);
      await Promise.all([knowledge.close(), redis.close()]);
      state.close();
    },
  };
}
