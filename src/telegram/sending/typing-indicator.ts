import { randomInt } from 'node:crypto';
import { SECOND } from '../../platform/time.js';
import type { Payload, TelegramApi } from '../api.js';
import type { Place } from '../update.js';
import type { FloodControl } from './flood-control.js';
import { markdownSpans } from './markdown.js';
import { splitSpans, toHtml } from './spans.js';

/** Typing shows for five seconds. */
const TYPING_EVERY_MS = 4 * SECOND;
const DRAFT_EVERY_MS = 800;
const SLOW_AFTER_MS = 500;

/** Shows that a slow answer is coming: typing, and then the draft so far. Nothing depends on any of it arriving. */
export class TypingIndicator {
  readonly #api: TelegramApi;
  readonly #flood: FloodControl;
  readonly #place: Place;
  readonly #draftId = randomInt(1, 2 ** 31);
  readonly #timer: NodeJS.Timeout;
  #calls: Promise<unknown> = Promise.resolve();
  #readDraft: (() => string | undefined) | undefined;
  /** Both times are set so that neither a draft nor typing is shown in the first SLOW_AFTER_MS. */
  #draftedAt = performance.now() + SLOW_AFTER_MS - DRAFT_EVERY_MS;
  #shownAt = performance.now() + SLOW_AFTER_MS - TYPING_EVERY_MS;
  #quiet = false;

  constructor(api: TelegramApi, flood: FloodControl, place: Place) {
    this.#api = api;
    this.#flood = flood;
    this.#place = place;
    this.#timer = setInterval(() => this.#tick(), DRAFT_EVERY_MS / 4);
    // A channel's direct messages take no chat action.
    this.#quiet = place.directTopic !== undefined;
  }

  draft(read: () => string | undefined): void {
    this.#readDraft = read;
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
    const now = performance.now();
    const to = { chat_id: this.#place.chat, message_thread_id: this.#place.topic };
    if (this.#readDraft && now - this.#draftedAt >= DRAFT_EVERY_MS) {
      const [first] = splitSpans(markdownSpans(this.#readDraft() ?? ''));
      this.#readDraft = undefined;
      if (first) {
        this.#draftedAt = now;
        this.#show('sendMessageDraft', {
          ...to,
          draft_id: this.#draftId,
          text: toHtml(first),
          parse_mode: 'HTML',
        });
      }
    } else if (now - this.#shownAt >= TYPING_EVERY_MS) {
      this.#show('sendChatAction', { ...to, action: 'typing' });
    }
  }

  #show<M extends 'sendMessageDraft' | 'sendChatAction'>(method: M, payload: Payload<M>): void {
    this.#shownAt = performance.now();
    if (!this.#flood.mayShowProgress(this.#place.chat)) return;
    const call = this.#api.call(method, payload, { timeoutMs: 2 * SECOND });
    this.#calls = Promise.all([this.#calls, call.then(({ kind }) => (this.#quiet ||= kind !== 'ok'))]);
  }
}
