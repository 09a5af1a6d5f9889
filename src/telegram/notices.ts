import type { Repeating } from '../platform/time.js';
import { button, type ButtonName } from './button-data.js';
import { sendDigest } from './digest.js';
import { deliverAllClears } from './handlers/incidents.js';
import type { BotServices } from './handlers/services.js';
import type { Place } from './update.js';

/** An admin who has never opened the bot cannot be written to, so a support chat is the second resort. */
export function deliverNotices(bot: BotServices): Repeating {
  const { assistant, sender, texts, chats } = bot;
  const toAdmins = assistant.deliverNotices(async ({ text, values, buttons }, audience) => {
    if (text === 'weeklyDigest' && assistant.spaces.names().length > 0) return sendDigest(bot, values);
    const { spaces, supportChats, isConfidential, curated } = audience;
    const row = buttons?.map(({ text, action, id }) => button(texts.say(text), action as ButtonName, id));
    const paragraphs = [
      texts.say(text, values),
      spaces.length > 0 && texts.say('inSpaces', { spaces: spaces.join(', ') }),
    ];
    const send = (place: Place) =>
      sender.send(place, paragraphs.filter(Boolean).join('\n\n'), {
        buttons: row && [row],
        inTopicOnly: isConfidential,
        onSent: async (sent) => curated && bot.support.flagged.set(bot.keyOf(sent), curated),
      });
    if ((await Promise.all(chats.admins.map((chat) => send({ chat })))).includes(true)) return true;
    for (const place of supportChats) if (await send(place)) return true;
    return false;
  });
  const toMembers = deliverAllClears(bot);
  return { stop: async () => void (await Promise.all([toAdmins.stop(), toMembers.stop()])) };
}
