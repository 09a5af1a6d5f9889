import { EventEmitter } from 'node:events';
import type { z } from 'zod';
import { RateLimit } from './accounting/rate-limit.js';
import type { Stats } from './accounting/stats.js';
import { erase, type Erased, type Erasing } from './assistant/erase.js';
import { withNotices, type NoticedAnswer } from './assistant/incident-notice.js';
import { diagnose, logModelEnds, statsOf, statusOf, type Status } from './assistant/inspect.js';
import { requireReady, untilReady } from './assistant/ready.js';
import { recordAnswer } from './assistant/record-answer.js';
import { restore, type AdminsRestored, type Imported } from './assistant/restore.js';
import { triage, type Triage } from './assistant/triage.js';
import { ongoingIn, whichProduct, type ProductVerdict } from './assistant/which-product.js';
import { voteDownAs } from './assistant/vote-down.js';
import type { AccessList } from './community/access/access-list.js';
import type { AdminLinks } from './community/access/admin-links.js';
import type { ChatSpaces } from './community/access/chat-spaces.js';
import type { SupportChats } from './community/access/support-chats.js';
import type { MemberSpaces, MemberView } from './community/access/member-spaces.js';
import type { SpaceSetup } from './community/access/space-setup.js';
import { listed } from './community/curated.js';
import { exportShared, type Export } from './community/export.js';
import type { GapGroup } from './community/gaps.js';
import { OperatorInbox } from './community/inbox/inbox.js';
import type { Shown } from './community/incidents/all-clear.js';
import type { Incident, Incidents } from './community/incidents/incidents.js';
import { startDelivery, type DeliverNotice } from './community/notice-delivery.js';
import type { RecentMatch } from './community/recent-matches.js';
import type { FlaggedAnswer } from './community/review.js';
import type { FalseHelpers } from './community/scams/false-helpers.js';
import { postedSecretsIn } from './community/scams/posted-secrets.js';
import { teach, type Taught } from './community/teaching.js';
import type { Tickets } from './community/tickets.js';
import type { VotedAnswer, VoteEffect, Voter } from './community/votes.js';
import type { Finding } from './evaluation/doctor/finding.js';
import {
  evaluate,
  evaluatePairs,
  type Evaluation,
  type Labelled,
  type LabelledPair,
  type PairScores,
} from './evaluation/evaluate.js';
import type { IngestOptions, Ingestor, IngestReport } from './ingest/ingestor.js';
import { SyncScheduler } from './ingest/schedule/scheduler.js';
import { findUploads, type StoredUpload } from './ingest/spaces/uploads.js';
import type { AddedSources } from './ingest/added-sources.js';
import type { SourceSummary } from './knowledge/corpus.js';
import type { Asker } from './knowledge/scope.js';
import { sharingWarning } from './knowledge/sharing-fault.js';
import { filterOf, type SpaceChoice } from './knowledge/spaces/filter.js';
import { uploadsOf } from './knowledge/spaces/names.js';
import type { Spaces } from './knowledge/spaces/spaces.js';
import { AnswerSlots } from './models/queue/answer-slots.js';
import type { UrgencyOptions } from './models/queue/urgency.js';
import type { ExplainedAnswer } from './pipeline/answer/answer.js';
import { threadOf } from './pipeline/conversation/thread.js';
import type { PipelineOptions, SearchResult } from './pipeline/pipeline.js';
import type { Turn } from './pipeline/answer/turns.js';
import { AttachmentRoom } from './pipeline/question/attachment-room.js';
import type { CuratedAnswer } from './pipeline/question/corrections.js';
import type { MessageForms } from './pipeline/question/forms.js';
import type { Calendar } from './pipeline/time/calendar.js';
import type { Config } from './platform/config.js';
import { UsageError } from './platform/errors.js';
import type { Health } from './platform/health.js';
import type { Log } from './platform/log.js';
import type { Settings } from './platform/settings.js';
import { orAbort, type Repeating } from './platform/time.js';
import type { Services } from './services.js';
import type { Inbox } from './state/inbox.js';
import type { NoteKind } from './state/kind.js';
import type { Counts } from './state/layouts.js';
import type { Notes } from './state/notes.js';
import type { RedisState } from './storage/redis/connection.js';
import type { Range } from './text/secrets.js';

export const MAX_RESULTS = 100;

export interface AnswerOptions
  extends Omit<PipelineOptions, 'voteDown' | 'onAttachmentsRead'>, UrgencyOptions {
  /** Who asks, for counting gaps. `false` keeps the question out of the gaps and the question log, as for a trial. */
  asker?: string | false;
}

const wasSearchedFor = ({ answer }: ExplainedAnswer) => answer.cache === 'none' && answer.sources.length > 0;

/**
 * The use cases. The doors (CLI, HTTP, MCP and Telegram) call only these, and the library exposes some of them.
 * Those that take more than a few lines are written out in assistant/.
 */
export class Assistant extends EventEmitter<{ answered: [ExplainedAnswer] }> {
  readonly settings: Settings;
  readonly log: Log;
  readonly config: Config;
  readonly health: Health;
  /** The admins, the allowed chats and the support chat. Read these here, since the settings hold only some. */
  readonly access: AccessList;
  /** The named audiences and their sources. To move a source, use `placeSource`. */
  readonly spaces: Spaces;
  readonly chatSpaces: ChatSpaces;
  readonly supportChats: SupportChats;
  readonly memberSpaces: MemberSpaces;
  readonly spaceSetup: SpaceSetup;
  readonly adminLinks: AdminLinks;
  readonly inbox: OperatorInbox;
  readonly incidents: Incidents;
  readonly calendar: Calendar;
  readonly #services: Services;
  readonly #unfinished = new Set<Promise<unknown>>();
  readonly #deliveries: Repeating[] = [];
  readonly #slots: AnswerSlots;
  readonly #attachmentRoom = new AttachmentRoom();
  #closing: Promise<void> | undefined;

  constructor(services: Services) {
    super();
    this.settings = services.settings;
    this.log = services.log;
    this.config = services.config;
    this.health = services.health;
    this.access = services.access;
    this.spaces = services.knowledge.spaces;
    this.chatSpaces = services.chatSpaces;
    this.supportChats = services.supportChats;
    this.memberSpaces = services.memberSpaces;
    this.spaceSetup = services.spaceSetup;
    this.adminLinks = services.adminLinks;
    this.inbox = new OperatorInbox(services);
    this.incidents = services.incidents;
    this.calendar = services.calendar;
    this.#services = services;
    this.#slots = new AnswerSlots(services.settings.maxConcurrentAnswers);
  }

  // Questions

  /**
   * Throws QuestionRefused for an empty or overlong question, and NotReady while `waiting`. No other fault of Redis or
   * a model gets out.
   */
  async answer(typed: string, options: AnswerOptions = {}): Promise<NoticedAnswer> {
    const { pipeline, lifetime, storageHealth } = this.#services;
    if (lifetime.signal.aborted) throw new UsageError('The assistant is closed.');
    requireReady(this.#services);
    options.signal?.throwIfAborted();
    const voter = options.asker ?? options.chat;
    const asking = voter ? { ...options, voteDown: voteDownAs(this.#services, voter, options) } : options;
    const answered = this.#attachmentRoom
      .run(options.attachments ?? [], (onAttachmentsRead) =>
        this.#slots.run(options, (urgency) =>
          storageHealth.observe(
            pipeline.ask(typed, { ...asking, onAttachmentsRead }, urgency),
            wasSearchedFor,
          ),
        ),
      )
      .then((explained) => {
        if (recordAnswer(this.#services, explained, options, (work) => void this.track(work))) {
          this.emit('answered', explained);
        }
        return withNotices(this.#services, explained, options.unasked);
      });
    return orAbort(this.track(answered), options.signal);
  }

  /** Whether MAX_QUEUED_QUESTIONS are waiting for their turn under MAX_CONCURRENT_ANSWERS. */
  get overloaded(): boolean {
    return this.#slots.waiting >= this.settings.maxQueuedQuestions;
  }

  /** How many questions wait until there is memory for their attachments. */
  get waitingForMemory(): number {
    return this.#attachmentRoom.waiting;
  }

  async search(query: string, { k = 5, tags, space }: Asker & { k?: number } = {}): Promise<SearchResult[]> {
    if (!Number.isInteger(k) || k < 1 || k > MAX_RESULTS) {
      throw new UsageError(`k should be a whole number from 1 to ${MAX_RESULTS}.`);
    }
    requireReady(this.#services);
    return this.track(
      this.#services.storageHealth.observe(
        this.#services.pipeline.search(query, k, { tags, space }),
        () => true,
      ),
    );
  }

  resetConversation(chat: string): Promise<void> {
    return this.#services.conversations.reset(chat);
  }

  /** The turns about the last matter of a conversation that is still going on. */
  async exchange(chat: string, asker: Asker): Promise<Turn[]> {
    const { conversations, pipeline } = this.#services;
    return threadOf(await conversations.history(chat, pipeline.scopeOf(asker)));
  }

  /** What kind of message a text is, by its form alone. */
  get forms(): MessageForms {
    return this.#services.reader.forms;
  }

  /** The text without its secrets, for a door that has to store it. */
  mask(text: string): string {
    return this.#services.reader.mask(text);
  }

  /** Sorts a message that nobody put to the bot, without calling a model. */
  triage(text: string, asker: Asker = {}): Triage {
    return triage(this.#services, text, asker);
  }

  /** For a question in private, from a member whose groups may be about several products. */
  whichProduct(
    text: string,
    view: MemberView,
    chat: string,
    repliedIn?: readonly string[],
  ): Promise<ProductVerdict> {
    return whichProduct(this.#services, text, view, chat, repliedIn);
  }

  /** The spaces that such a member is talking about, or else has chosen, or else has. */
  async spacesTalkedAbout(view: MemberView, chat: string): Promise<string[]> {
    return (await ongoingIn(this.#services, chat, view))?.spaces ?? view.chosen ?? view.spaces;
  }

  /** Answers only when it is sure. A real question that the documents do not answer becomes a gap. */
  async answerUnasked(
    text: string,
    options: AnswerOptions & { asker: string },
  ): Promise<NoticedAnswer | undefined> {
    const { gaps, reader, servesManual } = this.#services;
    const kind = this.triage(text, options);
    if (kind === 'off-topic' && !servesManual()) {
      const spaces = this.spaces.known(options.space);
      await gaps.record(reader.question(text), spaces, 'not-found', options.asker);
    }
    if (kind !== 'on-topic') return undefined;
    const explained = await this.answer(text, { ...options, history: [], unasked: true });
    return explained.sure ? explained : undefined;
  }

  autoAnswers(chat: number, topic?: number): boolean {
    return this.#services.autoAnswerChats.isOn(chat, topic);
  }

  setAutoAnswers(chat: number, topic: number | undefined, on: boolean): Promise<void> {
    return this.#services.autoAnswerChats.set(chat, topic, on);
  }

  // The community

  /** Rejects with SecretInQuestion for a question that holds a secret. */
  teach(question: string, answer: string, by: string, spaces: readonly string[] = []): Promise<Taught> {
    return teach(this.#services, question, answer, by, spaces);
  }

  curatedAnswers(): CuratedAnswer[] {
    return this.#services.curated.list().map(listed);
  }

  /** The curated answers that an admin should keep or forget, each with the reasons. */
  flaggedAnswers(): FlaggedAnswer[] {
    return this.#services.review.flagged();
  }

  /** Confirms a curated answer, which clears its flags. */
  keep(id: string): Promise<CuratedAnswer | undefined> {
    return this.#services.review.keep(id);
  }

  /** Takes an id, or a question as it is asked in these spaces. */
  forget(idOrQuestion: string, spaces: readonly string[] = []): Promise<CuratedAnswer | undefined> {
    return this.#services.review.forget(idOrQuestion, spaces);
  }

  /** Judges members' replies to each other in groups. */
  get falseHelpers(): FalseHelpers {
    return this.#services.falseHelpers;
  }

  /** Where a group's message holds a seed phrase or a private key for certain. */
  postedSecretsIn(text: string, asker: Asker): Range[] {
    return postedSecretsIn(this.#services.knowledge, text, asker);
  }

  /** The questions that were handed over to the admins. `list` gives the open ones. */
  get tickets(): Tickets {
    return this.#services.tickets;
  }

  vote(answer: VotedAnswer, voter: Voter, up: boolean): Promise<VoteEffect> {
    return this.#services.votes.cast(answer, voter, up);
  }

  /** The most asked first. */
  async gaps(choice: SpaceChoice = {}): Promise<GapGroup[]> {
    return this.#services.gaps.groups(filterOf(this.spaces, choice));
  }

  /** The latest paraphrase hits that nobody has unlinked, newest first. */
  async recentMatches(choice: SpaceChoice = {}): Promise<RecentMatch[]> {
    const { recentMatches, corrections, reader } = this.#services;
    const [matches, corrected] = [
      await recentMatches.list(filterOf(this.spaces, choice)),
      corrections.view(),
    ];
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

  /** Records that a group has become a supergroup. False if that was already known. */
  migrateChat(from: number, to: number): Promise<boolean> {
    return this.#services.chatMigrations.add(from, to);
  }

  /** Rejects when the shared store cannot be reached, since this file may then lack what it holds. */
  async exportData(): Promise<Export> {
    // A fault here is one of rewriting a file, and must not keep the operator from a backup.
    await this.#services.eraser.catchUp().catch(() => {});
    return exportShared(this.#services);
  }

  /** Delivers the changes made here to the shared store, and gives a warning if it does not take them. */
  sharingWarning(): Promise<string | undefined> {
    return sharingWarning(this.#services);
  }

  /** Adds what `exportData` wrote to what is here. */
  importData(json: string, onAdmins?: AdminsRestored): Promise<Imported> {
    return restore(this.#services, json, onAdmins);
  }

  /** Removes what these pages and questions have left behind, on every replica. */
  erase(erasing: Erasing): Promise<Erased> {
    return this.track(erase(this.#services, erasing));
  }

  // Documents

  sources(): SourceSummary[] {
    return this.#services.ingestor.sources();
  }

  /** The channels and sites that admins add from Telegram. */
  get addedSources(): AddedSources {
    return this.#services.addedSources;
  }

  /** The names of the files that admins have uploaded into a space, or for everyone. */
  uploads(space?: string): string[] {
    return this.#services.knowledge.corpus.documents(uploadsOf(space)).map(({ path }) => path);
  }

  /** The uploads of that name in every space. */
  findUploads(name: string): StoredUpload[] {
    return findUploads(this.#services.knowledge.corpus, name);
  }

  ingest(locations: readonly string[], options?: IngestOptions): Promise<IngestReport> {
    return this.#services.ingestor.ingest(locations, options);
  }

  /** Puts a source in exactly these spaces, or with none makes it shared. */
  placeSource(name: string, spaces: readonly string[]): Promise<void> {
    return this.#services.ingestor.place(name, spaces);
  }

  /** Reads every known source again. */
  sync(): Promise<IngestReport> {
    return this.#services.ingestor.resync({ automatic: false });
  }

  /** For a bot that serves: keeps its documents current from `start` to `stop`. */
  syncScheduler(): SyncScheduler {
    return new SyncScheduler(this.#services);
  }

  /** Adds or replaces a file that an admin sent. If it cannot be read, the result is a string with the reason. */
  upload(name: string, bytes: Uint8Array, chats?: string[], space?: string): ReturnType<Ingestor['upload']> {
    return this.#services.ingestor.upload(name, bytes, chats, space);
  }

  /** From one space to another. Undefined stands for what is shared. */
  moveUpload(name: string, from: string | undefined, to: string | undefined): Promise<void> {
    return this.#services.ingestor.moveUpload(name, from, to);
  }

  /** Removes a source or an upload. Gives the number of documents removed. */
  remove(location: string): Promise<number> {
    return this.#services.ingestor.remove(location);
  }

  async removeUpload(name: string, space?: string): Promise<void> {
    await this.#services.ingestor.remove(name, { from: uploadsOf(space) });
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
    return statusOf(this.#services);
  }

  stats(choice: SpaceChoice = {}): Promise<Stats> {
    return statsOf(this.#services, choice);
  }

  /** This install's totals, without those of other replicas. */
  async ownCounts(): Promise<Counts> {
    const { stats } = this.#services.counters;
    await stats.flush();
    return stats.sums(undefined, 'own').total ?? {};
  }

  resetStats(): Promise<void> {
    return this.#services.counters.stats.reset();
  }

  /** Clears one stage or all, in every process. Gives the number of Redis entries deleted. */
  clearCache(stage?: string): Promise<number> {
    return this.#services.clearCache(stage);
  }

  evaluate(rows: readonly Labelled[], withAnswers: boolean, asker: Asker = {}): Promise<Evaluation> {
    return evaluate(this.#services.pipeline, rows, withAnswers, asker);
  }

  evaluatePairs(pairs: readonly LabelledPair[]): Promise<PairScores> {
    return evaluatePairs(this.#services.pipeline, pairs);
  }

  /** Checks the models, the MCP servers, Redis and the knowledge base. */
  diagnose(): AsyncIterable<Finding> {
    return diagnose(this.#services);
  }

  /** Warns in the log of each model whose end has been announced. It does not wait for the providers. */
  logModelEnds(): void {
    logModelEnds(this.#services);
  }

  // For the doors' own state

  /** Where a bot's updates wait until they are answered. */
  updateInbox<Update extends { update_id: number }>(bot: number, schema: z.ZodType<Update>): Inbox<Update> {
    return this.#services.store.inbox(bot, schema);
  }

  /** Keeps this assistant's data with that of the bot, where no token in the settings names one. */
  serveAs(bot: number): Promise<void> {
    return this.#services.store.bots.serve(bot);
  }

  /** Short-lived values of one kind, which every replica can read. */
  notes<Value>(kind: NoteKind<Value>): Notes<Value> {
    return this.#services.store.notes(kind);
  }

  /** Gives `send` each notice for the admins, until `stop` or `close`. */
  deliverNotices(send: DeliverNotice): Repeating {
    const delivery = startDelivery(this.#services, send);
    this.#deliveries.push(delivery);
    return delivery;
  }

  /** Notes that an asker was shown an incident's notice, for `deliverAllClears`. */
  expectAllClear(incident: Incident, asker: string, to: Omit<Shown, 'text'>): void {
    void this.track(this.#services.allClear.expect(incident, asker, to));
  }

  /** Gives `tell` each asker whose incident is over, once, until `stop` or `close`. */
  deliverAllClears(tell: (shown: Shown) => Promise<unknown>): Repeating {
    const delivery = this.#services.allClear.deliver(tell);
    this.#deliveries.push(delivery);
    return delivery;
  }

  rateLimit(name: string, perMinute: number): RateLimit {
    return new RateLimit(this.#services.redis, name, perMinute);
  }

  // Starting and stopping

  /** Why a new replica serves nobody yet: it does not know who may see what. */
  get waiting(): string | undefined {
    return this.#services.knowledge.waiting()?.reason;
  }

  /** Resolves once it is no longer `waiting`. Rejects when the signal aborts or the assistant closes. */
  ready(signal?: AbortSignal): Promise<void> {
    return untilReady(this.#services, signal);
  }

  /** Loads the vectors, which the first question would otherwise wait for. It calls no model. */
  async warmUp(): Promise<void> {
    await this.#services.knowledge.vectors
      ?.refresh()
      .catch(() => this.log.warn('The vector index is not ready, so keywords serve for now.'));
  }

  /** Makes `close` wait for this work. */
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
}
