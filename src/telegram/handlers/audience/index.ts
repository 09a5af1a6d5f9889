import { UsageError } from '../../../platform/errors.js';
import type { TextName } from '../../texts.js';
import { replyPlace, type Message, type Place } from '../../update.js';
import { showToast } from '../confirmation.js';
import type { Pressed } from '../intent.js';
import type { BotServices } from '../services.js';
import { choicePanel, confirmationPanel, EVERYONE, numberOf, STEPS, type Showing } from './panels.js';
import type { Panel, Placeable } from './placeable.js';

/** The spaces that something is meant for. With none it is for everyone, and undefined means that this is in doubt. */
export type Audience = readonly string[] | undefined;

export interface Addition {
  /** The reply goes under it. */
  message: Message;
  by: number;
  audience: Audience;
}

/** Adds something, or first asks who is to see it. Gives the reply, for the caller to send. */
export async function addFor<Subject>(
  bot: BotServices,
  of: Placeable<Subject>,
  subject: Subject,
  { message, by, audience }: Addition,
): Promise<Panel & { outcome: 'added' | 'asked' | 'refused' }> {
  const names = bot.assistant.spaces.names();
  const spaces = audience ?? (names.length === 0 ? [] : undefined);
  // What was meant for a space that has been deleted must not become shared.
  const isPlaced = spaces?.every((space) => names.includes(space)) ?? false;
  const placed = spaces && isPlaced ? await tryToPlace(bot, of, subject, spaces, by) : subject;
  if (typeof placed === 'string') return { text: placed, buttons: [], outcome: 'refused' };
  const [id, held] = [bot.idOf(of.button, bot.keyOf(message), placed), { subject: placed, isPlaced }];
  if (names.length > 0 || !isPlaced) await bot.assistant.notes(of.kind).set(id, held);
  const showing = { of, id, held, place: replyPlace(message) };
  return isPlaced
    ? { ...(await confirmationPanel(bot, showing)), outcome: 'added' }
    : { ...choicePanel(bot, showing), outcome: 'asked' };
}

export function sendPanel(bot: BotServices, place: Place, panel: Panel, replaces?: number): Promise<boolean> {
  return bot.sender.send(place, panel.text, {
    buttons: panel.buttons,
    replaces: replaces === undefined ? [] : [replaces],
  });
}

/** For an admin's press. Each step rewrites the message that has the button. */
export async function pressAudienceButton<Subject>(
  bot: BotServices,
  of: Placeable<Subject>,
  { press, message }: Pressed,
  [id = '', step, value]: string[],
): Promise<void> {
  const { assistant, texts } = bot;
  const toast = (name: TextName) => showToast(bot, press, texts.say(name, { bot: bot.me.username }));
  const [notes, place] = [assistant.notes(of.kind), replyPlace(message)];
  const held = await notes.get(id);
  if (!held || (held.isPlaced && !(await of.describe(bot, held.subject)))) return toast('buttonExpired');
  const showing = { of, id, held, place };

  switch (Number(step)) {
    case STEPS.list:
      await sendPanel(bot, place, choicePanel(bot, showing, Number(value) || 0), message.message_id);
      return toast('audienceChoose');
    case STEPS.inPrivate: {
      const inPrivate = { chat: press.from.id };
      await notes.set(id, { ...held, begunAt: { place, message: message.message_id } });
      const isSent = await sendPanel(bot, inPrivate, choicePanel(bot, { ...showing, place: inPrivate }));
      return toast(isSent ? 'sentInPrivate' : 'openPrivateChat');
    }
    case STEPS.leave:
      await conclude(bot, showing, message);
      return toast(held.isPlaced ? 'audienceLeft' : 'sourceCancelled');
    case STEPS.choose: {
      const spaces = assistant.spaces.names().filter((name) => numberOf(name) === Number(value));
      if (spaces.length === 0 && value !== String(EVERYONE)) return toast('buttonExpired');
      if (of.working) await toast(of.working);
      const subject = await tryToPlace(bot, of, held.subject, spaces, press.from.id);
      if (typeof subject === 'string') {
        await bot.sender.send(place, subject);
      } else {
        const placed = { ...held, subject, isPlaced: true };
        await notes.set(id, placed);
        await conclude(bot, { ...showing, held: placed }, message);
      }
      return of.working ? undefined : toast(typeof subject === 'string' ? 'audienceLeft' : 'audienceChosen');
    }
    default:
      return toast('buttonExpired');
  }
}

/** Puts the outcome in place of the choice, also in the group where that began. */
async function conclude<Subject>(
  bot: BotServices,
  showing: Showing<Subject>,
  pressed: Message,
): Promise<void> {
  const { begunAt, isPlaced } = showing.held;
  const elsewhere = begunAt && begunAt.place.chat !== pressed.chat.id ? [begunAt] : [];
  for (const { place, message } of [{ place: showing.place, message: pressed.message_id }, ...elsewhere]) {
    const panel = isPlaced
      ? await confirmationPanel(bot, { ...showing, place })
      : { text: bot.texts.say('sourceCancelled'), buttons: [] };
    await sendPanel(bot, place, panel, message);
  }
}

function tryToPlace<Subject>(
  bot: BotServices,
  of: Placeable<Subject>,
  subject: Subject,
  spaces: readonly string[],
  by: number,
): Promise<Subject | string> {
  return of.place(bot, subject, spaces, by).catch((error: unknown) => {
    if (error instanceof UsageError) return error.message;
    throw error;
  });
}
