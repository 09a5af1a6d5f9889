import { setMaxListeners } from 'node:events';
import { Telegram, type Context, type MiddlewareFn } from 'telegraf';
import type { Assistant } from '../assistant.js';
import { TelegramApi } from './api.js';
import { Desk } from './handlers/services.js';
import { admit, handle, isForMiddleware } from './handlers/index.js';
import { laneOf } from './handlers/intent.js';
import { Lanes } from './keyed-queue.js';
import { updateSchema } from './update.js';

/** Answers what is addressed to the bot, and passes every other update on. The host bot fetches the updates. */
export function createMiddleware(assistant: Assistant, stopped: AbortSignal): MiddlewareFn<Context> {
  setMaxListeners(0, stopped);
  const lanes = new Lanes<string>();
  let opened: Desk | undefined;
  return async (context, next) => {
    // A client of its own, since the context's may be tied to one webhook response.
    const desk = (opened ??= new Desk(
      assistant,
      new TelegramApi(detached(context)),
      context.botInfo,
      stopped,
    ));
    const update = updateSchema.parse(context.update);
    await desk.chats.notice(update);
    const intent = admit(desk, update);
    return intent && isForMiddleware(intent)
      ? assistant.track(lanes.run(laneOf(intent), () => handle(desk, intent)))
      : next();
  };
}

const detached = ({ telegram }: Context): Telegram =>
  new Telegram(telegram.token, { ...telegram.options, webhookReply: false });
