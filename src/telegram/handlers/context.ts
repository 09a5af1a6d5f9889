import { Composer, Context, type MiddlewareFn } from 'telegraf';
import type { Update } from '../update.js';
import type { Intent } from './intent.js';
import type { BotServices } from './services.js';

/**
 * Telegraf's context, with what the update wants and what the handlers share. Handlers reply through `bot`, and not
 * with `ctx.reply`, which knows no flood limits or retries and puts the token into its errors.
 */
export class BotContext extends Context {
  readonly bot: BotServices;
  readonly intent: Intent;

  constructor(bot: BotServices, update: Update, intent: Intent) {
    // Telegraf's types end at Bot API 7.1, and a stored update holds only the fields that askonce reads.
    super(update as Context['update'], bot.api.client, bot.me as Context['botInfo']);
    this.bot = bot;
    this.intent = intent;
  }
}

export type ContextFor<Kind extends Intent['kind']> = BotContext & { intent: { kind: Kind } };

/** Runs `handler` for one kind of intent, and passes the others on. */
export function onIntent<Kind extends Intent['kind']>(
  kind: Kind,
  handler: MiddlewareFn<ContextFor<Kind>>,
): MiddlewareFn<BotContext> {
  return Composer.optional(({ intent }) => intent.kind === kind, handler as MiddlewareFn<BotContext>);
}
