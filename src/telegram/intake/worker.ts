import { messageOf } from '../../platform/errors.js';
import { orAbort } from '../../platform/time.js';
import type { Desk } from '../handlers/services.js';
import { admit, handle } from '../handlers/index.js';
import type { Inbox } from './inbox.js';
import { laneOf, type Intent } from '../handlers/intent.js';
import { Lanes } from '../keyed-queue.js';
import type { Update } from '../update.js';

/** So that one flooded group cannot take the whole queue. */
const QUEUED_PER_CHAT = 100;

/** Handles stored updates: conversations side by side, each in order, with a polite refusal past the queue's limit. */
export class Worker {
  readonly #desk: Desk;
  readonly #inbox: Inbox;
  readonly #lanes = new Lanes<string>();
  readonly #apologies = new Lanes<string>();
  readonly #jobs = new Map<number, Promise<boolean>>();
  readonly #perChat = new Map<number, number>();

  constructor(desk: Desk, inbox: Inbox) {
    this.#desk = desk;
    this.#inbox = inbox;
  }

  /** Resolves to whether the update is finished. One that a shutdown cut short is not, and stays stored. */
  run(update: Update, overloaded = false): Promise<boolean> {
    const id = update.update_id;
    const job =
      this.#jobs.get(id) ??
      this.#attempt(update, overloaded)
        .catch((error) => {
          if (!this.#desk.stopped.aborted) {
            this.#desk.assistant.log.error(`Cannot finish an update: ${messageOf(error)}`);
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
    const intent = this.#inbox.isFinished(update.update_id) ? undefined : admit(this.#desk, update);
    if (intent) {
      const chat = intent.message.chat.id;
      const queued = this.#perChat.get(chat) ?? 0;
      const full =
        overloaded ||
        queued >= QUEUED_PER_CHAT ||
        this.#jobs.size - this.#apologies.size >= this.#desk.assistant.settings.maxQueuedQuestions;
      if (full && intent.kind === 'question') await this.#apologise(intent);
      else {
        this.#perChat.set(chat, queued + 1);
        await this.#lanes
          .run(laneOf(intent), () => this.#handle(update, intent))
          .finally(() => this.#leave(chat));
      }
    }
    await this.#inbox.finish(update.update_id);
    return true;
  }

  async #handle(update: Update, intent: Intent): Promise<void> {
    this.#desk.stopped.throwIfAborted();
    await this.#inbox.begin(update.update_id);
    try {
      await orAbort(handle(this.#desk, intent), this.#desk.stopped);
    } catch (error) {
      this.#desk.stopped.throwIfAborted();
      this.#desk.api.revoked.throwIfAborted();
      this.#desk.assistant.log.error(`Cannot handle an update: ${messageOf(error)}`, {
        update: update.update_id,
      });
      await this.#desk.reply(intent.message, 'failed');
    }
  }

  /** One at a time for each conversation, so that apologies cannot pile up in their turn. */
  async #apologise(intent: Intent): Promise<void> {
    const lane = laneOf(intent);
    if (!this.#apologies.has(lane)) {
      await this.#apologies.run(lane, () => this.#desk.reply(intent.message, 'busy'));
    }
  }

  #leave(chat: number): void {
    const left = (this.#perChat.get(chat) ?? 1) - 1;
    if (left > 0) this.#perChat.set(chat, left);
    else this.#perChat.delete(chat);
  }
}
