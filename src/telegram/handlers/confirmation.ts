import type { TextName } from '../texts.js';
import { replyPlace, type Message, type Press } from '../update.js';
import type { BotServices } from './services.js';

/** The text that confirms an admin's change, with a warning if Redis has not taken it. */
export async function confirmChange(
  { assistant, texts }: BotServices,
  name: TextName,
  values: Record<string, string>,
): Promise<string> {
  return [texts.say(name, values), await assistant.sharingWarning()].filter(Boolean).join('\n');
}

/** After a toast, which has no room for the warning. */
export async function warnIfUnshared({ assistant, sender }: BotServices, message: Message): Promise<void> {
  const warning = await assistant.sharingWarning();
  if (warning) await sender.send(replyPlace(message), warning);
}

/** Answers a press of a button, which shows as busy until then. */
export async function showToast(bot: BotServices, press: Press, text: string): Promise<void> {
  await bot.api.call('answerCallbackQuery', {
    callback_query_id: press.id,
    text: text.slice(0, 200).toWellFormed(),
  });
}
