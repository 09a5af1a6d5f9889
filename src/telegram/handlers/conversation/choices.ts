import { z } from 'zod';
import { DAY } from '../../../platform/time.js';
import { defineKind, NOTE } from '../../../state/kind.js';
import type { TextName } from '../../texts.js';
import type { SentAnswer } from '../answer-notes.js';
import { answer } from '../answers.js';
import type { Pressed } from '../intent.js';
import type { BotServices } from '../services.js';
import { historyOf } from './follow-ups.js';

const CHOSEN = defineKind({
  ...NOTE,
  name: "Which press took a choice under the bot's question.",
  key: 'chosen',
  schema: z.string(),
  scope: 'bot',
  retention: 7 * DAY,
});

/** A press on one of the choices under the bot's own question. It counts as the asker's reply. */
export async function choose(
  bot: BotServices,
  { press, message }: Pressed,
  [id, at]: [string, number],
  sentAnswer: SentAnswer,
  toast: (name?: TextName) => Promise<void>,
): Promise<void> {
  const choice = sentAnswer.choices?.[at];
  if (choice === undefined) return toast('buttonExpired');
  const { place, askers, conversation, attached, spaces = [] } = sentAnswer;
  if (askers.length > 0 && !askers.includes(press.from.id)) return toast('askersOnly');
  if (!(await bot.withinLimits(message, press.from.id))) return toast();
  // The same press may be handled again after a crash. Each choice is answered once, and another may still be taken.
  const { value } = await bot.assistant.notes(CHOSEN).claim(`${id}:${at}`, press.id);
  await toast();
  if (value !== press.id) return;
  await answer(bot, {
    id: bot.idOf(id, 'choice', at),
    text: choice,
    history: historyOf(id, sentAnswer, press.from.id),
    languageCode: press.from.language_code,
    spaces,
    place,
    askers,
    conversation,
    attached,
  });
}
