import { EventEmitter, once, setMaxListeners } from 'node:events';
import type { LanguageCode } from '@grammyjs/types';
import type { Assistant } from '../assistant.js';
import { orAbort, SECOND, sleep, within, type Repeating } from '../platform/time.js';
import { retryDelay, telegrafClient, TelegramApi, type Method, type Payload, type Result } from './api.js';
import { allowedIntent, observeArrival } from './handlers/index.js';
import { BotServices } from './handlers/services.js';
import type { Inbox } from '../state/inbox.js';
import { poll } from './intake/poller.js';
import { SharedQueue } from './intake/shared-queue.js';
import { isTemporaryRefusal, watchWebhook, webhookOf, type Webhook } from './intake/webhook.js';
import { Worker } from './intake/worker.js';
import { deliverNotices } from './notices.js';
import { meSchema, UPDATE_KINDS, updateSchema, type Update } from './update.js';

interface Running {
  bot: BotServices;
  inbox: Inbox<Update>;
  worker: Worker;
  sharedQueue: SharedQueue | undefined;
  notices: Repeating;
}

/** The Telegram bot. It takes updates by polling or by webhook, and stores each before it confirms it to Telegram. */
export class Bot {
  readonly webhook: Webhook | undefined;
  /** Rejects when the bot cannot go on, and otherwise resolves once it has been closed. */
  readonly ended: Promise<void>;
  readonly #assistant: Assistant;
  readonly #api: TelegramApi;
  readonly #listening = new AbortController();
  readonly #sending = new AbortController();
  readonly #events = new EventEmitter<{ started: [] }>().setMaxListeners(0);
  /** Lets /health pass. It is never failed again, since a restart would not mend an outage of Telegram. */
  readonly #accepted: () => void;
  #running: Running | undefined;

  /** It takes no update before `ready`, nor while the assistant is waiting. */
  constructor(assistant: Assistant, token: string, ready: Promise<unknown> = Promise.resolve()) {
    this.#assistant = assistant;
    this.#api = new TelegramApi(telegrafClient(token, assistant.settings.telegramApiRoot));
    assistant.health.followConnection('telegram', () => this.#api.connection);
    this.webhook = webhookOf(assistant.settings);
    this.#accepted = assistant.health.hold(
      'telegram',
      `Telegram has yet to accept the token${this.webhook ? ' and the webhook' : ''}.`,
    );
    setMaxListeners(0, this.#sending.signal);
    this.#api.revoked.addEventListener('abort', () =>
      [this.#listening, this.#sending].forEach((work) => work.abort()),
    );
    this.ended = this.#run(ready).then(() => this.#api.revoked.throwIfAborted());
    this.ended.catch(() => {});
  }

  /** Resolves once the updates are stored. Rejects when they could not be, so that Telegram sends them again. */
  async receive(updates: Update[]): Promise<void> {
    if (!this.#running) await once(this.#events, 'started', { signal: AbortSignal.timeout(5 * SECOND) });
    this.#listening.signal.throwIfAborted();
    const { bot, inbox } = this.#running!;
    for (const update of updates) await observeArrival(bot, update);
    const wanted = updates.filter((update) => allowedIntent(bot, update));
    if (wanted.length > 0) await this.#dispatch(await inbox.store(wanted));
  }

  /** Finishes the answers in hand. What is left after `graceMs` stays stored for the next start. */
  async close(graceMs = 25 * SECOND): Promise<void> {
    // The webhook is not deleted, because a newer deployment may be using it already.
    this.#listening.abort();
    await this.ended.catch(() => {});
    if (!this.#running) return;
    const { worker, sharedQueue, notices } = this.#running;
    const finished = () => Promise.all([sharedQueue?.drain(), worker.idle()]).then(() => notices.stop());
    await within(graceMs, finished()).catch(() =>
      this.#assistant.log.warn('Stopping with answers unsent. They stay stored.'),
    );
    this.#sending.abort(new Error('The bot has stopped.'));
    await finished();
    await sharedQueue?.close();
  }

  async #run(ready: Promise<unknown>): Promise<void> {
    const { log, settings } = this.#assistant;
    const { signal } = this.#listening;
    const identity = await this.#callUntilAnswered('getMe', {});
    if (signal.aborted) return;
    if (identity.kind === 'refused') throw new Error(`Telegram refused getMe: ${identity.description}`);
    const me = meSchema.parse(identity.kind === 'ok' && identity.value);
    await orAbort(Promise.all([ready, this.#assistant.ready(signal)]), signal).catch((error: unknown) => {
      if (!signal.aborted) throw error;
    });
    if (signal.aborted) return;
    const bot = new BotServices(this.#assistant, this.#api, me, this.#sending.signal);
    const inbox = this.#assistant.updateInbox(me.id, updateSchema);
    const worker = new Worker(bot, inbox);
    const sharedQueue =
      this.webhook && settings.redisEnabled ? await SharedQueue.open(bot, inbox, worker) : undefined;
    const resumed = inbox.unfinished();
    this.#running = { bot, inbox, worker, sharedQueue, notices: deliverNotices(bot) };
    this.#events.emit('started');
    await this.#dispatch(resumed);

    log.info(`Serving Telegram as @${me.username}, by ${this.webhook ? 'webhook' : 'polling'}.`);
    if (!me.can_read_all_group_messages) log.warn(bot.texts.say('helpPrivacy', { bot: me.username }));
    await Promise.all([this.#registerMenu(bot), this.webhook ? this.#listen(this.webhook) : this.#poll()]);
  }

  async #dispatch(updates: Update[]): Promise<void> {
    const { worker, sharedQueue } = this.#running!;
    if (sharedQueue) await Promise.all(updates.map((update) => sharedQueue.pass(update)));
    else for (const update of updates) void worker.run(update);
  }

  async #poll(): Promise<void> {
    this.#accepted();
    // The webhook is deleted only at start. One that appears later belongs to a newer deployment, which is replacing
    // this one.
    await this.#callUntilAnswered('deleteWebhook', {});
    await poll(this.#api, (updates) => this.receive(updates), this.#assistant.log, this.#listening.signal);
  }

  async #listen({ url, secret }: Webhook): Promise<void> {
    const { signal } = this.#listening;
    const request = { url, secret_token: secret, allowed_updates: UPDATE_KINDS };
    for (let failures = 0; ; failures++) {
      const result = await this.#callUntilAnswered('setWebhook', request);
      if (signal.aborted) return;
      if (result.kind !== 'refused') break;
      if (!isTemporaryRefusal(result.description)) {
        throw new Error(`Telegram refuses WEBHOOK_URL: ${result.description}`);
      }
      if (failures === 0) {
        this.#assistant.log.warn(`Cannot set the webhook yet, and will keep trying: ${result.description}`);
      }
      // Telegram takes one setWebhook a second.
      await sleep(retryDelay(result, failures + 2), signal);
    }
    this.#accepted();
    await watchWebhook(this.#api, url, this.#assistant, signal);
  }

  /** An admin who has not opened the bot yet gets their menu at a later start. */
  async #registerMenu({ texts }: BotServices): Promise<void> {
    const { commands, adminCommands } = texts;
    await this.#callUntilAnswered('setMyCommands', { commands });
    for (const admin of this.#assistant.access.adminIds()) {
      await this.#callUntilAnswered('setMyCommands', {
        commands: [...commands, ...adminCommands],
        scope: { type: 'chat', chat_id: admin },
      });
    }
    for (const language of texts.languages.filter((code) => code.length === 2)) {
      await this.#callUntilAnswered('setMyCommands', {
        commands: texts.in(language).commands,
        language_code: language as LanguageCode,
      });
    }
  }

  /** Tries until Telegram answers, or the bot is closed. */
  async #callUntilAnswered<M extends Method>(method: M, payload: Payload<M>): Promise<Result<M>> {
    const { signal } = this.#listening;
    for (let failures = 0; ; failures++) {
      const result = await this.#api.call(method, payload, { signal, timeoutMs: 10 * SECOND });
      if (result.kind !== 'later' || signal.aborted) return result;
      if (failures === 1) {
        this.#assistant.log.warn(`Cannot reach Telegram, and will keep trying: ${result.reason}.`);
      }
      await sleep(retryDelay(result, failures), signal);
    }
  }
}
