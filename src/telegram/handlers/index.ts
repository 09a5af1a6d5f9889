import { Composer } from 'telegraf';
import { buttonOf } from '../button-data.js';
import { isPrivate, type Update } from '../update.js';
import { access, isAboutAccess } from './access/index.js';
import { buttons } from './buttons.js';
import { commands, isOurCommand } from './commands.js';
import { BotContext } from './context.js';
import { observeFollowUp } from './conversation/follow-ups.js';
import { gaps } from './gaps.js';
import { intentOf, type Intent } from './intent.js';
import { questions } from './questions.js';
import { hidePostedSecrets, observeHelper } from './scams/arrival.js';
import { alarms, withAlarm } from './scams/index.js';
import type { BotServices } from './services.js';
import { addedSources } from './sources/index.js';
import { admission } from './spaces/in-private.js';
import { uploads } from './sources/uploads.js';
import { spaces } from './spaces/index.js';
import { observeSupport, supportIntent } from './support/arrival.js';
import { overtakenReplies } from './support/closing.js';
import { answersByHand } from './support/keeping.js';
import { relay } from './support/relay.js';
import { isListeningTo, markAsAsked, observeReply, unasked } from './unasked.js';

/** In order: each takes what is its own, and calls `next` for the rest. */
const handlers = new Composer<BotContext>(
  overtakenReplies,
  Composer.optional(({ bot, intent }) => !isAboutAccess(bot, intent), admission),
  alarms,
  buttons,
  spaces,
  access,
  addedSources,
  gaps,
  commands,
  relay,
  answersByHand,
  uploads,
  questions,
  unasked,
);

export const intentByForm = ({ me, assistant }: BotServices, update: Update): Intent | undefined =>
  intentOf(update, { me, forms: assistant.forms, isCommand: isOurCommand });

export const intentIn = (bot: BotServices, update: Update): Intent | undefined =>
  withAlarm(update, supportIntent(bot, update, intentByForm(bot, update)));

/**
 * Every update passes here on arrival, before it is queued, so that the handlers of earlier updates can see that it has
 * come.
 */
export async function observeArrival(bot: BotServices, update: Update): Promise<void> {
  await bot.chats.observe(update);
  const message = update.message ?? update.edited_message;
  if (!message || !bot.chats.mayAllow(message.chat)) return;
  bot.groupMembers.observe(message);
  await hidePostedSecrets(bot, message);
  await observeFollowUp(bot, message);
  await observeSupport(bot, update, intentByForm(bot, update));
  const helps = await observeHelper(bot, message);
  await markAsAsked(bot, message, bot.lastMessages.observe(message, intentIn(bot, update)));
  if (!update.message) return bot.bursts.fragments.restoreMarks(message, () => intentIn(bot, update));
  if (helps) await observeReply(bot, message);
  await bot.bursts.observe(message, () => intentIn(bot, update));
}

/** What the bot should do about an update, if anything. Every kind of update passes the allow list here. */
export function allowedIntent(bot: BotServices, update: Update): Intent | undefined {
  const intent = intentIn(bot, update);
  if (!intent || (intent.kind === 'unasked' && !isListeningTo(bot, intent.message))) return undefined;
  const { chat } = intent.message;
  if (intent.kind === 'post') return bot.assistant.addedSources.sourceOfChannel(chat.id) ? intent : undefined;
  if (isAboutAccess(bot, intent)) return intent;
  if (!bot.chats.mayAllow(chat)) {
    const level = intent.kind === 'command' && intent.name === 'id' ? 'info' : 'debug';
    return void bot.assistant.log[level](
      'Ignored a chat that neither an admin nor ALLOWED_CHAT_IDS has allowed.',
      {
        chat: chat.id,
      },
    );
  }
  // In a group, a command that we do not know is another bot's, unless it names us.
  const foreign =
    intent.kind === 'command' && !isOurCommand(intent.name) && !intent.named && chat.type !== 'private';
  const idle = intent.kind === 'remark' && !isPrivate(intent.message) && !bot.chats.isSupport(intent.message);
  return foreign || idle ? withAlarm(update, undefined) : intent;
}

/**
 * The part of the allow list that may need a call to Telegram, and so is left until the update is stored. Someone who
 * could not be checked gets as far as `admission`, which tells them so.
 */
export async function isAdmitted(bot: BotServices, intent: Intent): Promise<boolean> {
  const { chat } = intent.message;
  if (chat.type !== 'private' || bot.chats.allows(chat.id) || isAboutAccess(bot, intent)) return true;
  const { groups, unchecked } = await bot.groupMembers.of(intent.message);
  return groups.length > 0 || unchecked !== undefined;
}

/** Whether the middleware should take it, or leave it to the bot that it was added to. */
export function isForMiddleware(bot: BotServices, intent: Intent): boolean {
  if (intent.kind !== 'added' && isAboutAccess(bot, intent)) return true;
  if (intent.kind === 'command') return isOurCommand(intent.name) && !['start', 'help'].includes(intent.name);
  if (intent.kind === 'relay') return true;
  if (intent.kind === 'press') return buttonOf(intent.press) !== undefined;
  return intent.kind === 'question' && !intent.slashed && (intent.addressed || intent.text !== '');
}

/** Runs an update through the handlers. Both `askonce start` and the library's middleware call this. */
export async function handle(bot: BotServices, update: Update, intent: Intent): Promise<void> {
  await handlers.middleware()(new BotContext(bot, update, intent), () => Promise.resolve());
}
