import { randomInt } from 'node:crypto';
import { SECOND } from '../../platform/time.js';
import type { TelegramApi } from '../api.js';
import type { Flood } from './flood-control.js';
import { markdownSpans } from './markdown.js';
import { splitSpans, toHtml } from './spans.js';
import type { Place } from '../update.js';

/** Typing shows for five seconds. */
const TYPING_EVERY_MS = 4 * SECOND;
const DRAFT_EVERY_MS = 800;

/** Shows that an answer is coming: typing, and then the draft so far. Nothing depends on any of it arriving. */
export class Presence {
  readonly #api: TelegramApi;
  readonly #flood: Flood;
  readonly #place: Place;
  readonly #draftId = randomInt(1, 2 ** 31);
  readonly #timer: NodeJS.Timeout;
  #calls: Promise<unknown> = Promise.resolve();
  #draft: string | undefined;
  #draftedAt = 0;
  #hintedAt = 0;
  #quiet = false;

  constructor(api: TelegramApi, flood: Flood, place: Place) {
    this.#api = api;
    this.#flood = flood;
    this.#place = place;
    this.#timer = setInterval(() => this.#tick(), DRAFT_EVERY_MS / 4);
    this.#tick();
  }

  draft(markdown: string): void {
    this.#draft = markdown;
    this.#tick();
  }

  /** Waits for the calls under way, which would otherwise show after the answer. */
  async end(): Promise<void> {
    this.#quiet = true;
    clearInterval(this.#timer);
    await this.#calls;
  }

  #tick(): void {
    if (this.#quiet) return;
    const now = Date.now();
    if (this.#draft !== undefined && now - this.#draftedAt >= DRAFT_EVERY_MS) {
      const [first] = splitSpans(markdownSpans(this.#draft));
      [this.#draft, this.#draftedAt] = [undefined, now];
      if (first) {
        this.#hint('sendMessageDraft', { draft_id: this.#draftId, text: toHtml(first), parse_mode: 'HTML' });
      }
    } else if (now - this.#hintedAt >= TYPING_EVERY_MS) this.#hint('sendChatAction', { action: 'typing' });
  }

  #hint(method: string, payload: object): void {
    const { chat, topic } = this.#place;
    this.#hintedAt = Date.now();
    if (!this.#flood.mayHint(chat)) return;
    const call = this.#api.call(
      method,
      { chat_id: chat, message_thread_id: topic, ...payload },
      { timeoutMs: 2 * SECOND },
    );
    this.#calls = Promise.all([this.#calls, call.then(({ kind }) => (this.#quiet ||= kind !== 'ok'))]);
  }
}
