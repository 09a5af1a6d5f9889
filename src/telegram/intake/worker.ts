import { messageOf } from '../../platform/errors.js';
import { orAbort } from '../../platform/time.js';
import { allowedIntent, handle } from '../handlers/index.js';
import { queueKeyOf, type Intent } from '../handlers/intent.js';
import type { BotServices } from '../handlers/services.js';
import { KeyedQueue } from '../keyed-queue.js';
import type { Update } from '../update.js';
import type { Inbox } from './inbox.js';

/** So that one flooded group cannot take the whole queue. */
const QUEUED_PER_CHAT = 100;

/** Handles stored updates: conversations side by side, each in order, with a polite refusal past the queue's limit. */
export class Worker {
  readonly #bot: BotServices;
  readonly #inbox: Inbox;
  readonly #queue = new KeyedQueue<string>();
  readonly #apologies = new KeyedQueue<string>();
  readonly #jobs = new Map<number, Promise<boolean>>();
  readonly #perChat = new Map<number, number>();

  constructor(bot: BotServices, inbox: Inbox) {
    this.#bot = bot;
    this.#inbox = inbox;
  }

  /** Resolves to whether the update is finished. One that a shutdown cut short is not, and stays stored. */
  run(update: Update, overloaded = false): Promise<boolean> {
    const id = update.update_id;
    const job =
      this.#jobs.get(id) ??
      this.#attempt(update, overloaded)
        .catch((error) => {
          if (!this.#bot.stopped.aborted) {
            this.#bot.assistant.log.error(`Cannot finish an update: ${messageOf(error)}`);
          }
          return false;
        })
        .finally(() => this.#jobs.delete(id));
    this.#jobs.set(id, job);
    return job;
  }

  async idle(): Promise<void> {
    while (this.#jobs.size > 0) await Promise.all(this.#jobs.values());
  }

  async #attempt(update: Update, overloaded: boolean): Promise<boolean> {
    const intent = this.#inbox.isFinished(update.update_id) ? undefined : allowedIntent(this.#bot, update);
    if (intent) {
      const chat = intent.message.chat.id;
      const queued = this.#perChat.get(chat) ?? 0;
      const full =
        overloaded ||
        queued >= QUEUED_PER_CHAT ||
        this.#jobs.size - this.#apologies.size >= this.#bot.assistant.settings.maxQueuedQuestions;
      if (full && intent.kind === 'question') await this.#apologise(intent);
      else {
        this.#perChat.set(chat, queued + 1);
        await this.#queue
          .run(queueKeyOf(intent), () => this.#handle(update, intent))
          .finally(() => this.#leave(chat));
      }
    }
    await this.#inbox.finish(update.update_id);
    return true;
  }

  async #handle(update: Update, intent: Intent): Promise<void> {
    this.#bot.stopped.throwIfAborted();
    await this.#inbox.begin(update.update_id);
    try {
      await orAbort(handle(this.#bot, update, intent), this.#bot.stopped);
    } catch (error) {
      this.#bot.stopped.throwIfAborted();
      this.#bot.api.revoked.throwIfAborted();
      this.#bot.assistant.log.error(`Cannot handle an update: ${messageOf(error)}`, {
        update: update.update_id,
      });
      await this.#bot.reply(intent.message, 'failed');
    }
  }

  /** One at a time for each conversation, so that apologies cannot pile up in their turn. */
  async #apologise(intent: Intent): Promise<void> {
    const queueKey = queueKeyOf(intent);
    if (!this.#apologies.has(queueKey)) {
      await this.#apologies.run(queueKey, () => this.#bot.reply(intent.message, 'busy'));
    }
  }

  #leave(chat: number): void {
    const left = (this.#perChat.get(chat) ?? 1) - 1;
    if (left > 0) this.#perChat.set(chat, left);
    else this.#perChat.delete(chat);
  }
}
