import { Composer } from 'telegraf';
import { ClearIncomplete } from '../../cache/clearing.js';
import { describeIngest, ingestWarnings } from '../../ingest/describe.js';
import { UPLOADS } from '../../knowledge/spaces/names.js';
import { UsageError } from '../../platform/errors.js';
import { questionIn } from '../reading/text.js';
import { repliedTo, replyPlace, senderOf, textOf, type Message } from '../update.js';
import { confirmChange } from './confirmation.js';
import { onIntent, type BotContext } from './context.js';
import { listGaps, type ReplyWithButtons } from './gaps.js';
import { conversationOf, type Command } from './intent.js';
import type { BotServices } from './services.js';
import { statsCommand } from './stats.js';
import { teachCommand } from './support/teach.js';
import { closeCommand, listTickets } from './support/tickets.js';
import { switchAutoAnswers } from './unasked.js';
import { brief } from './wording.js';

/** Gives the text to reply with. */
type Handler = (
  bot: BotServices,
  command: Command & { argument: string },
) => string | Promise<string | ReplyWithButtons>;

const FLAG_TEXTS = { changed: 'flagChanged', downvoted: 'flagDownvoted', masked: 'flagMasked' } as const;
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

  taught({ assistant, texts }) {
    const flags = new Map(assistant.flaggedAnswers().map(({ id, reasons }) => [id, reasons]));
    const entries = assistant.curatedAnswers().map(({ id, question, answer }) => {
      const warnings = (flags.get(id) ?? []).map((reason) => texts.say(FLAG_TEXTS[reason]));
      return [`${id} ${brief(question)}`, `→ ${brief(answer)}`, ...warnings].join('\n');
    });
    return entries.join('\n\n') || texts.say('taughtNone');
  },

  async forget(bot, { message, argument }) {
    const replied = repliedTo(message);
    const sentAnswer = replied && (await bot.answerFor(replied));
    const named =
      argument ||
      (sentAnswer?.matched ?? sentAnswer?.question)?.text ||
      (replied && questionIn(replied, bot.me).text);
    const forgotten = named && (await bot.assistant.forget(named));
    return forgotten
      ? confirmChange(bot, 'forgotten', { question: brief(forgotten.question) })
      : bot.texts.say('forgetUsage');
  },

  gaps: listGaps,

  sources({ assistant, texts }) {
    const lines = assistant
      .sources()
      .flatMap(({ name, documents, passages }) => [
        texts.say('source', { name, documents, passages }),
        ...(name === UPLOADS ? assistant.uploads().map((path) => `  • ${path}`) : []),
      ]);
    return lines.join('\n') || texts.say('sourcesNone');
  },

  async sync(bot, { message }) {
    await bot.reply(message, 'syncing');
    const report = await bot.assistant.sync();
    return [describeIngest(report, { skippedShown: 20 }), ...ingestWarnings(report)].join('\n');
  },

  async remove(bot, { argument: name }) {
    if (!bot.assistant.uploads().includes(name)) return bot.texts.say('removeUsage');
    await bot.assistant.removeUpload(name);
    return confirmChange(bot, 'removed', { name });
  },

  auto: (bot, { message, argument }) => switchAutoAnswers(bot, message, argument),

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

export const isOurCommand = (name: string): boolean =>
  Object.hasOwn(forMembers, name) || Object.hasOwn(forAdmins, name);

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
