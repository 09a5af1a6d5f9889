import { Composer } from 'telegraf';
import { ClearIncomplete } from '../../cache/clearing.js';
import { describeIngest, ingestWarnings } from '../../ingest/describe.js';
import { UsageError } from '../../platform/errors.js';
import { replyPlace, senderOf, textOf, type Message } from '../update.js';
import { onIntent, type BotContext } from './context.js';
import { listGaps, type ReplyWithButtons } from './gaps.js';
import { incidentCommand } from './incidents.js';
import { conversationOf, type Command } from './intent.js';
import type { BotServices } from './services.js';
import { statsCommand } from './stats.js';
import { listSources, removeCommand } from './sources/commands.js';
import { closeCommand } from './support/closing.js';
import { forgetCommand, listTaught } from './support/curated.js';
import { teachCommand } from './support/teach.js';
import { listTickets } from './support/tickets.js';
import { switchAutoAnswers } from './unasked.js';

/** Gives the text to reply with. */
type Handler = (
  bot: BotServices,
  command: Command & { argument: string },
) => string | Promise<string | ReplyWithButtons>;

/** Their replies hold paths or members' questions, which are not for a group's eyes. */
const CONFIDENTIAL = new Set(['gaps', 'sources', 'sync', 'taught', 'tickets']);

const forMembers: Record<string, Handler> = {
  start: (bot, { message }) => bot.textsOf(message).say('start'),

  help(bot, { message }) {
    const [{ me, chats }, texts] = [bot, bot.textsOf(message)];
    const list = (menu: typeof texts.commands) =>
      menu.map(({ command, description }) => `/${command} ${description}`).join('\n');
    const paragraphs = [
      texts.say('help', { bot: me.username }),
      !me.can_read_all_group_messages && texts.say('helpPrivacy', { bot: me.username }),
      list(texts.commands),
      chats.fromAdmin(message) && `${texts.say('helpAdmin')}\n${list(texts.adminCommands)}`,
    ];
    return paragraphs.filter(Boolean).join('\n\n');
  },

  id: (bot, { message }) =>
    bot.textsOf(message).say(message.sender_chat ? 'idAnonymous' : 'id', {
      user: message.from?.id ?? '',
      chat: message.chat.id,
    }),

  async reset(bot, { message }) {
    await bot.assistant.resetConversation(conversationOf(message));
    bot.lastMessages.forget(message);
    return bot.textsOf(message).say('reset');
  },

  close: (bot, { message }) => closeCommand(bot, message),

  stats: statsCommand,
};

const forAdmins: Record<string, Handler> = {
  teach: teachCommand,

  tickets: listTickets,

  taught: listTaught,

  forget: forgetCommand,

  gaps: listGaps,

  sources: listSources,

  async sync(bot, { message }) {
    await bot.reply(message, 'syncing');
    const report = await bot.assistant.sync();
    return [describeIngest(report, { skippedShown: 20 }), ...ingestWarnings(report)].join('\n');
  },

  remove: removeCommand,

  auto: (bot, { message, argument }) => switchAutoAnswers(bot, message, argument),

  incident: incidentCommand,

  async clearcache({ assistant, texts }, { argument }) {
    try {
      await assistant.clearCache(argument || undefined);
      return texts.say('cacheCleared');
    } catch (error) {
      if (error instanceof ClearIncomplete || error instanceof UsageError) return error.message;
      throw error;
    }
  },
};

const sendInPrivate = (
  bot: BotServices,
  message: Message,
  text: string,
  buttons?: ReplyWithButtons['buttons'],
) => bot.sender.send({ chat: senderOf(message) }, text, { buttons });

/** `/space` has its handler in spaces/. */
export const isOurCommand = (name: string): boolean =>
  name === 'space' || Object.hasOwn(forMembers, name) || Object.hasOwn(forAdmins, name);

/** Not telegraf's `command`, which misses a command in a caption or in capitals. */
export const commands = new Composer<BotContext>(
  onIntent('command', async ({ bot, intent }) => {
    const { name, message, from } = intent;
    const isAdmin = bot.chats.fromAdmin(message);
    if (!isAdmin && !(await bot.withinLimits(message))) return;
    if (!isOurCommand(name)) return bot.reply(message, 'unknownCommand');
    const handler = forMembers[name] ?? (isAdmin ? forAdmins[name] : undefined);
    if (!handler) return bot.reply(message, 'adminsOnly');
    const reply = await handler(bot, { ...intent, argument: textOf(message).slice(from).trim() });
    const { text, buttons } = typeof reply === 'string' ? { text: reply, buttons: undefined } : reply;
    if (
      CONFIDENTIAL.has(name) &&
      message.chat.type !== 'private' &&
      !(name === 'tickets' && bot.chats.isSupport(message))
    ) {
      return bot.reply(
        message,
        (await sendInPrivate(bot, message, text, buttons)) ? 'sentInPrivate' : 'openPrivateChat',
        { bot: bot.me.username },
      );
    }
    await bot.sender.send(replyPlace(message), text, { buttons });
  }),
);
