import type { Repeating } from '../platform/time.js';
import type { BotServices } from './handlers/services.js';

/** An admin who has never opened the bot cannot be written to, so the support chat is the second resort. */
export function deliverNotices({ assistant, sender, texts, chats }: BotServices): Repeating {
  return assistant.deliverNotices(async ({ text, values, buttons }) => {
    const row = buttons?.map((button) => ({
      text: texts.say(button.text),
      callback_data: `askonce:${button.action}:${button.id}`,
    }));
    const send = (chat: number) => sender.send({ chat }, texts.say(text, values), { buttons: row && [row] });
    const reached = await Promise.all(assistant.settings.adminUserIds.map(send));
    return reached.includes(true) || (chats.support !== undefined && send(chats.support));
  });
}
