import { Composer } from 'telegraf';
import { SecretInQuestion } from '../../community/curated.js';
import type { Taught } from '../../community/teaching.js';
import { markdownSpans, toMarkdown } from '../sending/markdown.js';
import { plain } from '../sending/spans.js';
import type { TextName } from '../texts.js';
import { entitiesOf, repliedTo, replyPlace, textOf, type Message } from '../update.js';
import { confirmChange } from './confirmation.js';
import type { BotContext } from './context.js';
import type { Intent } from './intent.js';
import type { BotServices, SentAnswer } from './services.js';

type Pressed = Intent & { kind: 'press' };

/** Passes the question on as the bot has it, with secrets masked, which forwarding the message would not do. */
export async function escalate(
  bot: BotServices,
  { press: { from }, message }: Pressed,
  id: string,
  sentAnswer: SentAnswer,
): Promise<TextName> {
  const { support } = bot.chats;
  if (support === undefined || sentAnswer.kind !== 'not-found') return 'buttonExpired';
  if (sentAnswer.askers.length > 0 && !sentAnswer.askers.includes(from.id)) return 'askersOnly';
  if (sentAnswer.escalated) return 'escalatedAlready';
  const ticket = bot.texts.say('ticket', {
    name: [from.first_name, from.username && `(@${from.username})`].filter(Boolean).join(' ') || from.id,
    chat: message.chat.title ?? bot.texts.say('privateChat'),
    question: sentAnswer.question.text,
  });
  const sent = await bot.sender.send({ chat: support }, ticket, {
    onSent: (posted) => bot.tickets.set(bot.keyOf(posted), sentAnswer),
  });
  if (!sent) return 'escalationFailed';
  await bot.answers.set(id, { ...sentAnswer, escalated: true });
  return 'escalated';
}

/** The passed-on question that a message in the support chat replies to. */
export async function ticketFor(bot: BotServices, message: Message): Promise<SentAnswer | undefined> {
  const replied = repliedTo(message);
  return replied && message.chat.id === bot.chats.support ? bot.tickets.get(bot.keyOf(replied)) : undefined;
}

/** A reply to a ticket is for the member who asked, unless it addresses the bot. */
export const ticketReplies = new Composer<BotContext>(async ({ bot, intent }, next) => {
  const ticket =
    intent.kind === 'question' && intent.addressed ? undefined : await ticketFor(bot, intent.message);
  return ticket ? onTicketReply(bot, intent.message, ticket) : next();
});

async function onTicketReply(bot: BotServices, message: Message, ticket: SentAnswer): Promise<void> {
  if (!bot.chats.fromAdmin(message)) return bot.reply(message, 'adminsOnly');
  const answer = toMarkdown(textOf(message), entitiesOf(message));
  if (!answer) return bot.reply(message, 'noText');
  const id = bot.idOf(bot.keyOf(message), answer);
  // An edit that leaves the text as it was.
  if (await bot.replies.get(id)) return;
  const delivered = await deliverAnswer(bot, ticket, answer);
  await bot.replies.set(id, { question: ticket.question.text, answer });
  const buttons = [[{ text: bot.texts.say('keep'), callback_data: `askonce:keep:${id}` }]];
  await bot.sender.send(replyPlace(message), bot.texts.say(delivered ? 'delivered' : 'undelivered'), {
    buttons,
  });
}

export function deliverAnswer(bot: BotServices, ticket: SentAnswer, answer: string): Promise<boolean> {
  return bot.sender.send(ticket.place, [
    { text: bot.textsFor(ticket.question.text).say('humanAnswer'), tags: ['b'] },
    plain('\n'),
    ...markdownSpans(answer),
  ]);
}

export async function keepReply(
  bot: BotServices,
  { press, message }: Pressed,
  id: string,
): Promise<TextName> {
  if (!bot.chats.isAdmin(press.from.id)) return 'adminsOnly';
  const reply = await bot.replies.get(id);
  if (!reply) return 'buttonExpired';
  const taught = await teachUnlessSecret(bot, reply.question, reply.answer, String(press.from.id));
  if (!taught) return 'teachSecret';
  const text = await confirmChange(bot, 'taught', { question: reply.question, id: taught.id });
  await bot.sender.send(replyPlace(message), text);
  return 'kept';
}

/** Undefined when the question holds a secret, so that nothing was kept. */
export async function teachUnlessSecret(
  bot: BotServices,
  question: string,
  answer: string,
  by: string,
): Promise<Taught | undefined> {
  try {
    return await bot.assistant.teach(question, answer, by);
  } catch (error) {
    if (error instanceof SecretInQuestion) return undefined;
    throw error;
  }
}
