import { Composer } from 'telegraf';
import { homeOf } from '../../../community/access/support-chats.js';
import { hasExpired } from '../../../community/curated.js';
import type { Ticket } from '../../../community/tickets.js';
import { sees } from '../../../knowledge/scope.js';
import { MAX_QUESTION_LENGTH } from '../../../pipeline/question/reader.js';
import { messageOf } from '../../../platform/errors.js';
import { MASK } from '../../../text/secrets.js';
import { button } from '../../button-data.js';
import { filesIn } from '../../reading/files.js';
import { markdownOf, questionIn, quoteIn } from '../../reading/text.js';
import type { TextName } from '../../texts.js';
import {
  isPrivate,
  repliedTo,
  replyPlace,
  senderOf,
  textOf,
  type Message,
  type Place,
} from '../../update.js';
import { sendPanel } from '../audience/index.js';
import { teachLesson } from '../audience/lessons.js';
import { onIntent, type BotContext } from '../context.js';
import type { Pressed } from '../intent.js';
import type { BotServices } from '../services.js';

const QUESTION_MARK = /[?？؟](?!\w)/;

/** The id stays the same when the message is edited, so that an earlier Keep button keeps the corrected text. */
export const keepIdOf = (bot: BotServices, message: Message): string => bot.idOf('keep', bot.keyOf(message));

/** Who is to see what is taught in a chat. In private, an admin may mean anyone. */
export const audienceAt = ({ assistant }: BotServices, message: Message): string[] | undefined =>
  message.chat.type === 'private' || assistant.spaces.names().length === 0
    ? undefined
    : assistant.supportChats.teachesInto(replyPlace(message));

/** The ticket's chat may have been given a space since it was opened. */
export function audienceOfTicket(
  { assistant }: BotServices,
  { place, spaces }: Ticket,
): string[] | undefined {
  if (spaces) return homeOf({ place, spaces });
  return assistant.spaces.names().length === 0 ? undefined : assistant.supportChats.teachesInto(place);
}

/** What an admin forwards is someone else's words. */
const isAdminsOwn = ({ chats }: BotServices, message: Message) =>
  chats.fromAdmin(message) && !message.forward_origin;

const isQuestion = ({ assistant: { forms } }: BotServices, text: string) =>
  forms.asks(text) && !forms.isChatter(text);

/** Whether an admin in a group seems to be answering a member's question, or correcting the bot. No model is asked. */
export function mayBeAnswerByHand(bot: BotServices, message: Message): boolean {
  const [{ forms }, replied, { text }] = [bot.assistant, repliedTo(message), message];
  if (!replied || !text || isPrivate(message) || !isAdminsOwn(bot, message)) return false;
  if (!/[\p{L}\p{N}]/u.test(text) || forms.smallTalkIn(text) || forms.asksForStyle(text)) return false;
  // An admin who asked the bot may have a problem like any member.
  if (
    message.followsUp === 'question' ||
    (message.followsUp && forms.likelyIntent(text, false) !== 'question')
  ) {
    return false;
  }
  if (replied.from?.id === bot.me.id) return !QUESTION_MARK.test(text);
  const onlyAsksBack = text
    .split(/(?<=[.!?؟])\s+|(?<=[。！？\n])/)
    .every((sentence) => QUESTION_MARK.test(sentence));
  const byMember =
    !bot.chats.fromAdmin(replied) && (!replied.from?.is_bot || replied.sender_chat !== undefined);
  // A question with a picture or a file is not offered, because its words alone do not say what was asked.
  if (onlyAsksBack || !byMember || filesIn(replied).length > 0 || bot.chats.isSupport(message)) return false;
  return /^\/ask\b/i.test(textOf(replied)) || isQuestion(bot, questionIn(replied, bot.me).text);
}

/**
 * Stores the question that an admin's message replies to. A later /teach in reply to that message needs it, and
 * Telegram includes only one level of replies.
 */
export async function noteQuestion(bot: BotServices, message: Message): Promise<void> {
  const replied = repliedTo(message);
  if (!replied || !isAdminsOwn(bot, message)) return;
  const [{ questions, statements }, key] = [bot.support, bot.keyOf(message)];
  const sentAnswer = await bot.answerFor(replied);
  if (sentAnswer) return sentAnswer.bare ? undefined : questions.set(key, sentAnswer.question.text);
  if (replied.from?.id === bot.me.id) return;
  // An admin who adds to their own answer is still answering the same question.
  const continued = bot.chats.fromAdmin(replied) && (await questions.get(bot.keyOf(replied)));
  const audience = continued && (await bot.support.audiences.get(bot.keyOf(replied)));
  if (audience) await bot.support.audiences.set(key, audience);
  const quote = quoteIn(message, bot.me);
  const text =
    continued ||
    bot.assistant.mask(quote && isQuestion(bot, quote) ? quote : questionIn(replied, bot.me).text);
  if (!text || text.length > MAX_QUESTION_LENGTH) return;
  if (continued || isQuestion(bot, text)) await questions.set(key, text);
  else statements.set(key, text);
}

/** What a bare /teach would keep, or the text that says why there is nothing. */
export async function answerToKeep(
  bot: BotServices,
  replied: Message,
): Promise<{ question: string; answer: string } | TextName> {
  if (
    !isAdminsOwn(bot, replied) ||
    !markdownOf(replied) ||
    /^\/(\/|\w+(@\w+)?(\s|$))/.test(textOf(replied))
  ) {
    return 'teachUsage';
  }
  const key = bot.keyOf(replied);
  const question = (await bot.support.questions.get(key)) ?? bot.support.statements.get(key);
  return question ? { question, answer: markdownOf(replied) } : 'teachNoQuestion';
}

/** Says nothing in the group, not even that it has failed. */
export const answersByHand = new Composer<BotContext>(
  onIntent('by-hand', ({ bot, intent }) =>
    offerToKeep(bot, intent.message).catch((error: unknown) => {
      bot.stopped.throwIfAborted();
      bot.assistant.log.error(`Cannot offer to keep an answer: ${messageOf(error)}`);
    }),
  ),
);

async function offerToKeep(bot: BotServices, message: Message): Promise<void> {
  const { assistant, texts, support } = bot;
  const [id, answer] = [keepIdOf(bot, message), markdownOf(message)];
  const [question, earlier] = await Promise.all([
    support.questions.get(bot.keyOf(message)),
    support.replies.get(id),
  ]);
  if (!question || question.includes(MASK) || assistant.mask(textOf(message)) !== textOf(message)) return;
  if (earlier?.offer && earlier.answer === answer) return;
  const spaces = audienceAt(bot, message);
  const seen = assistant
    .curatedAnswers()
    .filter((kept) => !hasExpired(kept) && sees({ spaces: spaces ?? [] }, kept.spaces));
  if (seen.some((kept) => kept.question === question && kept.answer === answer)) return;

  await support.replies.set(id, { question, answer, spaces, offer: earlier?.offer });
  const name = repliedTo(message)?.from?.id === bot.me.id ? 'keepCorrection' : 'keepOffer';
  const text = texts.say(name, {
    chat: message.chat.title ?? message.chat.id,
    question,
    answer: textOf(message),
  });
  for (const place of offerPlaces(bot, message)) {
    const sent = await bot.sender.send(place, text, {
      buttons: [[button(texts.say('keep'), 'keep', id)]],
      replaces: earlier?.offer?.chat === place.chat ? [earlier.offer.message] : [],
      inTopicOnly: true,
      onSent: ({ chat, message_id }) =>
        support.replies.set(id, { question, answer, spaces, offer: { chat: chat.id, message: message_id } }),
    });
    if (sent) return;
  }
}

/** In the order to try them. Members can read a support topic that is in their own group, so that comes last. */
function offerPlaces({ assistant: { supportChats } }: BotServices, message: Message): Place[] {
  const place = replyPlace(message);
  const support = supportChats.forQuestion({ place, spaces: supportChats.shownAt(place) });
  const inPrivate = { chat: senderOf(message) };
  if (support && support.chat !== message.chat.id) return [support, inPrivate];
  return support?.topic ? [inPrivate, support] : [inPrivate];
}

export async function keepReply(
  bot: BotServices,
  { press, message }: Pressed,
  id: string,
): Promise<TextName> {
  if (!bot.chats.isAdmin(press.from.id)) return 'adminsOnly';
  const reply = await bot.support.replies.get(id);
  if (!reply?.answer) return 'buttonExpired';
  const { question, answer, spaces: audience } = reply;
  const taught = await teachLesson(
    bot,
    { question, answer, reply: id },
    { message, by: press.from.id, audience },
  );
  if (taught.outcome === 'refused') return 'teachSecret';
  await sendPanel(bot, replyPlace(message), taught);
  return taught.outcome === 'asked' ? 'audienceChoose' : 'kept';
}
