import { DAY, MINUTE } from '../../../platform/time.js';
import { questionIn } from '../../reading/text.js';
import {
  entitiesOf,
  isPrivate,
  repliedTo,
  senderOf,
  textOf,
  type Message,
  type Update,
} from '../../update.js';
import type { Intent } from '../intent.js';
import type { BotServices } from '../services.js';
import { isAtDesk } from './desk.js';
import { mayBeAnswerByHand, noteQuestion } from './keeping.js';
import { relayIdOf, ticketIdAt } from './tickets.js';

/** For this long after asking for a person, what a member adds in private without asking anything is for the admins. */
const DETAILS_MS = 15 * MINUTE;
/** For this long after an admin's reply, all that the member writes in private is for the admins. */
const CONVERSATION_MS = DAY;

/** A reply to a ticket that is not meant for the asker. */
export const staysAmongAdmins = (message: Message): boolean =>
  /^\s*(\/\/|@\w)/.test(textOf(message)) ||
  entitiesOf(message).some(({ type, offset }) => offset === 0 && type === 'text_mention');

/** On arrival: marks a message that belongs to a ticket, and notes the question that an admin is answering. */
export async function observeSupport(
  bot: BotServices,
  update: Update,
  intent: Intent | undefined,
): Promise<void> {
  const message = update.message ?? update.edited_message;
  if (!message || (message.from?.is_bot && !message.sender_chat) || isForBot(bot, message, intent)) return;
  const album = message.media_group_id;
  message.ticket = await ticketOf(bot, message, intent);
  if (!message.ticket) return noteQuestion(bot, message);
  if (!album) return;
  await bot.support.albums.set(album, message.ticket);
  if (staysAmongAdmins(message)) await bot.support.internalAlbums.set(album, true);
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

async function ticketOf(
  bot: BotServices,
  message: Message,
  intent: Intent | undefined,
): Promise<string | undefined> {
  if (!bot.chats.hasSupport) return undefined;
  const { tickets } = bot.assistant;
  const id =
    (await ticketIdAt(bot, message)) ??
    (message.media_group_id && (await bot.support.albums.get(message.media_group_id)));
  const repliedIn = id ? await tickets.get(id) : undefined;
  // Admins are told when their ticket is closed. A member is then talking to the bot again.
  if (id && isAtDesk(bot, message, repliedIn)) return id;
  if (message.edit_date) return (await bot.support.relayed.get(relayIdOf(bot, message)))?.ticket;
  if (id) return repliedIn?.askers.includes(senderOf(message)) ? id : undefined;

  // In private, people seldom use Telegram's reply, so a plain message may belong to their open ticket too.
  if (!intent || !isPrivate(message)) return undefined;
  const ticket = await tickets.latestOf(senderOf(message), message.chat.id);
  if (!ticket || repliedTo(message)?.from?.id === bot.me.id) return undefined;
  if (Date.now() - (ticket.answeredAt ?? 0) < CONVERSATION_MS) return ticket.id;
  const [{ forms }, text] = [bot.assistant, textOf(message)];
  const isDetail = ticket.bare || !(forms.asks(text) || forms.smallTalkIn(text));
  return isDetail && Date.now() - ticket.openedAt < DETAILS_MS ? ticket.id : undefined;
}
