import type { Ticket } from '../../../community/tickets.js';
import { UsageError } from '../../../platform/errors.js';
import { HOUR, MINUTE } from '../../../platform/time.js';
import { button } from '../../button-data.js';
import type { Button } from '../../sending/sender.js';
import type { TextName, Texts } from '../../texts.js';
import { repliedTo, type Message, type Place, type Press } from '../../update.js';
import { EARLIER_TICKETS } from '../answer-notes.js';
import { brief, labelled } from '../wording.js';
import type { BotServices } from '../services.js';
import { desksOf, isShownAt } from './desk.js';

const TICKETS_SHOWN = 20;

export const nameOf = ({ id, first_name, username }: Press['from']): string =>
  [first_name, username && `(@${username})`].filter(Boolean).join(' ') || String(id);

export const askerTexts = (bot: BotServices, { question, languageCode }: Ticket): Texts =>
  bot.textsFor(question, languageCode);

/** The messages of an album share this id, so that one Undo takes them all back. */
export const relayIdOf = (bot: BotServices, message: Message): string =>
  bot.idOf('relay', message.chat.id, message.media_group_id ?? message.message_id);

/** The id of the ticket that a message replies to, which may be closed. */
export async function ticketIdAt(bot: BotServices, message: Message): Promise<string | undefined> {
  const replied = repliedTo(message);
  if (replied?.from?.id !== bot.me.id) return undefined;
  const [{ tickets }, key] = [bot.assistant, bot.keyOf(replied)];
  const known = await tickets.idAt(key);
  const earlier =
    !known && bot.chats.isSupport(message) && (await bot.assistant.notes(EARLIER_TICKETS).get(key));
  if (!earlier) return known;
  const { question, place, askers } = earlier;
  const [id, post] = [bot.idOf('ticket', key), { chat: replied.chat.id, message: replied.message_id }];
  await tickets.open({ id, question: question.text, place, askers, post });
  await tickets.link(id, key);
  return id;
}

/** Shows a ticket to the admins, whose replies to it go to the asker. False when no chat takes the message. */
export async function postTicket(
  bot: BotServices,
  ticket: Ticket,
  name: string,
  botAnswer?: string,
): Promise<boolean> {
  const { texts, assistant } = bot;
  const { id, question, spaces = [], chatTitle = texts.say('privateChat') } = ticket;
  const rounds = ticket.exchange ?? [{ said: question, answer: botAnswer }];
  const posts: NonNullable<Ticket['post']>[] = [];
  const post = ({ chat, topic }: Place) => {
    const paragraphs = [
      ...rounds.flatMap(({ said, answer }, at) => [
        at === 0
          ? texts.say('ticket', { name, chat: chatTitle, question: said })
          : `${texts.say('askerWrites', { name })} ${said}`,
        answer && texts.say('ticketBotAnswer', { answer }),
      ]),
      spaces.length > 0 && texts.say('inSpaces', { spaces: spaces.join(', ') }),
      texts.say('ticketHint'),
    ];
    return bot.sender.send({ chat, topic }, paragraphs.filter(Boolean).join('\n\n'), {
      buttons: [[button(texts.say('closeTicket'), 'close', id)]],
      inTopicOnly: true,
      async onSent(sent) {
        posts.push({ chat: sent.chat.id, message: sent.message_id });
        // A long ticket takes several messages, and the last one in each chat stands for it.
        const [first, ...others] = new Map(posts.map((one) => [one.chat, one])).values();
        await assistant.tickets.link(id, bot.keyOf(sent));
        await assistant.tickets.update(id, () => ({
          post: first,
          otherPosts: others.length > 0 ? others : undefined,
        }));
      },
    });
  };
  let isPosted = false;
  for (const desk of desksOf(bot, ticket)) isPosted = (await post(desk)) || isPosted;
  return isPosted;
}

/** `/tickets`, which may name some spaces. */
export async function listTickets(
  bot: BotServices,
  { message, argument }: { message: Message; argument: string },
): Promise<string | { text: string; buttons: Button[][] }> {
  const { assistant, texts } = bot;
  const space = assistant.spaces.names().length > 0 ? argument.split(/[\s,]+/).filter(Boolean) : [];
  let open: Ticket[];
  try {
    open = (await assistant.tickets.list({ space })).filter((ticket) => isShownAt(bot, message, ticket));
  } catch (error) {
    if (error instanceof UsageError) return error.message;
    throw error;
  }
  const shown = open.slice(0, TICKETS_SHOWN);
  const lines = shown.map(({ question, waitsFor, openedAt, spaces }, at) =>
    texts.say(waitsFor === 'admin' ? 'ticketWaiting' : 'ticketAnswered', {
      number: at + 1,
      question: labelled(brief(question, 120), spaces?.slice(0, 1)),
      age: ageOf(Date.now() - openedAt),
    }),
  );
  return {
    text: [texts.say(open.length > 0 ? 'ticketsOpen' : 'ticketsNone', { count: open.length }), ...lines].join(
      '\n',
    ),
    buttons: shown.map(({ id }, at) => [
      button(texts.say('showTicketNumber', { number: at + 1 }), 'ticket', id),
      button(texts.say('closeTicketNumber', { number: at + 1 }), 'close', id),
    ]),
  };
}

/** Posts a ticket again, so that nobody has to scroll for it. */
export async function showTicket(bot: BotServices, id: string, user: number): Promise<TextName> {
  if (!bot.chats.isAdmin(user)) return 'adminsOnly';
  const ticket = await bot.assistant.tickets.get(id);
  if (!ticket) return 'ticketClosedAlready';
  if (!(await postTicket(bot, ticket, bot.texts.say('someMember')))) return 'escalationFailed';
  return bot.assistant.supportChats.forQuestion(ticket) ? 'ticketShown' : 'sentInPrivate';
}

function ageOf(ms: number): string {
  if (ms < HOUR) return `${Math.max(0, Math.floor(ms / MINUTE))} min`;
  return ms < 48 * HOUR ? `${Math.floor(ms / HOUR)} h` : `${Math.floor(ms / (24 * HOUR))} days`;
}
