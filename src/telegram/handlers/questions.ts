import { Composer } from 'telegraf';
import { z } from 'zod';
import type { AnswerOptions } from '../../assistant.js';
import type { Answer, ExplainedAnswer } from '../../pipeline/answer/answer.js';
import { MAX_QUESTION_LENGTH, QuestionRefused } from '../../pipeline/question/reader.js';
import { sha256 } from '../../platform/hash.js';
import { parseJson } from '../../platform/json.js';
import { link, markdownSpans } from '../sending/markdown.js';
import type { Button, Sent } from '../sending/sender.js';
import { plain, splitSpans, type Span } from '../sending/spans.js';
import { TypingIndicator } from '../sending/typing-indicator.js';
import { repliedTo, replyPlace, senderOf, textOf, type Message } from '../update.js';
import { onIntent, type BotContext } from './context.js';
import { conversationOf, questionIn, type Intent } from './intent.js';
import type { BotServices, SentAnswer } from './services.js';

interface Asking extends Pick<SentAnswer, 'place' | 'askers' | 'conversation'> {
  id: string;
  text: string;
  history?: AnswerOptions['history'];
  withoutCurated?: AnswerOptions['withoutCurated'];
}

const spansSchema = z.array(z.object({ text: z.string(), tags: z.array(z.string()) }));
const people = (...messages: Message[]) =>
  messages.flatMap((message) => (message.sender_chat ? [] : senderOf(message)));

export const questions = new Composer<BotContext>(
  onIntent('question', ({ bot, intent }) => onQuestion(bot, intent)),
  onIntent('media', async ({ bot, intent: { message } }) => {
    if (message.chat.type === 'private' && (await bot.withinLimits(message))) {
      await bot.reply(message, 'noText');
    }
  }),
);

/** Works out what is being asked, and in what context, from a message and what it replies to. */
async function onQuestion(
  bot: BotServices,
  { message, text, addressed }: Intent & { kind: 'question' },
): Promise<void> {
  const typed = sha256(text);
  // Telegram also reports edits that leave the text as it was.
  if (message.edit_date && (await bot.messages.get(bot.keyOf(message)))?.typed === typed) return;
  if (!(await bot.withinLimits(message))) return;

  // Anonymous admins cannot be told apart, so they have no conversation to mix up.
  const conversation = message.sender_chat ? undefined : conversationOf(message);
  const id = bot.idOf(bot.keyOf(message), typed);
  let asking: Asking = { id, text, conversation, place: replyPlace(message), askers: people(message) };
  const replied = repliedTo(message);
  if (replied?.from?.id === bot.me.id) {
    const sentAnswer = await bot.answerFor(replied);
    asking.history = [
      { question: sentAnswer?.question.text ?? '', answer: sentAnswer?.answer ?? textOf(replied) },
    ];
  } else if (replied && addressed && textOf(replied)) {
    const theirs = questionIn(replied, bot.me).text;
    const place = { ...asking.place, replyTo: replied.message_id };
    asking = {
      ...asking,
      text: bot.assistant.onlyPoints(text) ? theirs : `${theirs}\n${text}`,
      history: [],
      place,
      askers: people(message, replied),
    };
  }

  try {
    await answer(bot, asking);
    await bot.messages.set(bot.keyOf(message), { answer: id, typed });
  } catch (error) {
    if (!(error instanceof QuestionRefused)) throw error;
    await bot.reply(message, error.reason === 'empty' ? 'emptyQuestion' : 'longQuestion', {
      limit: MAX_QUESTION_LENGTH.toLocaleString('en'),
    });
  }
}

export async function answer(bot: BotServices, asking: Asking): Promise<void> {
  const { id, place, askers, conversation } = asking;
  const begun = await bot.deliveries.get(id);
  let spans: Span[] | undefined = parseJson(spansSchema, begun?.text);
  let sentAnswer = spans && (await bot.answers.get(id));
  if (!spans) {
    const explained = await answerWhileTyping(bot, asking);
    const {
      question,
      matched,
      answer: { kind, text },
    } = explained;
    spans = answerSpans(bot, explained.answer);
    sentAnswer = question && {
      place,
      askers,
      conversation,
      kind,
      question,
      matched,
      answer: text.slice(0, 600).toWellFormed(),
    };
    if (sentAnswer) await bot.answers.set(id, sentAnswer);
  }

  const parts = splitSpans(spans).length;
  const onSent = async (message: Sent, sent: number) => {
    if (parts > 1) await bot.deliveries.set(id, { text: sent < parts ? JSON.stringify(spans) : '', sent });
    await bot.messages.set(bot.keyOf(message), { answer: id });
  };
  await bot.sender.send(place, spans, {
    buttons: sentAnswer && buttonsFor(bot, id, sentAnswer),
    skip: begun?.text ? begun.sent : 0,
    onSent,
  });
}

async function answerWhileTyping(
  bot: BotServices,
  { text, place, conversation, history, askers, withoutCurated }: Asking,
): Promise<ExplainedAnswer> {
  const typing = new TypingIndicator(bot.api, bot.sender.flood, place);
  // Only private chats have drafts, and only they have positive ids.
  const onDraft = place.chat > 0 ? (markdown: string) => typing.draft(markdown) : undefined;
  try {
    const options = {
      chat: conversation,
      history,
      withoutCurated,
      onDraft,
      asker: String(askers[0] ?? place.chat),
    };
    return await bot.assistant.answer(text, { ...options, patient: true, signal: bot.stopped });
  } finally {
    await typing.end();
  }
}

function answerSpans({ texts }: BotServices, { text, sources }: Answer): Span[] {
  const lines = sources.flatMap(({ title, path, url }, at) => [
    plain(`\n${at + 1}. `),
    // As code, or Telegram would take guide.md for a site.
    ...(url ? link([plain(title)], url) : [plain(`${title} · `), { text: path, tags: ['code'] }]),
  ]);
  return [
    ...markdownSpans(text),
    ...(lines.length > 0 ? [plain('\n\n'), { text: texts.say('sourcesTitle'), tags: ['b'] }, ...lines] : []),
  ];
}

function buttonsFor(bot: BotServices, id: string, { kind }: SentAnswer): Button[][] {
  const votes = [
    { text: '👍', callback_data: `askonce:up:${id}` },
    { text: '👎', callback_data: `askonce:down:${id}` },
  ];
  const human = { text: bot.texts.say('askHuman'), callback_data: `askonce:human:${id}` };
  return kind === 'not-found' && bot.chats.support !== undefined ? [votes, [human]] : [votes];
}
