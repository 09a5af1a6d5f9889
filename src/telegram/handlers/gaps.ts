import { Composer } from 'telegraf';
import { z } from 'zod';
import { chosenNames } from '../../knowledge/spaces/filter.js';
import { UsageError } from '../../platform/errors.js';
import { DAY } from '../../platform/time.js';
import { defineKind, NOTE } from '../../state/kind.js';
import { button } from '../button-data.js';
import { markdownOf } from '../reading/text.js';
import type { SendOptions } from '../sending/sender.js';
import type { TextName } from '../texts.js';
import { repliedTo, replyPlace, senderOf, type Message } from '../update.js';
import { sendPanel } from './audience/index.js';
import { teachLesson } from './audience/lessons.js';
import { showToast, warnIfUnshared } from './confirmation.js';
import type { BotContext } from './context.js';
import type { Pressed } from './intent.js';
import type { BotServices } from './services.js';
import { brief } from './wording.js';

/** By the message that asks the admin for the answer. */
const GAP_PROMPTS = defineKind({
  ...NOTE,
  name: 'A gap that an admin is answering, with no id.',
  key: 'gap-prompt',
  schema: z.object({ id: z.string(), question: z.string(), spaces: z.array(z.string()).optional() }),
  scope: 'bot',
  retention: 7 * DAY,
});

export type ReplyWithButtons = { text: string } & Pick<SendOptions, 'buttons'>;

const GAPS_SHOWN = 15;

/** The spaces named after `/gaps` or `/stats`. A bot without spaces ignores the words. The refusal is for admins alone. */
export function spacesNamedIn(
  { assistant: { spaces }, texts }: BotServices,
  argument: string,
): { space: string[] } | { refusal: string } {
  const names = spaces.names();
  try {
    return { space: names.length > 0 ? chosenNames(spaces, argument.split(/[\s,]+/).filter(Boolean)) : [] };
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return { refusal: texts.say('filterUnknown', { reason: error.message, spaces: names.join(', ') }) };
  }
}

/** Each gap has a row of buttons, in the order of the list. */
export async function listGaps(
  bot: BotServices,
  { argument }: { argument: string },
): Promise<ReplyWithButtons> {
  const { assistant, texts } = bot;
  const named = spacesNamedIn(bot, argument);
  if ('refusal' in named) return { text: named.refusal };
  const gaps = (await assistant.inbox.gaps(named)).slice(0, GAPS_SHOWN);
  const labelled = (question: string, spaces: string[]) =>
    spaces.length > 0 ? texts.say('gapIn', { question, spaces: spaces.join(', ') }) : question;
  if (gaps.length === 0) return { text: texts.say('gapsNone') };
  const lines = gaps.flatMap(({ questions: [first, ...others], spaces, asked, downvoted, unsupported }) => [
    texts.say('gap', { asked, question: labelled(brief(first.text), spaces) }) +
      (downvoted > 0 ? texts.say('gapDownvoted', { downvoted }) : '') +
      (unsupported > 0 ? texts.say('gapUnsupported') : ''),
    ...others.slice(0, 3).map(({ text }) => texts.say('gapAlso', { question: brief(text) })),
  ]);
  const buttons = gaps.map(({ id, questions: [{ text }], spaces }) => [
    button(texts.say('gapAnswerButton', { question: labelled(brief(text, 40), spaces) }), 'gap-answer', id),
    button(texts.say('gapDismissButton'), 'gap-dismiss', id),
  ]);
  return { text: lines.join('\n'), buttons };
}

async function askForAnswer(bot: BotServices, message: Message, id: string): Promise<TextName> {
  const gap = await bot.assistant.inbox.gap(id);
  if (!gap) return 'gapClosed';
  const [question, space] = [gap.questions[0].text, gap.spaces[0]];
  const text = bot.texts.say(space ? 'gapPromptIn' : 'gapPrompt', { question, space: space ?? '' });
  const note = { id, question, ...(space && { spaces: [space] }) };
  await bot.sender.send(replyPlace(message), text, {
    onSent: (prompt) => bot.assistant.notes(GAP_PROMPTS).set(bot.keyOf(prompt), note),
  });
  return 'gapPrompted';
}

async function dismiss(bot: BotServices, message: Message, id: string): Promise<TextName> {
  if (!(await bot.assistant.inbox.dismissGap(id))) return 'gapClosed';
  await warnIfUnshared(bot, message);
  return 'gapDismissed';
}

async function keepAnswer(
  bot: BotServices,
  message: Message,
  gap: z.infer<typeof GAP_PROMPTS.schema>,
): Promise<void> {
  const answer = markdownOf(message);
  if (!answer) return bot.reply(message, 'noText');
  const lesson = { question: gap.question, answer, gap: gap.id };
  const audience = gap.spaces ?? [];
  const reply = await teachLesson(bot, lesson, { message, by: senderOf(message), audience });
  await sendPanel(bot, replyPlace(message), reply);
}

export async function pressGapButton(
  bot: BotServices,
  { press, message }: Pressed,
  id: string,
  action: 'answer' | 'dismiss',
): Promise<void> {
  const work = action === 'answer' ? askForAnswer : dismiss;
  const toast = bot.chats.isAdmin(press.from.id) ? await work(bot, message, id) : 'adminsOnly';
  await showToast(bot, press, bot.texts.say(toast));
}

/** An admin's reply to the request that a gap's Answer button posts. */
export const gaps = new Composer<BotContext>(async ({ bot, intent }, next) => {
  const { kind, message } = intent;
  const mayAnswer = kind === 'remark' || kind === 'by-hand' || (kind === 'question' && !intent.addressed);
  const prompt = mayAnswer && bot.chats.fromAdmin(message) ? repliedTo(message) : undefined;
  const gap = prompt && (await bot.assistant.notes(GAP_PROMPTS).get(bot.keyOf(prompt)));
  return gap ? keepAnswer(bot, message, gap) : next();
});
