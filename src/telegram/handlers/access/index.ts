import { Composer } from 'telegraf';
import { isAdminCode } from '../../../community/access/admin-links.js';
import { buttonOf } from '../../button-data.js';
import { replyPlace, textOf, type Message } from '../../update.js';
import type { BotContext } from '../context.js';
import type { Command, Intent } from '../intent.js';
import type { BotServices } from '../services.js';
import { addNamedAdmin, invitation, openLink } from './admins.js';
import { offerGroup } from './offer.js';
import { adminsPanel, groupPanel, overviewPanel, show, type Panel } from './panels.js';

const COMMANDS = ['setup', 'admins', 'addadmin'];

const argumentOf = ({ message, from }: Command) => textOf(message).slice(from).trim();

/** Whether it belongs to the set-up, which has to work in chats that are not allowed yet. */
export function isAboutAccess({ chats }: BotServices, intent: Intent): boolean {
  if (intent.kind === 'press') {
    const name = buttonOf(intent.press)?.name;
    return name === 'access' || (name === 'space' && chats.isAdmin(intent.press.from.id));
  }
  if (intent.kind !== 'command') return intent.kind === 'added';
  const { name, named, message } = intent;
  if (name === 'start') {
    // In a group, Telegram sends this after the link that adds the bot, and the offer is the reply to it.
    return message.chat.type === 'private' ? isAdminCode(argumentOf(intent)) : argumentOf(intent) === 'setup';
  }
  // A group's anonymous owner may call up the buttons, since a press shows who they are.
  if (name === 'setup' && named && message.sender_chat?.id === message.chat.id) return true;
  return (COMMANDS.includes(name) || name === 'space') && chats.fromAdmin(message);
}

async function runCommand(bot: BotServices, command: Command): Promise<void> {
  const { name, message } = command;
  const inGroup = message.chat.type !== 'private';
  if (name === 'start' && inGroup) return;
  if (!bot.chats.fromAdmin(message) && !(await bot.withinLimits(message))) return;
  if (name === 'start') return openLink(bot, message, argumentOf(command));
  if (name === 'admins') return showInPrivate(bot, message, adminsPanel(bot));
  if (name === 'addadmin') {
    if (await addNamedAdmin(bot, message, argumentOf(command))) return;
    return showInPrivate(bot, message, await invitation(bot, message.from!.id));
  }
  if (inGroup) await bot.chats.rememberOffer(message.chat);
  await show(bot, replyPlace(message), inGroup ? groupPanel(bot, replyPlace(message)) : overviewPanel(bot));
}

async function showInPrivate(bot: BotServices, message: Message, panel: Panel): Promise<void> {
  if (message.chat.type === 'private') return void (await show(bot, replyPlace(message), panel));
  const sent = await show(bot, { chat: message.from!.id }, panel);
  await bot.reply(message, sent ? 'sentInPrivate' : 'openPrivateChat', { bot: bot.me.username });
}

export const access = new Composer<BotContext>(async ({ bot, intent }, next) => {
  if (isAboutAccess(bot, intent)) {
    return intent.kind === 'command' ? runCommand(bot, intent) : offerGroup(bot, intent.message);
  }
  if (intent.kind !== 'command' || !COMMANDS.includes(intent.name)) return next();
  if (await bot.withinLimits(intent.message)) await bot.reply(intent.message, 'adminsOnly');
});
