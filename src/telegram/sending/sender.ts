import type { InlineKeyboardButton } from '@grammyjs/types';
import { z } from 'zod';
import type { Log } from '../../platform/log.js';
import { DAY, sleep } from '../../platform/time.js';
import { retryDelay, type Payload, type TelegramApi } from '../api.js';
import type { Chats } from '../chats.js';
import { KeyedQueue } from '../../platform/concurrency/keyed-queue.js';
import type { Waits } from '../../platform/concurrency/waits.js';
import type { Embedded } from '../file-schema.js';
import type { Place } from '../update.js';
import { FloodControl } from './flood-control.js';
import { codeEntities, plain, splitSpans, toHtml, visibleText, type Span } from './spans.js';

export type Button = InlineKeyboardButton;

export interface SendOptions {
  /** Rows under the last message. */
  buttons?: Button[][];
  /** How many messages an interrupted attempt has sent already. */
  skip?: number;
  /** The ids of an earlier text's messages, which are edited into this one. */
  replaces?: readonly number[];
  /** When the topic is gone, fails rather than write to the rest of the forum, which others may read. */
  inTopicOnly?: boolean;
  onSent?: (message: Sent, count: number) => Promise<unknown>;
}

const sentSchema = z.object({ message_id: z.number() });
export type Sent = z.infer<typeof sentSchema> & { chat: { id: number } };

/** A message, or a file out of a rich message. */
export type Original = { chat: number; message: number } | Embedded;

const FILE_METHODS = {
  photo: 'sendPhoto',
  video: 'sendVideo',
  animation: 'sendAnimation',
  audio: 'sendAudio',
  voice: 'sendVoice',
  document: 'sendDocument',
} as const;

/** A new message, unless it edits one or copies one. */
interface Delivery extends Pick<SendOptions, 'buttons' | 'inTopicOnly'> {
  edited?: number;
  original?: Original;
}

/** As long as Telegram itself keeps an update. */
const GIVE_UP_MS = DAY;

/** Delivers messages within the flood limits, each chat's in order. */
export class Sender {
  readonly flood: FloodControl;
  readonly #waits: Waits;
  readonly #queue = new KeyedQueue<number>();
  readonly #api: TelegramApi;
  readonly #chats: Chats;
  readonly #log: Log;
  readonly #signal: AbortSignal;

  constructor(api: TelegramApi, chats: Chats, log: Log, signal: AbortSignal, waits: Waits) {
    this.flood = new FloodControl(waits);
    this.#waits = waits;
    this.#api = api;
    this.#chats = chats;
    this.#log = log;
    this.#signal = signal;
  }

  /** Sends as many messages as the text needs. False when the chat cannot be written to. Rejects once stopped. */
  send(
    place: Place,
    content: string | readonly Span[],
    { buttons, skip = 0, replaces = [], inTopicOnly, onSent }: SendOptions = {},
  ): Promise<boolean> {
    const parts = splitSpans(typeof content === 'string' ? [plain(content)] : content);
    return this.#waits.inQueue(this.#queue, place.chat, async () => {
      for (let at = skip; at < parts.length; at++) {
        // Outside a topic, only a reply keeps a message in its thread, such as the comments under a channel's post.
        const replies = at === 0 || (place.chat < 0 && !place.topic && !place.directTopic);
        const to = { ...place, replyTo: replies ? place.replyTo : undefined };
        const sent = await this.#deliver(to, parts[at]!, {
          buttons: at === parts.length - 1 ? buttons : undefined,
          edited: replaces[at],
          inTopicOnly,
        });
        if (!sent) return false;
        await onSent?.(sent, at + 1);
      }
      for (const id of replaces.slice(parts.length)) {
        await this.#api.call('deleteMessage', { chat_id: place.chat, message_id: id });
      }
      return true;
    });
  }

  /** Sends a message again with whatever it holds, and with another caption. Undefined when that cannot be done. */
  copy(
    place: Place,
    original: Original,
    caption: Span[],
    { inTopicOnly }: Pick<SendOptions, 'inTopicOnly'> = {},
  ): Promise<Sent | undefined> {
    return this.#waits.inQueue(this.#queue, place.chat, () =>
      this.#deliver(place, caption, { original, inTopicOnly }),
    );
  }

  async #deliver(
    place: Place,
    spans: Span[],
    { buttons, edited, original, inTopicOnly }: Delivery,
  ): Promise<Sent | undefined> {
    let chat = this.#chats.current(place.chat);
    let { topic, replyTo } = chat === place.chat ? place : ({} as Place);
    let asHtml = true;
    const giveUp = performance.now() + GIVE_UP_MS;
    for (let failures = 0; performance.now() < giveUp;) {
      const [text, parse_mode] = asHtml ? [toHtml(spans), 'HTML' as const] : [visibleText(spans)];
      const common = {
        chat_id: chat,
        parse_mode,
        reply_markup: buttons?.length ? { inline_keyboard: buttons } : undefined,
      };
      const entities = asHtml ? undefined : codeEntities(spans);
      const content = { ...common, text, entities, link_preview_options: { is_disabled: true } };
      const where = {
        message_thread_id: topic,
        direct_messages_topic_id: place.directTopic,
        reply_parameters: replyTo ? { message_id: replyTo, allow_sending_without_reply: true } : undefined,
      };
      const options = { signal: this.#signal };
      const send = async () =>
        original
          ? this.#callToCopy(original, { ...common, ...where, caption: text })
          : edited
            ? this.#api.call('editMessageText', { ...content, message_id: edited }, options)
            : this.#api.call('sendMessage', { ...content, ...where }, options);
      const result = await this.flood.inTurn(chat, (ms) => this.#pause(ms), send);
      if (edited && result.kind === 'refused' && /not modified/.test(result.description)) {
        return { message_id: edited, chat: { id: chat } };
      }
      if (result.kind === 'ok') {
        return { message_id: sentSchema.safeParse(result.value).data?.message_id ?? 0, chat: { id: chat } };
      }
      if (result.kind === 'later') {
        const pause = this.#pause(retryDelay(result, failures++));
        // An outage, or a flood limit in a private chat, is likely to hold for every chat.
        await (chat < 0 && result.waitMs ? this.#waits.during(pause) : pause);
      } else if (result.migratedTo && result.migratedTo !== chat) {
        await this.#chats.migrated(chat, result.migratedTo);
        [chat, topic, replyTo] = [result.migratedTo, undefined, undefined];
      } else if (topic && !inTopicOnly && /thread not found/.test(result.description)) topic = undefined;
      else if (edited && /to edit not found|can't be edited/.test(result.description)) edited = undefined;
      // Telegram refuses markup for more reasons than it documents.
      else if (asHtml && result.code === 400) asHtml = false;
      else {
        // With a revoked token the update must stay stored, for when there is a new one.
        this.#api.revoked.throwIfAborted();
        this.#log[result.code === 403 ? 'info' : 'warn']('Telegram refused a message.', {
          chat,
          reason: result.description,
        });
        return undefined;
      }
    }
    this.#log.warn('Gave up on a message: Telegram stayed out of reach.', { chat });
    return undefined;
  }

  #callToCopy(original: Original, fields: Omit<Payload<'copyMessage'>, 'from_chat_id' | 'message_id'>) {
    const options = { signal: this.#signal };
    if ('chat' in original) {
      const source = { from_chat_id: original.chat, message_id: original.message };
      return this.#api.call('copyMessage', { ...fields, ...source }, options);
    }
    const method = FILE_METHODS[original.type];
    const payload = { ...fields, [original.type]: original.file_id } as Payload<typeof method>;
    return this.#api.call(method, payload, options);
  }

  async #pause(ms: number): Promise<void> {
    if (ms > 0) await sleep(ms, this.#signal);
    this.#signal.throwIfAborted();
  }
}
