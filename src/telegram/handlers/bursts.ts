import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import type { Assistant } from '../../assistant.js';
import type { Waits } from '../../platform/concurrency/waits.js';
import { MINUTE, SECOND, sleep } from '../../platform/time.js';
import { defineKind, NOTE } from '../../state/kind.js';
import type { Notes } from '../../state/notes.js';
import { fileSchema } from '../reading/file-schema.js';
import { filesIn } from '../reading/files.js';
import { isPrivate, repliedTo, textOf, type Message } from '../update.js';
import { conversationOf, type Intent } from './intent.js';

const partsSchema = z.object({ text: z.string(), files: z.array(fileSchema) });

/** What one or more messages ask together. */
export type QuestionParts = z.infer<typeof partsSchema>;

const sent = { id: z.number(), date: z.number() };
const FRAGMENTS = {
  ...NOTE,
  name: 'The parts of a question that came in several messages, with a hash of the chat and user.',
  scope: 'bot',
  retention: 10 * MINUTE,
} as const;
const LATEST = defineKind({ ...FRAGMENTS, key: 'latest', schema: z.object(sent) });
const HANDED_ON = defineKind({ ...FRAGMENTS, key: 'fragments', schema: partsSchema.extend(sent).nullable() });

/** How long an unfinished message waits for the next. The pictures of an album come much faster than people type. */
const WAIT_MS = { typed: 3 * SECOND, greeting: 1.5 * SECOND, album: SECOND };
const LOOK_EVERY_MS = 250;
/** Messages that were sent further apart are two questions, also when a backlog delivers them together. */
const APART_SECONDS = 10;
/** A client cuts a paste at 4,096 characters, or at a line break before that. */
const MAY_BE_CUT = 3500;

/**
 * Joins fragments, a paste that was cut in two, or an album into one question. A conversation's messages are handled
 * in order, on any replica, so an unfinished one hands its parts on to the next, and the last one answers for all.
 */
export class Bursts {
  readonly #assistant: Assistant;
  readonly #bot: number;
  readonly #latest: Notes<{ id: number; date: number }>;
  readonly #handedOn: Notes<(QuestionParts & { id: number; date: number }) | null>;
  /** The conversations whose last question to the bot looked unfinished, with its album if it is in one. */
  readonly #open = new LRUCache<string, { album?: string }>({ max: 5000, ttl: WAIT_MS.typed });

  /** A wait begins on arrival, so that the waits of a conversation's messages do not add up. */
  readonly #arrivals = new LRUCache<string, number>({ max: 5000, ttl: 10 * MINUTE });
  readonly #isWithinLimits: (message: Message) => Promise<boolean>;
  readonly #waits: Waits;

  constructor(
    assistant: Assistant,
    bot: number,
    isWithinLimits: (message: Message) => Promise<boolean>,
    waits: Waits,
  ) {
    this.#waits = waits;
    this.#isWithinLimits = isWithinLimits;
    this.#assistant = assistant;
    this.#bot = bot;
    this.#latest = assistant.notes(LATEST);
    this.#handedOn = assistant.notes(HANDED_ON);
  }

  /**
   * Call on arrival. In a group, only the first fragment names the bot, so those after it are marked as continuing that
   * question.
   */
  async observe(message: Message, intentOf: () => Intent | undefined): Promise<void> {
    const key = this.#keyOf(message);
    const open = this.#open.get(key);
    if (open && !isPrivate(message) && !repliedTo(message) && open.album === message.media_group_id) {
      message.continues = true;
    }
    const intent = intentOf();
    if (intent?.kind !== 'question') return;
    if (this.#isUnfinished(message, intent.text)) this.#open.set(key, { album: message.media_group_id });
    else this.#open.delete(key);
    this.#arrivals.set(`${key}:${message.message_id}`, performance.now());
    // Earlier fragments must not be handed on to small talk or to a message past the rate limit, since neither would
    // answer them.
    if (this.#isSmallTalk(message, intent.text) || !(await this.#isWithinLimits(message))) return;
    await this.#latest.set(key, { id: message.message_id, date: message.date ?? 0 });
  }

  /** The whole question, or undefined when a later message will answer for this one too. */
  async join(
    message: Message,
    text: string,
    stopped: AbortSignal,
  ): Promise<(QuestionParts & { joined?: boolean }) | undefined> {
    const own = { text, files: filesIn(message) };
    if (message.edit_date) return own;
    const [key, date] = [this.#keyOf(message), message.date ?? 0];
    const handedOn = await this.#handedOn.get(key);
    // After a crash, this very message may have been handed on already.
    if (handedOn?.id === message.message_id) return undefined;
    const earlier =
      handedOn && handedOn.id < message.message_id && date - handedOn.date <= APART_SECONDS
        ? handedOn
        : undefined;
    const parts = earlier
      ? { text: joinTexts(earlier.text, text), files: [...earlier.files, ...own.files] }
      : own;
    if (this.#isUnfinished(message, text) && (await this.#isFollowed(message, text, stopped))) {
      // A greeting is dropped, because it would only change the question's cache key.
      const masked = this.#assistant.forms.smallTalkIn(parts.text) ? '' : this.#assistant.mask(parts.text);
      return void (await this.#handedOn.set(key, { ...parts, text: masked, id: message.message_id, date }));
    }
    return { ...parts, joined: earlier !== undefined };
  }

  /** Forgets the joined fragments. Call it after the reply, so that a crash before the reply loses none. */
  async answered(message: Message): Promise<void> {
    await this.#handedOn.set(this.#keyOf(message), null);
  }

  #isUnfinished(message: Message, text: string): boolean {
    if (message.media_group_id || textOf(message).length >= MAY_BE_CUT) return true;
    // Anonymous admins cannot be told apart, so the next message may be another person's.
    if (message.sender_chat) return false;
    // A picture is often followed by the question about it. A voice note or a bare call is the whole question.
    if (!text) return message.photo !== undefined;
    return !repliedTo(message) && !message.followsUp && !this.#assistant.forms.isComplete(text);
  }

  #isSmallTalk(message: Message, text: string): boolean {
    return filesIn(message).length === 0 && this.#assistant.forms.smallTalkIn(text) !== undefined;
  }

  async #isFollowed(message: Message, text: string, stopped: AbortSignal): Promise<boolean> {
    const arrived = this.#arrivals.get(`${this.#keyOf(message)}:${message.message_id}`) ?? performance.now();
    const kind = message.media_group_id ? 'album' : this.#isSmallTalk(message, text) ? 'greeting' : 'typed';
    const giveUp = arrived + WAIT_MS[kind];
    for (;;) {
      const latest = await this.#latest.get(this.#keyOf(message));
      if (latest && latest.id > message.message_id) return latest.date - (message.date ?? 0) <= APART_SECONDS;
      if (performance.now() > giveUp) return false;
      await this.#waits.during(sleep(LOOK_EVERY_MS, stopped));
      stopped.throwIfAborted();
    }
  }

  #keyOf(message: Message): string {
    return `${this.#bot}:${conversationOf(message)}`;
  }
}

const joinTexts = (first: string, second: string): string =>
  [first, second].filter(Boolean).join(`${first}${second}`.includes('\n') ? '\n' : ' ');
