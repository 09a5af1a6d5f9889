import type { z } from 'zod';
import type { Allowance, RateLimit } from '../../accounting/rate-limit.js';
import type { Assistant } from '../../assistant.js';
import type { MemberView } from '../../community/access/member-spaces.js';
import { KeyedQueue } from '../../platform/concurrency/keyed-queue.js';
import { Waits } from '../../platform/concurrency/waits.js';
import { sha256 } from '../../platform/hash.js';
import { SECOND } from '../../platform/time.js';
import type { Notes } from '../../state/notes.js';
import type { TelegramApi } from '../api.js';
import { Chats } from '../chats.js';
import { GroupMembers } from '../group-members.js';
import { Sender } from '../sending/sender.js';
import { loadTexts, type TextName, type Texts } from '../texts.js';
import { replyPlace, senderOf, textOf, type Me, type Message, type Place } from '../update.js';
import { loadSetupTexts, type Say } from './access/texts.js';
import { ANSWERS, MESSAGES, type SentAnswer } from './answer-notes.js';
import { Bursts } from './bursts.js';
import { LastMessages } from './conversation/last-messages.js';
import { GroupStaff } from './scams/group-staff.js';
import { Threads } from './scams/threads.js';
import { supportNotes, type SupportNotes } from './support/notes.js';

const WARNINGS_A_MINUTE = 3;

/** What the handlers share. */
export class BotServices {
  readonly assistant: Assistant;
  readonly api: TelegramApi;
  readonly me: Me;
  /** Aborts when the bot gives up on what it has in hand. */
  readonly stopped: AbortSignal;
  /** The updates that wait for something of their own or of their chat. They keep no other update from being taken. */
  readonly waits = new Waits();
  /** One upload at a time is downloaded and read, which bounds their memory. */
  readonly uploads = new KeyedQueue<'all'>();
  readonly chats: Chats;
  readonly sender: Sender;
  readonly texts: Texts;
  readonly setupText: Say;
  readonly groupMembers: GroupMembers;
  readonly groupStaff: GroupStaff;
  readonly threads = new Threads();
  readonly answers: Notes<SentAnswer>;
  readonly messages: Notes<z.infer<typeof MESSAGES.schema>>;
  readonly bursts: Bursts;
  readonly lastMessages: LastMessages;
  readonly support: SupportNotes;
  readonly #limits: Record<'user' | 'chat' | 'unasked' | 'warning', RateLimit>;
  readonly #allowances = new WeakMap<Message, Promise<Allowance>>();

  constructor(assistant: Assistant, api: TelegramApi, me: Me, stopped: AbortSignal) {
    const { settings } = assistant;
    this.assistant = assistant;
    this.api = api;
    this.me = me;
    this.stopped = stopped;
    this.chats = new Chats(assistant);
    this.sender = new Sender(api, this.chats, assistant.log, stopped, this.waits);
    this.texts = loadTexts(assistant.config);
    this.setupText = loadSetupTexts(assistant.config);
    this.groupMembers = new GroupMembers(assistant, api, stopped);
    this.groupStaff = new GroupStaff(assistant, api, me);
    this.answers = assistant.notes(ANSWERS);
    this.messages = assistant.notes(MESSAGES);
    this.bursts = new Bursts(
      assistant,
      me.id,
      async (message) => (await this.allowance(message)) === 'allowed',
      this.waits,
    );
    this.lastMessages = new LastMessages(assistant, me);
    this.support = supportNotes(assistant);
    const { rateLimitPerMinute, chatRateLimitPerMinute = 3 * rateLimitPerMinute } = settings;
    this.#limits = {
      user: assistant.rateLimit('user', rateLimitPerMinute),
      unasked: assistant.rateLimit('unasked', rateLimitPerMinute),
      warning: assistant.rateLimit('warning', WARNINGS_A_MINUTE),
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

  /** So that nobody can make the bot fill a group with warnings. */
  async withinWarningLimit(message: Message): Promise<boolean> {
    return (await this.#limits.warning.take(`${message.chat.id}:${senderOf(message)}`)) === 'allowed';
  }

  /**
   * The spaces that the place of a message sees now. It teaches into the first. For a button, pass the message that has
   * it.
   */
  async spacesOf(message: Message): Promise<string[]> {
    return message.chat.type === 'private'
      ? (await this.viewOf(message)).spaces
      : this.assistant.chatSpaces.of(replyPlace(message));
  }

  /** What the user of a private chat sees by the groups that they are in. */
  async viewOf(message: Message): Promise<MemberView> {
    return this.assistant.memberSpaces.viewOf(message.chat.id, (await this.groupMembers.of(message)).groups);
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
