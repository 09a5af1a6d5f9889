import type { InlineKeyboardButton } from '@grammyjs/types';
import { z } from 'zod';
import type { Log } from '../../platform/log.js';
import { DAY, sleep } from '../../platform/time.js';
import { backOff, type Payload, type TelegramApi } from '../api.js';
import type { Chats } from '../chats.js';
import { KeyedQueue } from '../keyed-queue.js';
import type { Place } from '../update.js';
import { FloodControl } from './flood-control.js';
import { plain, splitSpans, toHtml, visibleText, type Span } from './spans.js';

export type Button = InlineKeyboardButton;

export interface SendOptions {
  /** Rows under the last message. */
  buttons?: Button[][];
  /** How many messages an interrupted attempt has sent already. */
  skip?: number;
  onSent?: (message: Sent, count: number) => Promise<unknown>;
}

const sentSchema = z.object({ message_id: z.number(), chat: z.object({ id: z.number() }) });
export type Sent = z.infer<typeof sentSchema>;

/** As long as Telegram itself keeps an update. */
const GIVE_UP_MS = DAY;

/** Delivers messages within the flood limits, each chat's in order. */
export class Sender {
  readonly flood = new FloodControl();
  readonly #queue = new KeyedQueue<number>();
  readonly #api: TelegramApi;
  readonly #chats: Chats;
  readonly #log: Log;
  readonly #signal: AbortSignal;

  constructor(api: TelegramApi, chats: Chats, log: Log, signal: AbortSignal) {
    this.#api = api;
    this.#chats = chats;
    this.#log = log;
    this.#signal = signal;
  }

  /** Sends as many messages as the text needs. False when the chat cannot be written to. Rejects once stopped. */
  send(
    place: Place,
    content: string | readonly Span[],
    { buttons, skip = 0, onSent }: SendOptions = {},
  ): Promise<boolean> {
    const parts = splitSpans(typeof content === 'string' ? [plain(content)] : content);
    return this.#queue.run(place.chat, async () => {
      for (let at = skip; at < parts.length; at++) {
        const to = { ...place, replyTo: at === 0 ? place.replyTo : undefined };
        const sent = await this.#deliver(to, parts[at]!, at === parts.length - 1 ? buttons : undefined);
        if (!sent) return false;
        await onSent?.(sent, at + 1);
      }
      return true;
    });
  }

  async #deliver(place: Place, spans: Span[], buttons: Button[][] | undefined): Promise<Sent | undefined> {
    let chat = this.#chats.current(place.chat);
    let { topic, replyTo } = chat === place.chat ? place : ({} as Place);
    let asHtml = true;
    const giveUp = performance.now() + GIVE_UP_MS;
    for (let failures = 0; performance.now() < giveUp;) {
      await this.#pause(this.flood.bookChat(chat));
      await this.#pause(this.flood.bookOverall());
      const payload: Payload<'sendMessage'> = {
        chat_id: chat,
        message_thread_id: topic,
        ...(asHtml ? { text: toHtml(spans), parse_mode: 'HTML' } : { text: visibleText(spans) }),
        link_preview_options: { is_disabled: true },
        reply_parameters: replyTo ? { message_id: replyTo, allow_sending_without_reply: true } : undefined,
        reply_markup: buttons && { inline_keyboard: buttons },
      };
      const result = await this.#api.call('sendMessage', payload, { signal: this.#signal });
      if (result.kind === 'ok') {
        return sentSchema.safeParse(result.value).data ?? { message_id: 0, chat: { id: chat } };
      }
      if (result.kind === 'later') await this.#pause(backOff(result, failures++));
      else if (result.migratedTo && result.migratedTo !== chat) {
        await this.#chats.migrated(chat, result.migratedTo);
        [chat, topic, replyTo] = [result.migratedTo, undefined, undefined];
      } else if (topic && /thread not found/.test(result.description)) topic = undefined;
      else if (asHtml && /parse entities/.test(result.description)) asHtml = false;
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

  async #pause(ms: number): Promise<void> {
    if (ms > 0) await sleep(ms, this.#signal);
    this.#signal.throwIfAborted();
  }
}
