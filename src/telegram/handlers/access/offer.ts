import type { Message } from '../../update.js';
import type { BotServices } from '../services.js';
import { groupPanel, nameOf, personOf, show } from './panels.js';

/**
 * The bot has been added to a group. An admin who added it is asked there and then. When anyone else did, the group
 * hears nothing, and the admins are asked in private, once.
 */
export async function offerGroup(bot: BotServices, added: Message): Promise<void> {
  const { assistant, chats, setupText: say } = bot;
  const chat = chats.current(added.chat.id);
  if (chat === chats.support || assistant.access.groups().some(({ id }) => id === chat)) return;
  const wasOffered = ((await chats.titleOf(chat)) ?? (await chats.titleOf(added.chat.id))) !== undefined;
  await chats.rememberOffer(added.chat);
  const panel = groupPanel(bot, { chat });
  if (chats.fromAdmin(added) ? await show(bot, { chat }, panel) : wasOffered) return;
  const text = say('offerElsewhere', {
    name: nameOf(personOf(added.from!)),
    group: added.chat.title ?? chat,
  });
  await Promise.all(chats.admins.map((admin) => show(bot, { chat: admin }, { ...panel, text })));
}
