import { setMaxListeners } from 'node:events';
import { Telegram, type Context, type MiddlewareFn } from 'telegraf';
import type { Assistant } from '../assistant.js';
import { messageOf } from '../platform/errors.js';
import { TelegramApi } from './api.js';
import { allowedIntent, handle, isAdmitted, isForMiddleware, observeArrival } from './handlers/index.js';
import { queueKeyOf } from './handlers/intent.js';
import { BotServices } from './handlers/services.js';
import { KeyedQueue } from '../platform/concurrency/keyed-queue.js';
import { deliverNotices } from './notices.js';
import { updateSchema } from './update.js';

/** Answers what is addressed to the bot, and passes every other update on. The host bot fetches the updates. */
export function createMiddleware(assistant: Assistant, stopped: AbortSignal): MiddlewareFn<Context> {
  setMaxListeners(0, stopped);
  const queue = new KeyedQueue<string>();
  let opened: BotServices | undefined;
  const open = (context: Context) => {
    // A client of its own, since the context's may be tied to one webhook response.
    const bot = new BotServices(assistant, new TelegramApi(detached(context)), context.botInfo, stopped);
    deliverNotices(bot);
    return bot;
  };
  const logFailure = (error: unknown) => {
    if (!stopped.aborted) assistant.log.error(`Cannot handle an update: ${messageOf(error)}`);
  };
  return async (context, next) => {
    await assistant.serveAs(context.botInfo.id);
    const bot = (opened ??= open(context));
    const update = updateSchema.parse(context.update);
    await observeArrival(bot, update);
    const intent = allowedIntent(bot, update);
    if (intent?.kind === 'unasked' || intent?.kind === 'post' || intent?.kind === 'by-hand') {
      // The host gets the message too, and its updates do not wait for the delay.
      void assistant.track(handle(bot, update, intent).catch(logFailure));
    }
    return intent && isForMiddleware(bot, intent) && (await isAdmitted(bot, intent))
      ? assistant.track(queue.run(queueKeyOf(intent), () => handle(bot, update, intent)))
      : next();
  };
}

const detached = ({ telegram }: Context): Telegram =>
  new Telegram(telegram.token, { ...telegram.options, webhookReply: false });
