import type { TextName } from '../texts.js';
import { replyPlace, type Message } from '../update.js';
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
