import { Composer } from 'telegraf';
import { AttachmentRefused } from '../../pipeline/question/attachments.js';
import { MAX_QUESTION_LENGTH, QuestionRefused } from '../../pipeline/question/reader.js';
import { sha256 } from '../../platform/hash.js';
import { MASK } from '../../text/secrets.js';
import type { QuestionFile } from '../file-schema.js';
import { attachmentsOf, filesIn, FileUnavailable } from '../reading/files.js';
import { questionIn, quoteIn } from '../reading/text.js';
import { isPrivate, repliedTo, replyPlace, senderOf, textOf, type Message } from '../update.js';
import { isWithin } from './answer-notes.js';
import { answer, type Asking } from './answers.js';
import { onIntent, type BotContext } from './context.js';
import { historyOf } from './conversation/follow-ups.js';
import type { QuestionParts } from './conversation/fragments.js';
import { conversationOf, type Intent } from './intent.js';
import type { BotServices } from './services.js';
import { spacesToAnswerIn } from './spaces/in-private.js';
import { offerOnRequest } from './support/escalation.js';

type Asked = Intent & { kind: 'question' };

const people = (...messages: Message[]) =>
  messages.flatMap((message) => (message.sender_chat ? [] : senderOf(message)));

export const questions = new Composer<BotContext>(
  onIntent('question', ({ bot, intent }) => onQuestion(bot, intent)),
  onIntent('remark', async ({ bot, intent: { message } }) => {
    // An album gets no such reply, since its other messages may be readable.
    if (isPrivate(message) && !message.media_group_id && (await bot.withinLimits(message))) {
      await bot.reply(message, 'noText');
    }
  }),
);

async function onQuestion(bot: BotServices, intent: Asked): Promise<void> {
  const { message, text, addressed } = intent;
  // An admin who replies to the bot with a picture is correcting it.
  if (
    !addressed &&
    !isPrivate(message) &&
    repliedTo(message) &&
    bot.chats.fromAdmin(message) &&
    (!message.followsUp || filesIn(message).length > 0) &&
    !/[?？؟]/.test(text)
  ) {
    return;
  }
  const isEdit = message.edit_date !== undefined;
  if (!isEdit && !(await bot.withinLimits(message))) return;
  const parts = await bot.bursts.join(message, text, bot.stopped);
  if (!parts) return;
  const last = parts.last === message.message_id ? message : { ...message, message_id: parts.last };
  const files = parts.files.map(({ id, unique = id }) => unique);
  const asked = { key: bot.keyOf(last), typed: sha256(bot.assistant.mask(parts.text), ...files) };
  // Telegram also reports edits that change nothing.
  if (isEdit && (await bot.messages.get(asked.key))?.typed === asked.typed) return;
  if (isEdit && !(await bot.withinLimits(message))) return;
  await respond(bot, { ...intent, message: last }, parts, asked);
  if (parts.joined) await bot.bursts.answered(message);
}

/** Gives a whole question its one reply: an answer, the offer of a human, or why it was not taken. */
export async function respond(
  bot: BotServices,
  intent: Asked,
  parts: QuestionParts,
  asked: NonNullable<Asking['asked']>,
): Promise<void> {
  const { message } = intent;
  const request = bot.chats.hasSupport ? bot.assistant.forms.asksForHuman(parts.text) : undefined;
  // In reply to another member's message, the question to answer is that message.
  const pointsAtOther = (repliedTo(message)?.from?.id ?? bot.me.id) !== bot.me.id;
  if (request === 'only' && parts.files.length === 0 && !pointsAtOther) {
    return offerOnRequest(bot, message, parts.text);
  }
  try {
    const { files, ...asking } = await inContext(bot, intent, parts);
    const spaces = await spacesToAnswerIn(bot, message, { ...asking, files }, asked);
    if (!spaces) return;
    const attachments = attachmentsOf(bot.api, files, asking.text === '', bot.stopped);
    await answer(bot, {
      ...asking,
      spaces,
      id: bot.idOf(asked.key, asked.typed),
      asked,
      attachments,
      attached: files.flatMap((file) => file.embedded ?? file.message ?? []),
      wantsHuman: request && true,
      // Fragments, and a question that has waited for a choice, were masked in order to be stored.
      masked: isPrivate(message) && parts.text.includes(MASK),
      mayBeRemark: !intent.addressed && !isPrivate(message),
    });
  } catch (error) {
    await refuse(bot, message, error);
  }
}

/** Works out what is being asked, and in what context, from a message and what it quotes or replies to. */
async function inContext(
  bot: BotServices,
  { message, addressed }: Asked,
  { text, files }: QuestionParts,
): Promise<Omit<Asking, 'id'> & { files: QuestionFile[] }> {
  const { forms } = bot.assistant;
  const quote = quoteIn(message, bot.me);
  const spaces = await bot.spacesOf(message);
  const asking = {
    spaces,
    text: quote && !forms.smallTalkIn(text) ? `"${quote}"\n${text}`.trim() : text,
    files,
    place: replyPlace(message),
    askers: people(message),
    // Anonymous admins cannot be told apart, so they have no conversation to mix up.
    conversation: message.sender_chat ? undefined : conversationOf(message),
    languageCode: message.from?.language_code,
  };
  const replied = repliedTo(message);
  if (replied?.from?.id === bot.me.id) {
    const sentAnswer = await bot.answerFor(replied);
    const mayHoldOthers = sentAnswer
      ? !isWithin(sentAnswer, spaces)
      : bot.assistant.spaces.names().length > 0;
    if (mayHoldOthers) return { ...asking, text, history: [] };
    const id = (await bot.messages.get(bot.keyOf(replied)))?.answer;
    return {
      ...asking,
      history:
        id && sentAnswer
          ? historyOf(id, sentAnswer, senderOf(message))
          : [{ question: '', answer: textOf(replied) }],
    };
  }
  if (message.above) {
    const { text: above, files: aboveFiles } = message.above;
    // Where its own words may be the whole question, the follow-up call decides what they take from those above.
    return forms.onlyPoints(text) && (text || files.length === 0)
      ? { ...asking, text: above, files: [...aboveFiles, ...files], history: [] }
      : { ...asking, history: text && above ? [{ question: above, answer: '' }] : undefined };
  }
  if (!replied || !(addressed || isPrivate(message))) return asking;
  const theirs = quote ?? questionIn(replied, bot.me).text;
  const theirFiles = filesIn(replied);
  if (!theirs && theirFiles.length === 0) return asking;
  return {
    ...asking,
    text: forms.onlyPoints(text) ? theirs : `${theirs}\n${text}`.trim(),
    files: [...theirFiles, ...files],
    history: [],
    place: addressed ? { ...asking.place, replyTo: replied.message_id } : asking.place,
    askers: people(message, replied),
  };
}

/** Says why a question was not taken. Any other error goes on. */
function refuse(bot: BotServices, message: Message, error: unknown): Promise<void> {
  if (error instanceof FileUnavailable) return bot.reply(message, 'fileUnavailable');
  if (error instanceof AttachmentRefused) {
    const name = (
      { 'too-large': 'fileTooLarge', 'too-long': 'voiceTooLong', 'too-many': 'tooManyFiles' } as const
    )[error.reason];
    return bot.reply(message, name, {
      limit: error.reason === 'too-large' ? error.limit / 2 ** 20 : error.limit,
    });
  }
  if (!(error instanceof QuestionRefused)) throw error;
  return bot.reply(message, error.reason === 'empty' ? 'emptyQuestion' : 'longQuestion', {
    limit: MAX_QUESTION_LENGTH.toLocaleString('en'),
  });
}
