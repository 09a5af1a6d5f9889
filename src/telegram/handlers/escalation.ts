import { markdownSpans, toMarkdown } from '../sending/markdown.js';
import { plain } from '../sending/spans.js';
import type { TextName } from '../texts.js';
import { entitiesOf, repliedTo, replyPlace, textOf, type Message } from '../update.js';
import type { Desk, Given } from './services.js';
import type { Intent } from './intent.js';

type Pressed = Intent & { kind: 'press' };

/** Passes the question on as the bot has it, with secrets masked, which forwarding the message would not do. */
export async function escalate(
  desk: Desk,
  { press: { from }, message }: Pressed,
  id: string,
  given: Given,
): Promise<TextName> {
  const { support } = desk.chats;
  if (support === undefined || given.kind !== 'not-found') return 'buttonExpired';
  if (given.askers.length > 0 && !given.askers.includes(from.id)) return 'askersOnly';
  if (given.escalated) return 'escalatedAlready';
  const ticket = desk.texts.say('ticket', {
    name: [from.first_name, from.username && `(@${from.username})`].filter(Boolean).join(' ') || from.id,
    chat: message.chat.title ?? desk.texts.say('privateChat'),
    question: given.question.text,
  });
  const sent = await desk.sender.send({ chat: support }, ticket, {
    onSent: (posted) => desk.tickets.set(desk.keyOf(posted), given),
  });
  if (!sent) return 'escalationFailed';
  await desk.answers.set(id, { ...given, escalated: true });
  return 'escalated';
}

/** The passed-on question that a message in the support chat replies to. */
export async function ticketFor(desk: Desk, message: Message): Promise<Given | undefined> {
  const replied = repliedTo(message);
  return replied && message.chat.id === desk.chats.support
    ? desk.tickets.get(desk.keyOf(replied))
    : undefined;
}

export async function onTicketReply(desk: Desk, message: Message, ticket: Given): Promise<void> {
  if (!desk.chats.fromAdmin(message)) return desk.reply(message, 'adminsOnly');
  const answer = toMarkdown(textOf(message), entitiesOf(message));
  if (!answer) return desk.reply(message, 'noText');
  const id = desk.idOf(desk.keyOf(message), answer);
  // An edit that leaves the text as it was.
  if (await desk.replies.get(id)) return;
  const delivered = await deliverAnswer(desk, ticket, answer);
  await desk.replies.set(id, { question: ticket.question.text, answer });
  const buttons = [[{ text: desk.texts.say('keep'), callback_data: `askonce:keep:${id}` }]];
  await desk.sender.send(replyPlace(message), desk.texts.say(delivered ? 'delivered' : 'undelivered'), {
    buttons,
  });
}

export function deliverAnswer(desk: Desk, ticket: Given, answer: string): Promise<boolean> {
  return desk.sender.send(ticket.place, [
    { text: desk.texts.say('humanAnswer'), tags: ['b'] },
    plain('\n'),
    ...markdownSpans(answer),
  ]);
}

export async function keepReply(desk: Desk, { press, message }: Pressed, id: string): Promise<TextName> {
  if (!desk.chats.isAdmin(press.from.id)) return 'adminsOnly';
  const reply = await desk.replies.get(id);
  if (!reply) return 'buttonExpired';
  const taught = await desk.assistant.teach(reply.question, reply.answer, String(press.from.id));
  await desk.reply(message, 'taught', { question: reply.question, id: taught.id });
  return 'kept';
}
