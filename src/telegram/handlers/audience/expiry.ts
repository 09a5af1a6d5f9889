import type { CuratedAnswer } from '../../../pipeline/question/corrections.js';
import { UsageError } from '../../../platform/errors.js';
import { sha256 } from '../../../platform/hash.js';
import { DAY, dayOf } from '../../../platform/time.js';
import { button } from '../../button-data.js';
import type { Button } from '../../sending/sender.js';
import { replyPlace } from '../../update.js';
import { sendPanel } from './index.js';
import type { Panel } from './placeable.js';
import { showToast, warnIfUnshared } from '../confirmation.js';
import type { Pressed } from '../intent.js';
import type { BotServices } from '../services.js';

/** A button's choice is a number of days from the day of the press, a day as 20261224, or NEVER. */
const NEVER = -1;
const SPANS = { expireToday: 0, expireWeek: 7, expireMonth: 30 } as const;

/** The same id may be taught another answer, which an old button must leave alone. */
const markOf = ({ answer }: CuratedAnswer) => Number.parseInt(sha256(answer.trim()).slice(0, 6), 16);

/** How long a curated answer is given, if that is limited. */
export function expiryOf({ assistant, texts }: BotServices, { lastDay }: CuratedAnswer): string | undefined {
  if (!lastDay) return undefined;
  return texts.say(lastDay < assistant.calendar.days.dayOf(Date.now()) ? 'expiredOn' : 'expiresOn', {
    day: lastDay,
  });
}

/** The lines and buttons that go under a curated answer. A press rewrites a message that `isOwn`, and replies to any other. */
export function expiryPanel(bot: BotServices, taught: CuratedAnswer, isOwn = false): Panel {
  const { assistant, texts } = bot;
  const suggested = assistant.calendar.suggestLastDay(taught.answer);
  const choose = (text: string, choice: number) =>
    button(text, 'expiry', taught.id, markOf(taught), choice, Number(isOwn));
  const more: Button[] = [
    ...(suggested?.named
      ? [choose(texts.say('expireOn', { day: suggested.named }), Number(suggested.named.replaceAll('-', '')))]
      : []),
    ...(taught.lastDay ? [choose(texts.say('expireNever'), NEVER)] : []),
  ];
  const spans = Object.entries(SPANS).map(([name, days]) =>
    choose(texts.say(name as keyof typeof SPANS), days),
  );
  return {
    text:
      expiryOf(bot, taught) ??
      (isOwn ? texts.say('expiresNever') : suggested ? texts.say('expirySuggested') : ''),
    buttons: more.length > 0 ? [spans, more] : [spans],
  };
}

/** For an admin's press. A button with the id alone, such as Renew, only shows the choices. */
export async function pressExpiryButton(
  bot: BotServices,
  { press, message }: Pressed,
  id: string,
  [mark, choice, isOwn]: string[],
): Promise<void> {
  const { assistant, texts } = bot;
  const find = (wanted: string) => assistant.curatedAnswers().find((one) => one.id === wanted);
  let taught = find(id);
  if (!taught || (mark !== undefined && Number(mark) !== markOf(taught))) {
    return showToast(bot, press, texts.say('buttonExpired'));
  }
  if (choice !== undefined) {
    try {
      const draft = { ...taught, lastDay: lastDayFor(bot, choice) };
      taught = find((await assistant.inbox.editCurated(id, draft, String(press.from.id))).id) ?? taught;
    } catch (error) {
      if (error instanceof UsageError) return showToast(bot, press, error.message);
      throw error;
    }
  }
  const panel = expiryPanel(bot, taught, true);
  await showToast(bot, press, panel.text);
  await sendPanel(bot, replyPlace(message), panel, isOwn === '1' ? message.message_id : undefined);
  await warnIfUnshared(bot, message);
}

function lastDayFor({ assistant }: BotServices, choice: string): string | null {
  if (Number(choice) === NEVER) return null;
  if (!/^\d{1,3}$/.test(choice)) return choice.replace(/^(\d{4})(\d\d)/, '$1-$2-');
  return dayOf(Date.parse(assistant.calendar.days.dayOf(Date.now())) + Number(choice) * DAY);
}
