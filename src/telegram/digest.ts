import type { SpaceWeek } from '../community/inbox/digest.js';
import type { Notice } from '../state/notices.js';
import type { BotServices } from './handlers/services.js';
import type { Place } from './update.js';

/**
 * The digest of a bot with spaces. The admins get the totals and a line for each space. If none of them can be reached,
 * each support chat gets the lines that it may see. Tells whether anyone was reached.
 */
export async function sendDigest(bot: BotServices, values: Notice['values'] = {}): Promise<boolean> {
  const { assistant, sender, texts, chats } = bot;
  const weekOf = await assistant.inbox.week(Date.parse(String(values.from)));
  const send = (place: Place, heading: 'weeklyDigest' | 'digestHeading', weeks: SpaceWeek[]) => {
    const lines = weeks.map(({ space, figures }) =>
      texts.say('digestSpace', { ...figures, space: space ?? texts.say('noSpace') }),
    );
    return sender.send(place, [texts.say(heading, values), ...lines].join('\n\n'), { inTopicOnly: true });
  };
  const all = weekOf();
  const reached = await Promise.all(chats.admins.map((chat) => send({ chat }, 'weeklyDigest', all)));
  if (reached.includes(true)) return true;
  const places = new Map(assistant.supportChats.all().map((place) => [JSON.stringify(place), place]));
  const sent = [...places.values()].map(async (place) => {
    const weeks = weekOf(assistant.supportChats.shownAt(place));
    return weeks.length > 0 && send(place, 'digestHeading', weeks);
  });
  return (await Promise.all(sent)).includes(true);
}
