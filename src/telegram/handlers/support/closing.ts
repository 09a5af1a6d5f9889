import { Composer } from 'telegraf';
import { z } from 'zod';
import type { Ticket } from '../../../community/tickets.js';
import { DAY } from '../../../platform/time.js';
import { defineKind, NOTE } from '../../../state/kind.js';
import type { TextName } from '../../texts.js';
import { isPrivate, senderOf, type Message } from '../../update.js';
import type { BotContext } from '../context.js';
import type { BotServices } from '../services.js';
import { desksOf } from './desk.js';
import { askerTexts, ticketIdAt } from './tickets.js';

const ORDER = {
  ...NOTE,
  name: "Which of the admins' replies in a ticket are yet to be sent, so that its end is told after them.",
  scope: 'bot',
  retention: 2 * DAY,
} as const;
/** By ticket: the ids of the updates with the admins' latest replies. */
const REPLIES = defineKind({ ...ORDER, key: 'ticket-replies', schema: z.array(z.number()) });
/** What has happened. Each is a note of its own, since replicas take Close and the replies side by side. */
const STEPS = defineKind({ ...ORDER, key: 'ticket-step', schema: z.literal(true) });

const REPLIES_AWAITED = 20;

/** On arrival of an admin's reply to an open ticket. */
export async function expectReply(bot: BotServices, ticket: string, update: number): Promise<void> {
  const waiting = [...(await waitingReplies(bot, ticket)), update];
  await bot.assistant.notes(REPLIES).set(ticket, waiting.slice(-REPLIES_AWAITED));
}

/** The ticket, unless it was closed before the message came. */
export const ticketFor = (
  { assistant }: BotServices,
  message: Message,
  id: string,
): Promise<Ticket | undefined> =>
  message.openTicket === id ? assistant.tickets.lastState(id) : assistant.tickets.get(id);

/** Close does not wait in a conversation's queue, so the last reply that it overtook tells the asker of it. */
export const overtakenReplies = new Composer<BotContext>(
  async ({ bot, intent: { message }, update }, next) => {
    if (!message.openTicket) return next();
    try {
      await next();
    } finally {
      if (!bot.stopped.aborted) {
        await bot.assistant.notes(STEPS).set(`handled:${update.update_id}`, true);
        await tellAskerIfDue(bot, message.openTicket);
      }
    }
  },
);

/** For an admin or the asker. The other side is told. */
export async function closeTicket(bot: BotServices, id: string | undefined, user: number): Promise<TextName> {
  const { assistant, chats, sender } = bot;
  const ticket = id && (await assistant.tickets.get(id));
  if (!ticket) return 'ticketClosedAlready';
  const byAsker = ticket.askers.includes(user);
  if (!byAsker && !chats.isAdmin(user)) return 'askersOnly';
  if (!(await assistant.tickets.close(ticket.id))) return 'ticketClosedAlready';
  if (byAsker) {
    for (const desk of desksOf(bot, ticket)) {
      await sender.send(desk, bot.texts.say('ticketClosedByAsker'), { inTopicOnly: true });
    }
  } else {
    await assistant.notes(STEPS).set(`closed:${ticket.id}`, true);
    await tellAskerIfDue(bot, ticket.id);
  }
  return 'ticketClosed';
}

/**
 * `/close`. An admin sends it in reply to a message of the ticket. An asker can send it alone, to close their latest
 * ticket.
 */
export async function closeCommand(bot: BotServices, message: Message): Promise<string> {
  const user = senderOf(message);
  const id =
    (await ticketIdAt(bot, message)) ?? (await bot.assistant.tickets.latestOf(user, message.chat.id))?.id;
  const isLost = !id && bot.chats.fromAdmin(message) && !isPrivate(message);
  return bot.textsOf(message).say(isLost ? 'closeUsage' : await closeTicket(bot, id, user));
}

/** Each caller notes its own step first, so whichever comes last sees them all. */
async function tellAskerIfDue(bot: BotServices, id: string): Promise<void> {
  const steps = bot.assistant.notes(STEPS);
  if (!(await steps.get(`closed:${id}`)) || (await waitingReplies(bot, id)).length > 0) return;
  const ticket = await bot.assistant.tickets.lastState(id);
  if (ticket && (await steps.claim(`told:${id}`, true)).first) {
    await bot.sender.send(ticket.place, askerTexts(bot, ticket).say('ticketClosed'));
  }
}

async function waitingReplies({ assistant }: BotServices, ticket: string): Promise<number[]> {
  const updates = (await assistant.notes(REPLIES).get(ticket)) ?? [];
  const handled = await Promise.all(updates.map((id) => assistant.notes(STEPS).get(`handled:${id}`)));
  return updates.filter((_, at) => !handled[at]);
}
