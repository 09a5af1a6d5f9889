import { Composer } from 'telegraf';
import { UsageError } from '../../../platform/errors.js';
import { replyPlace, textOf, type Message } from '../../update.js';
import { show, type Panel } from '../access/panels.js';
import { warnIfUnshared } from '../confirmation.js';
import type { BotContext } from '../context.js';
import type { Command } from '../intent.js';
import type { BotServices } from '../services.js';
import { offerProducts } from './choosing.js';
import { herePanel, listPanel, spacePanel } from './panels.js';
import { stopAsking, takeText } from './prompts.js';

/** `/space`, and the texts that its panels ask an admin for. */
export const spaces = new Composer<BotContext>(async ({ bot, intent }, next) => {
  const { message } = intent;
  if (message.chat.type === 'private' && bot.chats.fromAdmin(message)) {
    if (intent.kind === 'command' || (intent.kind === 'question' && intent.addressed)) {
      await stopAsking(bot, message.chat.id);
    } else if (await takeText(bot, message)) return;
  }
  return intent.kind === 'command' && intent.name === 'space' ? runCommand(bot, intent) : next();
});

async function runCommand(bot: BotServices, { message, from }: Command): Promise<void> {
  const isPrivate = message.chat.type === 'private';
  // A group's own admins are not enough, since they could give their group the staff's space.
  if (!bot.chats.fromAdmin(message)) {
    if (!(await bot.withinLimits(message))) return;
    return isPrivate ? offerProducts(bot, message) : bot.reply(message, 'adminsOnly');
  }
  const words = textOf(message)
    .slice(from)
    .split(/[\s,]+/)
    .filter(Boolean);
  const panel = await (isPrivate ? inPrivate(bot, words) : inGroup(bot, message, words)).catch(
    (error: unknown) => {
      if (!(error instanceof UsageError)) throw error;
      return { text: error.message };
    },
  );
  await show(bot, replyPlace(message), panel);
  if (words.length > 0) await warnIfUnshared(bot, message);
}

const saysOff = (words: string[]) => words.join(' ').toLowerCase() === 'off';

async function inGroup(bot: BotServices, message: Message, words: string[]): Promise<Panel> {
  const { chat, topic } = replyPlace(message);
  const place = { chat: bot.chats.current(chat), topic, name: message.chat.title };
  await bot.chats.rememberOffer(message.chat);
  if (words.length > 0) await bot.assistant.spaceSetup.give(place, saysOff(words) ? [] : words);
  return herePanel(bot, place);
}

async function inPrivate(bot: BotServices, words: string[]): Promise<Panel> {
  if (words.length === 0) return listPanel(bot);
  if (saysOff(words) || words.length > 1) {
    return { text: bot.setupText('spacesHint', { bot: bot.me.username }) };
  }
  return spacePanel(bot, (await bot.assistant.spaces.create(words))[0]!);
}
