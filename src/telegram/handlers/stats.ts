import { describeStats } from '../../accounting/describe.js';
import { SHARED } from '../../knowledge/spaces/filter.js';
import { senderOf, type Message } from '../update.js';
import { spacesNamedIn } from './gaps.js';
import type { BotServices } from './services.js';

/** An admin gets the details of the whole bot, or of the spaces named. A chat gets only the counts that it may see. */
export async function statsCommand(
  bot: BotServices,
  { message, argument }: { message: Message; argument: string },
): Promise<string> {
  const { assistant, chats } = bot;
  const [isAdmin, isPrivate] = [chats.fromAdmin(message), message.chat.type === 'private'];
  const texts = bot.textsOf(message);
  const named = spacesNamedIn(bot, argument);
  const details = isAdmin ? await detailsOf(bot, named) : undefined;
  if (details && isPrivate) return details;
  const sent = details && (await bot.sender.send({ chat: senderOf(message) }, details));

  const within = await bot.spacesOf(message);
  // A space that the chat cannot see gets the same reply as one that does not exist.
  if ('refusal' in named || !named.space.every((name) => name === SHARED || within.includes(name))) {
    const reply = !isAdmin ? 'adminsOnly' : sent ? 'sentInPrivate' : 'openPrivateChat';
    return texts.say(reply, { bot: bot.me.username });
  }
  if (isPrivate && chats.admins.length === 0) {
    const choice = assistant.spaces.names().length > 0 ? { ...named, within } : {};
    return describeStats(await assistant.stats(choice), true);
  }
  const { questions, hitRate, hits } = await assistant.stats({ ...named, within });
  return texts.say('stats', { questions, rate: `${Math.round(100 * hitRate)}%`, ...hits });
}

async function detailsOf(
  { assistant, texts }: BotServices,
  named: ReturnType<typeof spacesNamedIn>,
): Promise<string> {
  if ('refusal' in named) return named.refusal;
  const heading = named.space.length > 0 && texts.say('statsOf', { spaces: named.space.join(', ') });
  return [heading, describeStats(await assistant.stats(named), true)].filter(Boolean).join('\n');
}
