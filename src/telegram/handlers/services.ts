import { z } from 'zod';
import type { Allowance, RateLimit } from '../../accounting/rate-limit.js';
import type { Assistant } from '../../assistant.js';
import { ANSWER_KINDS } from '../../pipeline/answer/answer.js';
import { sha256 } from '../../platform/hash.js';
import { DAY, MINUTE, SECOND } from '../../platform/time.js';
import type { Notes } from '../../storage/notes.js';
import type { TelegramApi } from '../api.js';
import { Chats } from '../chats.js';
import { GroupMembers } from '../group-members.js';
import { KeyedQueue } from '../../platform/concurrency/keyed-queue.js';
import { Sender } from '../sending/sender.js';
import { loadTexts, type TextName, type Texts } from '../texts.js';
import { placeSchema, replyPlace, senderOf, textOf, type Me, type Message, type Place } from '../update.js';
import { loadSetupTexts, type Say } from './access/texts.js';
import { Bursts } from './bursts.js';
import { supportNotes } from './support/notes.js';

const questionSchema = z.object({ text: z.string(), hash: z.string() });

const sentAnswerSchema = z.object({
  place: placeSchema,
  /** Who asked, and whose message it was. Empty when they were anonymous. */
  askers: z.array(z.number()),
  conversation: z.string().optional(),
  kind: z.enum(ANSWER_KINDS),
  question: questionSchema,
  matched: questionSchema.optional(),
  answer: z.string(),
  /** The ids of the messages with the question's pictures and files. */
  attached: z.array(z.number()).optional(),
  /** Someone asked for a person, or voted the answer down. */
  wantsHuman: z.boolean().optional(),
  /** They asked for a person and nothing else, so this is no answer to a question. */
  bare: z.boolean().optional(),
  downvoters: z.array(z.number()).optional(),
  failedEscalations: z.number().optional(),
  escalated: z.boolean().optional(),
});

const messageNoteSchema = z.object({
  answer: z.string(),
  typed: z.string().optional(),
  replies: z.array(z.number()).optional(),
});

/** An answer that the bot gave, kept for its buttons and for replies to it. */
export type SentAnswer = z.infer<typeof sentAnswerSchema>;

/** What the handlers share. */
export class BotServices {
  readonly assistant: Assistant;
  readonly api: TelegramApi;
  readonly me: Me;
  /** Aborts when the bot gives up on what it has in hand. */
  readonly stopped: AbortSignal;
  readonly chats: Chats;
  readonly sender: Sender;
  readonly texts: Texts;
  readonly setupText: Say;
  readonly groupMembers: GroupMembers;
  /** By the id in their buttons. */
  readonly answers: Notes<SentAnswer>;
  /** By the same id. Different members' presses run side by side, and would overwrite each other's 👎 without it. */
  readonly downvotes = new KeyedQueue<string>();
  /** From a question's or an answer's message to that id. A question also has a hash of its text, and its replies' ids. */
  readonly messages: Notes<z.infer<typeof messageNoteSchema>>;
  /** The messages that a person has replied to, where the bot answers unasked. */
  readonly replied: Notes<true>;
  /** From an answer that a group got minutes ago to its id. */
  readonly recentAnswers: Notes<string>;
  readonly bursts: Bursts;
  /** The tickets of release 0.1.0, by their message in the support chat. They are only read. */
  readonly earlierTickets: Notes<SentAnswer>;
  readonly support: ReturnType<typeof supportNotes>;
  /** From the message that asks an admin for a gap's answer to that gap. */
  readonly gapPrompts: Notes<{ id: string; question: string }>;
  /** Long answers that are partly sent, by the id in their buttons. */
  readonly deliveries: Notes<{ text: string; sent: number }>;
  readonly #limits: Record<'user' | 'chat' | 'unasked', RateLimit>;
  readonly #allowances = new WeakMap<Message, Promise<Allowance>>();

  constructor(assistant: Assistant, api: TelegramApi, me: Me, stopped: AbortSignal) {
    const { settings } = assistant;
    this.assistant = assistant;
    this.api = api;
    this.me = me;
    this.stopped = stopped;
    this.chats = new Chats(assistant);
    this.sender = new Sender(api, this.chats, assistant.log, stopped);
    this.texts = loadTexts(assistant.config);
    this.setupText = loadSetupTexts(assistant.config);
    this.groupMembers = new GroupMembers(assistant, api, stopped);
    this.answers = assistant.notes('answer', sentAnswerSchema, 7 * DAY);
    this.messages = assistant.notes('message', messageNoteSchema, 7 * DAY);
    this.replied = assistant.notes('replied', z.literal(true), 30 * MINUTE);
    this.recentAnswers = assistant.notes('recent-answer', z.string(), 10 * MINUTE);
    this.bursts = new Bursts(
      assistant,
      me.id,
      async (message) => (await this.allowance(message)) === 'allowed',
    );
    this.earlierTickets = assistant.notes('ticket', sentAnswerSchema, 30 * DAY);
    this.support = supportNotes(assistant);
    this.gapPrompts = assistant.notes(
      'gap-prompt',
      z.object({ id: z.string(), question: z.string() }),
      7 * DAY,
    );
    this.deliveries = assistant.notes('delivery', z.object({ text: z.string(), sent: z.number() }), DAY);
    const { rateLimitPerMinute, chatRateLimitPerMinute = 3 * rateLimitPerMinute } = settings;
    this.#limits = {
      user: assistant.rateLimit('user', rateLimitPerMinute),
      unasked: assistant.rateLimit('unasked', rateLimitPerMinute),
      chat: assistant.rateLimit('chat', chatRateLimitPerMinute),
    };
  }

  keyOf(message: { chat: { id: number }; message_id: number }): string {
    return `${this.me.id}:${message.chat.id}:${message.message_id}`;
  }

  /** Short enough for a button, and the same when an update is handled again after a crash. */
  idOf(...parts: unknown[]): string {
    return sha256(this.me.id, ...parts).slice(0, 24);
  }

  recentKeyOf({ chat, topic }: Place, answer: string): string {
    return this.idOf(chat, topic, answer);
  }

  /** The fixed texts in the language of a member's words, or else of their Telegram. */
  textsFor(words: string, languageCode?: string): Texts {
    return this.texts.in(this.assistant.forms.languageOf(words, languageCode));
  }

  textsOf(message: Message): Texts {
    const words = message.from?.id === this.me.id ? '' : textOf(message).replace(/^\/\S+|@\w+/g, '');
    return this.textsFor(words, message.from?.language_code);
  }

  /**
   * Unasked questions have a limit of their own and no warning, so that talking to the group does not use up a member's
   * limit.
   */
  async withinUnaskedLimit(message: Message): Promise<boolean> {
    return (await this.#limits.unasked.take(String(senderOf(message)))) === 'allowed';
  }

  /** The stored answer for a message, which may be the bot's answer or the question that it answered. */
  async answerFor(message: Message): Promise<SentAnswer | undefined> {
    const known = await this.messages.get(this.keyOf(message));
    return known && this.answers.get(known.answer);
  }

  async reply(to: Message, name: TextName, values?: Record<string, string | number>): Promise<void> {
    await this.sender.send(replyPlace(to), this.textsOf(to).say(name, values));
  }

  /**
   * Counts a message against the limits, once, and by its date, so that a backlog does not pass for a flood.
   * `presser` is who pressed a button under it, which counts now.
   */
  allowance(message: Message, presser?: number): Promise<Allowance> {
    const allowance = this.#allowances.get(message) ?? this.#count(message, presser);
    this.#allowances.set(message, allowance);
    return allowance;
  }

  /** Warns the first time past a limit. */
  async withinLimits(message: Message, presser?: number): Promise<boolean> {
    const allowance = await this.allowance(message, presser);
    if (allowance === 'warn') await this.reply(message, 'rateLimited');
    return allowance === 'allowed';
  }

  async #count(message: Message, presser: number | undefined): Promise<Allowance> {
    const date = presser === undefined && (message.edit_date ?? message.date);
    const id = this.idOf(this.keyOf(message), message.edit_date, textOf(message));
    const attempt = date ? { at: date * SECOND, id } : {};
    const own = await this.#limits.user.take(String(presser ?? senderOf(message)), attempt);
    // A message past its sender's own limit does not count against the chat's limit.
    return own === 'allowed' ? this.#limits.chat.take(String(message.chat.id), attempt) : own;
  }
}
