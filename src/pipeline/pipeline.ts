import { LRUCache } from 'lru-cache';
import { Trace } from '../cache/trace.js';
import type { Asker, Scope } from '../knowledge/scope.js';
import type { Urgency } from '../models/queue/urgency.js';
import { detectLanguage } from '../text/analysis/language.js';
import { tidy } from '../text/fold.js';
import type { ExplainedAnswer, Source } from './answer/answer.js';
import { sourcesOf } from './answer/citations.js';
import type { FixedAnswers } from './answer/fixed-answers.js';
import type { DraftListener } from './answer/reply.js';
import { recentTurns, type Turn } from './answer/turns.js';
import type { AnswerContext, PipelineServices } from './context.js';
import { answerMessage } from './conversation/answer-message.js';
import type { Conversations } from './conversation/conversations.js';
import { converse, type Conversing } from './conversation/converse.js';
import { goesOn } from './conversation/thread.js';
import { withCopies } from './copies.js';
import type { Briefing } from './prompts.js';
import type { GivenAttachment } from './question/attachments.js';
import type { CorrectionsView, CuratedView } from './question/corrections.js';
import { isOnTopic } from './question/on-topic.js';
import { checkedText, MAX_QUESTION_LENGTH, type Message, type Question } from './question/reader.js';
import { readAttachments, type Attached } from './read-attachments.js';
import { matchCurated } from './stages/match.js';
import { CorpusChanged, search } from './stages/retrieval.js';
import { Wording, type Worded } from './wording.js';

export interface AskOptions extends Asker {
  /** Names a conversation, so that a follow-up is understood. */
  chat?: string;
  /** Accepts a question back, of the kind `clarify`. With `chat`, the next message answers it. */
  clarify?: boolean;
  /** Stops this caller's wait. The answer is still finished, for the cache and for others who wait for it. */
  signal?: AbortSignal;
}

export interface PipelineOptions
  extends
    AskOptions,
    Pick<AnswerContext, 'handsOver' | 'onAnswering'>,
    Pick<Conversing, 'answerId' | 'voteDown'> {
  /** The turns that the message replies to, in place of those stored for `chat`. */
  history?: readonly Turn[];
  /** With any, the typed text may be empty. Past ATTACHMENT_LIMITS, AttachmentRefused is thrown. */
  attachments?: readonly GivenAttachment[];
  /** Called once the attachments' bytes are needed no more. */
  onAttachmentsRead?: () => void;
  /** A secret was hidden before the text got here, and the asker has not been told. */
  masked?: boolean;
  onDraft?: DraftListener;
  /** The asker's language, as a tag such as pt-br, for when the message does not show one. */
  languageCode?: string;
  /** Nobody asked the bot, so an answer is written only from strong evidence. */
  unasked?: boolean;
  /** Curated questions whose answers are not to be given this time. */
  withoutCurated?: readonly string[];
}

export interface SearchResult extends Source {
  heading: string;
  text: string;
  /** Higher is better. Scores compare within one search only. */
  score: number;
}

interface Services extends PipelineServices {
  briefing: Briefing;
  curated: { visibleTo(scope: Pick<Scope, 'spaces'>): CuratedView; nextExpiry(): number };
  corrections: { view(): CorrectionsView };
}

/** Takes what someone typed through the flow: reads it, supplies the conversation, and words the outcome. */
export class Pipeline {
  readonly #services: Services;
  readonly #conversations: Conversations;
  readonly #fixed: FixedAnswers;
  #generation = -1;
  #nextExpiry = Infinity;
  /** By the asker's spaces and tags. */
  readonly #contexts = new LRUCache<string, AnswerContext>({ max: 200 });

  constructor(services: Services, conversations: Conversations, fixed: FixedAnswers) {
    this.#services = services;
    this.#conversations = conversations;
    this.#fixed = fixed;
  }

  async ask(typed: string, options: PipelineOptions, urgency?: Urgency): Promise<ExplainedAnswer> {
    const started = performance.now();
    const trace = new Trace();
    trace.urgency = urgency;
    const base = this.#current(options);
    const { answer, ...how } = await this.#reply(base, typed, options, trace);
    const { calls, inputTokens, outputTokens } = trace.spent;
    const ms = Math.round((performance.now() - started) * 10) / 10;
    return {
      ...how,
      answer: { ...answer, usage: { calls, inputTokens, outputTokens }, ms },
      spaces: base.scope.spaces,
      steps: trace.steps,
      cost: { spent: trace.spent, saved: trace.saved },
    };
  }

  async #reply(base: AnswerContext, typed: string, options: PipelineOptions, trace: Trace): Promise<Worded> {
    const { reader, scope } = base;
    const { chat, languageCode } = options;
    const wording = new Wording(this.#fixed, reader.forms, languageCode);
    const { message, attached } = options.attachments?.length
      ? await this.#readWith(base, typed, options.attachments, trace)
      : { message: this.#read(base, typed), attached: undefined };
    options.onAttachmentsRead?.();
    if (!message) return wording.unread(attached, typed);

    const mayGoOn = ['question', 'upset', 'noted'].includes(message.kind);
    const history = mayGoOn ? await this.#historyFor(options, scope) : [];
    if (message.kind !== 'question' && !goesOn(message.kind, history)) {
      return wording.smallTalk(message, base.about);
    }

    const question = message.kind === 'question' ? message.question : reader.question(message.text, scope);
    const answer: Conversing['answer'] = (asked, turns, afresh) =>
      this.withContext({ ...options, ...afresh, language: languageIn(asked, languageCode) }, (context) =>
        answerMessage(context, asked, turns, trace),
      );
    const { answerId, voteDown } = options;
    const { outcome, exchange, turns } = await converse({ answer, answerId, voteDown }, question, history);
    if (chat !== undefined) await this.#conversations.keep(chat, turns, scope);
    const masked = options.masked === true || (message.kind === 'question' && message.masked);
    return wording.outcome(outcome, exchange, { typed, masked, attached });
  }

  async #historyFor({ history, chat }: PipelineOptions, scope: Scope): Promise<Turn[]> {
    if (!history) return chat === undefined ? [] : this.#conversations.history(chat, scope);
    const { reader } = this.#services;
    return recentTurns(
      history.map((turn) => ({
        ...turn,
        question: reader.mask(turn.question),
        answer: reader.mask(turn.answer),
      })),
    );
  }

  async search(typed: string, k: number, asker: Asker): Promise<SearchResult[]> {
    const question = this.#services.reader.question(checkedText(typed), this.scopeOf(asker));
    const hits = await this.withContext({ ...asker, language: languageIn(question) }, (context) =>
      search(withCopies(context, question), question, k, new Trace()),
    );
    return hits.map(({ passage, score }) => ({
      ...sourcesOf([passage])[0]!,
      heading: passage.postedAt ? '' : passage.heading,
      text: passage.text,
      score,
    }));
  }

  /** What an asker may see at this moment. Throws UnknownSpace. */
  scopeOf(asker: Asker): Scope {
    return this.#current(asker).scope;
  }

  isOnTopic(typed: string, asker: Asker): boolean {
    const { knowledge, reader, scope, curated } = this.#current(asker);
    return isOnTopic({ keywords: knowledge.keywords, scope, curated }, reader.question(typed, scope));
  }

  /** Whether a curated answer would be given for this question. It may call the model to judge a paraphrase. */
  isTaught(question: Question, asker: Asker): Promise<boolean> {
    return this.withContext(
      asker,
      async (context) => (await matchCurated(context, question, new Trace())) !== undefined,
    );
  }

  /** Runs `work` on one state of the knowledge base, and starts it again if an ingest lands meanwhile. */
  async withContext<T>(
    options: PipelineOptions & { language?: string },
    work: (context: AnswerContext) => Promise<T>,
  ): Promise<T> {
    const { onDraft, onAnswering, withoutCurated, unasked, language, clarify, handsOver, history } = options;
    const asking = { onDraft, onAnswering, unasked, clarify, handsOver, isReply: history !== undefined };
    const vectors: AnswerContext['vectors'] = new Map();
    for (;;) {
      try {
        const context = this.#without(this.#current(options), withoutCurated);
        return await work({ ...context, ...asking, scope: { ...context.scope, language }, vectors });
      } catch (error) {
        if (!(error instanceof CorpusChanged)) throw error;
        this.#contexts.clear();
      }
    }
  }

  /** A message such as "Who are you?" gets a fixed reply, unless an admin has taught an answer to it. */
  #read({ reader, curated, scope }: AnswerContext, typed: string): Message {
    const message = reader.read(typed, scope);
    const question = message.kind === 'about' && reader.question(message.text);
    return question && curated.has(question.hash) ? { kind: 'question', question, masked: false } : message;
  }

  /**
   * Joins the typed words and the attachments into one message. There is no message when an attachment could not be
   * read and the rest asks nothing.
   */
  async #readWith(
    base: AnswerContext,
    typed: string,
    attachments: readonly GivenAttachment[],
    trace: Trace,
  ): Promise<{ message: Message; attached: Attached } | { message?: undefined; attached: Attached }> {
    const { reader } = this.#services;
    // An overlong text is refused before any call is paid for.
    const own = typed.length > MAX_QUESTION_LENGTH || tidy(typed) ? this.#read(base, typed) : undefined;
    const attached = await readAttachments(base, attachments, trace);
    const { spoken, pasted, unread } = attached;
    if (pasted || (own && spoken)) {
      const question = reader.question(
        [typed.trim(), spoken, pasted].filter(Boolean).join('\n\n'),
        base.scope,
      );
      return {
        message: { kind: 'question', question, masked: own?.kind === 'question' && own.masked },
        attached,
      };
    }
    const message = spoken ? this.#read(base, spoken) : own;
    const asks = message?.kind === 'question' && !reader.forms.onlyPoints(message.question.text);
    return message && (asks || unread.length === 0) ? { message, attached } : { attached };
  }

  #without(context: AnswerContext, curatedQuestions: readonly string[] | undefined): AnswerContext {
    if (!curatedQuestions) return context;
    const curated = new Map(context.curated);
    for (const text of curatedQuestions) curated.delete(this.#services.reader.question(text).hash);
    return { ...context, curated };
  }

  /** The knowledge base as this asker sees it now. One cheap read for each question tells whether it has changed. */
  #current({ space, tags }: Asker): AnswerContext {
    const { knowledge, models, curated, corrections, briefing } = this.#services;
    const { corpus, spaces } = knowledge;
    if (this.#generation !== (this.#generation = corpus.db.generation())) this.#contexts.clear();
    if (this.#nextExpiry <= Date.now()) this.#contexts.clear();
    if (this.#contexts.size === 0) this.#nextExpiry = curated.nextExpiry();
    const key = JSON.stringify([space, tags]);
    let context = this.#contexts.get(key);
    if (!context) {
      const [snapshot, scope] = corpus.db.read(
        () => [corpus.snapshot(), spaces.scopeOf({ space, tags })] as const,
      );
      context = {
        ...this.#services,
        ...briefing(scope),
        snapshot,
        scope,
        curated: Object.keys(scope.tags).length > 0 ? new Map() : curated.visibleTo(scope),
        corrections: corrections.view(),
        model: models.chat[0],
        vectors: new Map(),
      };
      this.#contexts.set(key, context);
    }
    return context;
  }
}

/** The reader gives the same object for a question that is asked again. */
const languages = new WeakMap<Question, string | undefined>();

function languageIn(question: Question, languageCode?: string): string | undefined {
  if (!languages.has(question)) languages.set(question, detectLanguage(question.text));
  return languages.get(question) ?? languageCode?.toLowerCase().split('-')[0];
}
