import { contains } from '../../../community/access/support-chats.js';
import type { Ticket } from '../../../community/tickets.js';
import { repliedTo, replyPlace, type Message, type Place } from '../../update.js';
import type { BotServices } from '../services.js';

const postsOf = ({ post, otherPosts = [] }: Ticket) => (post ? [post, ...otherPosts] : []);

/**
 * Where a ticket is worked on: its support chat, or else each admin's private chat. A place is under the ticket's post
 * where that chat has one, and those come first.
 */
export function desksOf({ assistant, chats }: BotServices, ticket: Ticket): Place[] {
  const support = assistant.supportChats.forQuestion(ticket);
  return (support ? [support] : chats.admins.map((chat) => ({ chat })))
    .map((place) => ({ ...place, replyTo: postsOf(ticket).find(({ chat }) => chat === place.chat)?.message }))
    .sort((a, b) => Number(!a.replyTo) - Number(!b.replyTo));
}

/** Whether a message is on the admins' side of a ticket, which is undefined once it is closed. */
export function isAtDesk(bot: BotServices, message: Message, ticket: Ticket | undefined): boolean {
  const { assistant, chats } = bot;
  const place = replyPlace(message);
  const isAskersChat = ticket !== undefined && chats.current(ticket.place.chat) === place.chat;
  if (message.chat.type === 'private') {
    if (!chats.fromAdmin(message) || assistant.spaces.names().length === 0) return false;
    // An admin may get their own ticket, and then answers it under its post.
    const isRepliedTo = ({ chat, message: id }: { chat: number; message: number }) =>
      chat === place.chat && id === repliedTo(message)?.message_id;
    return !isAskersChat || postsOf(ticket).some(isRepliedTo);
  }
  // Someone in one support chat may have asked a question that went to another.
  const isAskersPlace = isAskersChat && ticket.place.topic === place.topic;
  return isAskersPlace
    ? desksOf(bot, ticket).some((desk) => contains(desk, place))
    : chats.isSupport(message);
}

/** Whether a ticket may be listed for a message. In private, an admin sees them all. */
export function isShownAt(
  { assistant: { supportChats } }: BotServices,
  message: Message,
  ticket: Ticket,
): boolean {
  return message.chat.type === 'private' || supportChats.seesAll(replyPlace(message), ticket.spaces);
}
