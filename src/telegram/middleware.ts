import { setMaxListeners } from 'node:events';
import { Telegram, type Context, type MiddlewareFn } from 'telegraf';
import type { Assistant } from '../assistant.js';
import { messageOf } from '../platform/errors.js';
import type { Inbox } from '../state/inbox.js';
import { TelegramApi } from './api.js';
import {
  allowedIntent,
  handle,
  intentByForm,
  isAdmitted,
  isForMiddleware,
  observeArrival,
} from './handlers/index.js';
import { mayCrawl, queueKeyOf, type Intent } from './handlers/intent.js';
import { hidePostedSecrets } from './handlers/scams/arrival.js';
import { BotServices } from './handlers/services.js';
import { KeyedQueue } from '../platform/concurrency/keyed-queue.js';
import { deliverNotices } from './notices.js';
import { updateSchema, type Update } from './update.js';

type Next = () => Promise<void>;
const nobody: Next = () => Promise.resolve();

/** Answers what is addressed to the bot, and passes every other update on. The host bot fetches the updates. */
export function createMiddleware(assistant: Assistant, stopped: AbortSignal): MiddlewareFn<Context> {
  setMaxListeners(0, stopped);
  let guest: Guest | undefined;
  return async (context, next) => {
    await assistant.serveAs(context.botInfo.id);
    // A client of its own, since the context's may be tied to one webhook response.
    guest ??= new Guest(
      new BotServices(assistant, new TelegramApi(detached(context)), context.botInfo, stopped),
    );
    return guest.receive(updateSchema.parse(context.update), next);
  };
}

const detached = ({ telegram }: Context): Telegram =>
  new Telegram(telegram.token, { ...telegram.options, webhookReply: false });

/** askonce inside a host bot. */
class Guest {
  readonly #bot: BotServices;
  readonly #inbox: Inbox<Update>;
  readonly #conversations = new KeyedQueue<string>();
  /** The updates that came before a new replica could tell who may be served. */
  readonly #held = new KeyedQueue<'all'>();

  constructor(bot: BotServices) {
    this.#bot = bot;
    this.#inbox = bot.assistant.updateInbox(bot.me.id, updateSchema);
    bot.assistant.ready(bot.stopped).then(
      () => deliverNotices(bot),
      () => {},
    );
    for (const update of this.#inbox.unfinished()) this.#hold(update, nobody, true);
  }

  async receive(update: Update, next: Next): Promise<void> {
    if (!this.#bot.assistant.waiting && !this.#held.has('all')) {
      const intent = await this.#admit(update);
      const answered = this.#answer(update, intent, next);
      // The host fetches no more updates until its handlers have returned.
      return intent && mayCrawl(intent) ? void answered.catch(this.#logFailure) : answered;
    }
    // The host cannot wait, since telegraf gives up on a slow handler, and Telegram will not send the update again.
    const intent = intentByForm(this.#bot, update);
    if (intent && isForMiddleware(this.#bot, intent)) {
      if (intent.kind !== 'press') await hidePostedSecrets(this.#bot, intent.message);
      for (const stored of await this.#inbox.store([update])) this.#hold(stored, next, true);
      return;
    }
    // The lists may yet show it to be ours too, as a reply to a ticket is.
    this.#hold(update, nobody, false);
    return next();
  }

  /** If the assistant closes first, a stored update stays for the next run. */
  #hold(update: Update, next: Next, isStored: boolean): void {
    const { assistant, stopped } = this.#bot;
    const take = async () => {
      const answered = this.#answer(update, await this.#admit(update), next)
        .catch(this.#logFailure)
        .then(() => (isStored && !stopped.aborted ? this.#inbox.finish(update.update_id) : undefined));
      void assistant.track(answered.catch(this.#logFailure));
    };
    void this.#held.run('all', () =>
      assistant.ready(stopped).then(
        () => assistant.track(take().catch(this.#logFailure)),
        () => {},
      ),
    );
  }

  /** Undefined for an update that is the host's. */
  async #admit(update: Update): Promise<Intent | undefined> {
    const bot = this.#bot;
    await observeArrival(bot, update);
    const intent = allowedIntent(bot, update);
    if (intent && ['unasked', 'post', 'by-hand', 'alarm'].includes(intent.kind)) {
      // The host gets the message too, and its updates do not wait for the delay.
      void bot.assistant.track(handle(bot, update, intent).catch(this.#logFailure));
    }
    return intent && isForMiddleware(bot, intent) && (await isAdmitted(bot, intent)) ? intent : undefined;
  }

  #answer(update: Update, intent: Intent | undefined, next: Next): Promise<void> {
    if (!intent) return next();
    const bot = this.#bot;
    return bot.assistant.track(
      this.#conversations.run(queueKeyOf(intent), () => handle(bot, update, intent)),
    );
  }

  readonly #logFailure = (error: unknown): void => {
    if (!this.#bot.stopped.aborted) {
      this.#bot.assistant.log.error(`Cannot handle an update: ${messageOf(error)}`);
    }
  };
}
