import { Composer } from 'telegraf';
import { z } from 'zod';
import { SecretInQuestion } from '../../community/curated.js';
import { DAY } from '../../platform/time.js';
import { defineKind, NOTE } from '../../state/kind.js';
import { button } from '../button-data.js';
import { markdownOf } from '../reading/text.js';
import type { SendOptions } from '../sending/sender.js';
import type { TextName } from '../texts.js';
import { repliedTo, replyPlace, type Message } from '../update.js';
import { confirmChange, showToast, warnIfUnshared } from './confirmation.js';
import type { BotContext } from './context.js';
import type { Pressed } from './intent.js';
import type { BotServices } from './services.js';
import { brief } from './wording.js';

/** By the message that asks the admin for the answer. */
const GAP_PROMPTS = defineKind({
  ...NOTE,
  name: 'A gap that an admin is answering, with no id.',
  key: 'gap-prompt',
  schema: z.object({ id: z.string(), question: z.string() }),
  scope: 'bot',
  retention: 7 * DAY,
});

export type ReplyWithButtons = { text: string } & Pick<SendOptions, 'buttons'>;

const GAPS_SHOWN = 15;

/** Each gap has a row of buttons, in the order of the list. */
export async function listGaps({ assistant, texts }: BotServices): Promise<ReplyWithButtons> {
  const gaps = (await assistant.inbox.gaps()).slice(0, GAPS_SHOWN);
  if (gaps.length === 0) return { text: texts.say('gapsNone') };
  const lines = gaps.flatMap(({ questions: [first, ...others], asked, downvoted, unsupported }) => [
    texts.say('gap', { asked, question: brief(first.text) }) +
      (downvoted > 0 ? texts.say('gapDownvoted', { downvoted }) : '') +
      (unsupported > 0 ? texts.say('gapUnsupported') : ''),
    ...others.slice(0, 3).map(({ text }) => texts.say('gapAlso', { question: brief(text) })),
  ]);
  const buttons = gaps.map(({ id, questions: [{ text }] }) => [
    button(texts.say('gapAnswerButton', { question: brief(text, 40) }), 'gap-answer', id),
    button(texts.say('gapDismissButton'), 'gap-dismiss', id),
  ]);
  return { text: lines.join('\n'), buttons };
}

async function askForAnswer(bot: BotServices, message: Message, id: string): Promise<TextName> {
  const question = (await bot.assistant.inbox.gap(id))?.questions[0].text;
  if (question === undefined) return 'gapClosed';
  await bot.sender.send(replyPlace(message), bot.texts.say('gapPrompt', { question }), {
    onSent: (prompt) => bot.assistant.notes(GAP_PROMPTS).set(bot.keyOf(prompt), { id, question }),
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
  gap: { id: string; question: string },
): Promise<void> {
  const answer = markdownOf(message);
  if (!answer) return bot.reply(message, 'noText');
  try {
    const draft = { question: gap.question, answer };
    const { id, question } = await bot.assistant.inbox.answerGap(gap.id, draft, String(message.from?.id));
    await bot.sender.send(
      replyPlace(message),
      await confirmChange(bot, 'taught', { question: brief(question), id }),
    );
  } catch (error) {
    if (!(error instanceof SecretInQuestion)) throw error;
    await bot.reply(message, 'teachSecret');
  }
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
