import type { Repeating } from '../platform/time.js';
import { button, type ButtonName } from './button-data.js';
import type { BotServices } from './handlers/services.js';
import type { Place } from './update.js';

/** An admin who has never opened the bot cannot be written to, so the support chat is the second resort. */
export function deliverNotices({ assistant, sender, texts, chats }: BotServices): Repeating {
  return assistant.deliverNotices(async ({ text, values, buttons }) => {
    const row = buttons?.map(({ text, action, id }) => button(texts.say(text), action as ButtonName, id));
    const send = (place: Place) => sender.send(place, texts.say(text, values), { buttons: row && [row] });
    const reached = await Promise.all(chats.admins.map((chat) => send({ chat })));
    return reached.includes(true) || (chats.supportPlace !== undefined && send(chats.supportPlace));
  });
}
