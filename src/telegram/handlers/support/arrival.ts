import { isMeantForAdmins } from '../../../community/tickets.js';
import { questionIn } from '../../reading/text.js';
import { isPrivate, repliedTo, senderOf, textOf, type Message, type Update } from '../../update.js';
import { isAwaited } from '../conversation/follow-ups.js';
import type { Intent } from '../intent.js';
import type { BotServices } from '../services.js';
import { expectReply } from './closing.js';
import { isAtDesk } from './desk.js';
import { observeInternal } from './internal.js';
import { mayBeAnswerByHand, noteQuestion } from './keeping.js';
import { relayIdOf, ticketIdAt } from './tickets.js';

/** On arrival: marks a message that belongs to a ticket, and notes the question that an admin is answering. */
export async function observeSupport(
  bot: BotServices,
  update: Update,
  intent: Intent | undefined,
): Promise<void> {
  const message = update.message ?? update.edited_message;
  if (!message || (message.from?.is_bot && !message.sender_chat)) return;
  await observeInternal(bot, message);
  if (intent?.kind === 'command' && intent.name === 'teach') {
    return markIfOpen(bot, message, await ticketIdAt(bot, message), update.update_id);
  }
  if (isForBot(bot, message, intent)) return;
  message.ticket = bot.chats.hasSupport ? await ticketOf(bot, message, intent) : undefined;
  if (!message.ticket) return noteQuestion(bot, message);
  if (message.media_group_id) await bot.support.albums.set(message.media_group_id, message.ticket);
  await markIfOpen(bot, message, message.ticket, update.update_id);
}

/** What a message wants once tickets and admins are taken into account. `intent` is what it wants by its form. */
export function supportIntent(
  bot: BotServices,
  update: Update,
  intent: Intent | undefined,
): Intent | undefined {
  const message = update.message ?? update.edited_message;
  if (!message) return intent;
  if (message.ticket) return { kind: 'relay', message, ticket: message.ticket };
  if (!isForBot(bot, message, intent) && mayBeAnswerByHand(bot, message)) return { kind: 'by-hand', message };
  if (intent?.kind !== 'remark' || !bot.chats.hasSupport) return intent;
  const { text } = questionIn(message, bot.me);
  return bot.assistant.forms.asksForHuman(text)
    ? { kind: 'question', message, text, addressed: false }
    : intent;
}

/** A command, or a call by name. */
function isForBot({ me }: BotServices, message: Message, intent: Intent | undefined): boolean {
  if (intent?.kind === 'question') return intent.addressed;
  if (intent?.kind === 'command') return true;
  return /^\/\w+(@\w+)?(\s|$)/.test(textOf(message)) || questionIn(message, me).mentioned;
}

/** What was written to an open ticket is passed on, even if Close overtakes it. */
async function markIfOpen(
  bot: BotServices,
  message: Message,
  id: string | undefined,
  update: number,
): Promise<void> {
  const ticket = id && (await bot.assistant.tickets.get(id));
  if (!ticket) return;
  message.openTicket = ticket.id;
  if (bot.chats.fromAdmin(message) && isAtDesk(bot, message, ticket)) {
    await expectReply(bot, ticket.id, update);
  }
}

/** The id of the ticket that a message belongs to. */
async function ticketOf(
  bot: BotServices,
  message: Message,
  intent: Intent | undefined,
): Promise<string | undefined> {
  const id = await ticketPointedAt(bot, message);
  const open = id ? await bot.assistant.tickets.get(id) : undefined;
  // Admins are told when their ticket is closed. A member is then talking to the bot again.
  if (id && isAtDesk(bot, message, open)) return id;
  if (message.edit_date) return (await bot.support.relayed.get(relayIdOf(bot, message)))?.ticket;
  if (id) return open?.askers.includes(senderOf(message)) ? id : undefined;
  return intent && ticketUnderWay(bot, message);
}

/** By a reply, which may be that of another message in its album. */
async function ticketPointedAt(bot: BotServices, message: Message): Promise<string | undefined> {
  const album = message.media_group_id;
  return (await ticketIdAt(bot, message)) ?? (album && bot.support.albums.get(album));
}

/** In private, people seldom use Telegram's reply, so a plain message may belong to their open ticket too. */
async function ticketUnderWay(bot: BotServices, message: Message): Promise<string | undefined> {
  const { assistant, me } = bot;
  if (!isPrivate(message) || repliedTo(message)?.from?.id === me.id) return undefined;
  const ticket = await assistant.tickets.latestOf(senderOf(message), message.chat.id);
  if (!ticket || (await isAwaited(bot, message))) return undefined;
  return isMeantForAdmins(ticket, textOf(message), assistant.forms) ? ticket.id : undefined;
}
