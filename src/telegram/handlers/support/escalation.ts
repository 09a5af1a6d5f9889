import { spacesField } from '../../../knowledge/spaces/filter.js';
import { sha256 } from '../../../platform/hash.js';
import { button } from '../../button-data.js';
import type { TextName } from '../../texts.js';
import { repliedTo, replyPlace, senderOf, type Message, type Place } from '../../update.js';
import { DOWNVOTES, type SentAnswer } from '../answer-notes.js';
import { noteAskingBack } from '../conversation/follow-ups.js';
import { conversationOf, type Pressed } from '../intent.js';
import type { BotServices } from '../services.js';
import { spacesTalkedAbout } from '../spaces/in-private.js';
import { desksOf } from './desk.js';
import { nameOf, postTicket } from './tickets.js';

/** Whether "Ask a human" belongs under this answer. */
export const offersHuman = ({ chats }: BotServices, { kind, wantsHuman }: SentAnswer): boolean =>
  chats.hasSupport && (kind === 'not-found' || wantsHuman === true);

/** For a message that asks for a person and nothing else. The offer is about the member's last question, if any. */
export async function offerOnRequest(bot: BotServices, message: Message, text: string): Promise<void> {
  const { assistant } = bot;
  const replied = repliedTo(message);
  const earlier = replied && (await bot.answerFor(replied));
  const space = await spacesTalkedAbout(bot, message);
  const exchange = earlier ? earlier.exchange : await assistant.exchange(conversationOf(message), { space });
  const last = earlier
    ? { question: earlier.question.text, answer: earlier.answer, bare: earlier.bare }
    : { bare: undefined, ...exchange?.at(-1) };
  const question = last.question ?? assistant.mask(text);
  const [id, place] = [bot.idOf(bot.keyOf(message), 'human'), replyPlace(message)];
  await bot.answers.set(id, {
    place,
    askers: message.sender_chat ? [] : [senderOf(message)],
    ...spacesField([...new Set([...(earlier?.spaces ?? []), ...space])]),
    kind: 'not-found',
    question: { text: question, hash: sha256(question) },
    answer: (last.answer ?? '').slice(0, 600).toWellFormed(),
    exchange: exchange?.length ? exchange : undefined,
    wantsHuman: true,
    bare: last.bare ?? last.question === undefined,
  });
  await noteAskingBack(bot, { conversation: conversationOf(message) });
  await offer(bot, place, id, text, message.from?.language_code);
}

/** After a 👎. However many vote an answer down, its chat gets one offer, which each of them may take. */
export async function offerAfterDownvote(
  bot: BotServices,
  { press, message }: Pressed,
  id: string,
): Promise<void> {
  if (!bot.chats.hasSupport) return;
  const downvotes = bot.assistant.notes(DOWNVOTES);
  await downvotes.claim(`${id}:by:${press.from.id}`, true);
  if (!(await downvotes.claim(`${id}:offer`, true)).first) return;
  const sentAnswer = await bot.answers.get(id);
  if (!sentAnswer || sentAnswer.escalated) return;
  await bot.answers.set(id, {
    ...sentAnswer,
    downvoters: [...(sentAnswer.downvoters ?? []), press.from.id],
    wantsHuman: true,
  });
  if (offersHuman(bot, sentAnswer)) return;
  const place = { ...sentAnswer.place, replyTo: message.message_id };
  await offer(bot, place, id, sentAnswer.question.text, press.from.language_code);
}

async function offer(
  bot: BotServices,
  place: Place,
  id: string,
  words: string,
  languageCode?: string,
): Promise<void> {
  const texts = bot.textsFor(words, languageCode);
  await bot.sender.send(place, texts.say('humanOffer'), {
    buttons: [[button(texts.say('askHuman'), 'human', id)]],
    onSent: (sent) => bot.messages.set(bot.keyOf(sent), { answer: id }),
  });
}

/** Passes the question on as the bot has it, with secrets masked, which forwarding the message would not do. */
export async function escalate(
  bot: BotServices,
  { press: { from }, message }: Pressed,
  id: string,
  sentAnswer: SentAnswer,
): Promise<TextName> {
  const { tickets } = bot.assistant;
  const { question, place, askers, downvoters = [], attached = [], exchange = [], bare } = sentAnswer;
  if (!offersHuman(bot, sentAnswer)) return 'buttonExpired';
  const mayAsk = askers.length === 0 || [...askers, ...downvoters].includes(from.id);
  if (!mayAsk && !(await bot.assistant.notes(DOWNVOTES).get(`${id}:by:${from.id}`))) return 'askersOnly';
  if (sentAnswer.escalated) return 'escalatedAlready';
  // Asking for a person again must not put the same question before the admins twice.
  const open = await tickets.latestOf(from.id, place.chat);
  if (open?.post && open.question === question.text) return 'escalatedAlready';

  const ticket = await tickets.open({
    id: bot.idOf('ticket', id, sentAnswer.failedEscalations),
    question: question.text,
    bare,
    exchange:
      exchange.length > 1
        ? exchange.map((turn) => ({
            said: turn.said ?? turn.question,
            answer: turn.answer,
            pages: turn.given?.pages,
          }))
        : undefined,
    place,
    spaces: sentAnswer.spaces,
    chatTitle: message.chat.title,
    askers: [...new Set([from.id, ...askers])],
    languageCode: from.language_code,
  });
  if (!ticket || ticket.post) return 'escalatedAlready';
  if (!(await postTicket(bot, ticket, nameOf(from), sentAnswer.wantsHuman ? sentAnswer.answer : undefined))) {
    await tickets.close(ticket.id);
    await bot.answers.set(id, { ...sentAnswer, failedEscalations: (sentAnswer.failedEscalations ?? 0) + 1 });
    return 'escalationFailed';
  }
  await bot.answers.set(id, { ...sentAnswer, escalated: true });
  await tickets.link(ticket.id, bot.keyOf(message));

  for (const desk of desksOf(bot, (await tickets.get(ticket.id)) ?? ticket)) {
    for (const file of attached) {
      const original = typeof file === 'number' ? { chat: place.chat, message: file } : file;
      // With no caption, since that is part of the question, and may hold a secret.
      const sent = await bot.sender.copy(desk, original, [], { inTopicOnly: true });
      if (sent) await tickets.link(ticket.id, bot.keyOf(sent));
    }
  }
  return 'escalated';
}
