import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import type { Assistant } from '../../assistant.js';
import type { Waits } from '../../platform/concurrency/waits.js';
import { MINUTE, SECOND, sleep } from '../../platform/time.js';
import { defineKind, NOTE } from '../../state/kind.js';
import type { Notes } from '../../state/notes.js';
import { filesIn } from '../reading/files.js';
import { isPrivate, repliedTo, textOf, type Message } from '../update.js';
import {
  Fragments,
  fragmentSchema,
  partsSchema,
  withEdit,
  type Fragment,
  type QuestionParts,
} from './conversation/fragments.js';
import { conversationOf, type Intent } from './intent.js';

/** `last` is the id of the message that gets the reply. `joined`: it has taken over fragments that were handed on. */
type Whole = QuestionParts & { last: number; joined?: boolean };

const sent = { id: z.number(), date: z.number() };
const FRAGMENTS = {
  ...NOTE,
  name: 'The parts of a question that came in several messages, with a hash of the chat and user.',
  scope: 'bot',
  retention: 10 * MINUTE,
} as const;
const LATEST = defineKind({ ...FRAGMENTS, key: 'latest', schema: z.object(sent) });
/** Release 0.2.0 kept only the whole, and not its `fragments`. */
const handedOnSchema = partsSchema.extend({ ...sent, fragments: z.array(fragmentSchema).optional() });
type HandedOn = z.infer<typeof handedOnSchema>;
const HANDED_ON = defineKind({ ...FRAGMENTS, key: 'fragments', schema: handedOnSchema.nullable() });

/** How long an unfinished message waits for the next. The pictures of an album come much faster than people type. */
const WAIT_MS = { typed: 3 * SECOND, greeting: 1.5 * SECOND, album: SECOND };
const LOOK_EVERY_MS = 250;
/** Messages that were sent further apart are two questions, also when a backlog delivers them together. */
const APART_SECONDS = 10;
/** A client cuts a paste at 4,096 characters, or at a line break before that. */
const MAY_BE_CUT = 3500;

/** By conversation, with the message's album if it is in one. The next message may reach another replica. */
const UNFINISHED = defineKind({
  ...FRAGMENTS,
  name: "That a member's last question in a group looked unfinished, with a hash of the chat and user.",
  key: 'unfinished',
  schema: z.object({ id: z.number(), album: z.string().optional() }).nullable(),
  retention: WAIT_MS.typed,
});

/**
 * Joins fragments, a paste that was cut in two, or an album into one question. A conversation's messages are handled
 * in order, on any replica, so an unfinished one hands its parts on to the next, and the last one answers for all.
 */
export class Bursts {
  readonly fragments: Fragments;
  readonly #assistant: Assistant;
  readonly #bot: number;
  readonly #latest: Notes<{ id: number; date: number }>;
  readonly #handedOn: Notes<HandedOn | null>;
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
    this.fragments = new Fragments(assistant);
    this.#latest = assistant.notes(LATEST);
    this.#handedOn = assistant.notes(HANDED_ON);
  }

  /**
   * Call on arrival. In a group, only the first fragment names the bot, so those after it are marked as continuing that
   * question.
   */
  async observe(message: Message, intentOf: () => Intent | undefined): Promise<void> {
    const key = this.#keyOf(message);
    const [unfinished, { message_id: id, media_group_id: album }] = [
      this.#assistant.notes(UNFINISHED),
      message,
    ];
    const open = isPrivate(message) ? undefined : await unfinished.get(key);
    if (open && open.id < id && !repliedTo(message) && open.album === album) message.continues = true;
    const intent = intentOf();
    if (intent?.kind !== 'question') return;
    await this.fragments.noteMarks(message);
    if (!isPrivate(message) && this.#isUnfinished(message, intent.text)) {
      await unfinished.set(key, { id, album });
    } else if (open) await unfinished.set(key, null);
    this.#arrivals.set(`${key}:${message.message_id}`, performance.now());
    // Earlier fragments must not be handed on to small talk or to a message past the rate limit, since neither would
    // answer them.
    if (this.#isSmallTalk(message, intent.text) || !(await this.#isWithinLimits(message))) return;
    await this.#latest.set(key, { id: message.message_id, date: message.date ?? 0 });
  }

  /** The whole question, or undefined when a later message will answer for this one too. */
  async join(message: Message, text: string, stopped: AbortSignal): Promise<Whole | undefined> {
    const { message_id: id, date = 0 } = message;
    const own = { id, text, files: filesIn(message) };
    if (message.edit_date) return this.#revise(message, own);
    const handedOn = await this.#handedOn.get(this.#keyOf(message));
    // After a crash, this very message may have been handed on already.
    if (handedOn?.id === id) return undefined;
    const joined = !!handedOn && handedOn.id < id && date - handedOn.date <= APART_SECONDS;
    const fragments = joined ? [...(handedOn.fragments ?? [handedOn]), own] : [own];
    if (this.#isUnfinished(message, text) && (await this.#isFollowed(message, text, stopped))) {
      return void (await this.#handOn(message, fragments, { id, date }));
    }
    if (joined) await this.fragments.keep(message.chat.id, id, fragments);
    return { ...this.fragments.whole(fragments), last: id, joined };
  }

  /** Forgets the joined fragments. Call it after the reply, so that a crash before the reply loses none. */
  async answered(message: Message): Promise<void> {
    await this.#handedOn.set(this.#keyOf(message), null);
  }

  /** The question after an edit of one of its messages. Undefined if its last message is still to come. */
  async #revise(message: Message, edited: Fragment): Promise<Whole | undefined> {
    const answered = await this.fragments.questionOf(message.chat.id, edited.id);
    if (answered) {
      const fragments = withEdit(answered.fragments, edited);
      if (fragments) await this.fragments.keep(message.chat.id, answered.last, fragments);
      return fragments && { ...this.fragments.whole(fragments), last: answered.last };
    }
    const handedOn = await this.#handedOn.get(this.#keyOf(message));
    const waiting = withEdit(handedOn?.fragments ?? [], edited);
    if (handedOn && waiting) return void (await this.#handOn(message, waiting, handedOn));
    return { ...this.fragments.whole([edited]), last: edited.id };
  }

  #handOn(
    message: Message,
    unmasked: Fragment[],
    { id, date }: Pick<HandedOn, 'id' | 'date'>,
  ): Promise<void> {
    const fragments = this.fragments.masked(unmasked);
    return this.#handedOn.set(this.#keyOf(message), {
      ...this.fragments.whole(fragments),
      fragments,
      id,
      date,
    });
  }

  #isUnfinished(message: Message, text: string): boolean {
    if (message.media_group_id || textOf(message).length >= MAY_BE_CUT) return true;
    // Anonymous admins cannot be told apart, so the next message may be another person's.
    if (message.sender_chat) return false;
    // A picture is often followed by the question about it. A voice note or a bare call is the whole question.
    if (!text) return message.photo !== undefined || message.embedded !== undefined;
    const leansOnOther = repliedTo(message) ?? message.followsUp ?? message.above;
    return !leansOnOther && !this.#assistant.forms.isComplete(text);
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
