import type { Named } from '../../../community/access/access-list.js';
import { startLink } from '../../../community/access/pairing-code.js';
import { commandLine } from '../../../platform/command-line.js';
import { repliedTo, replyPlace, type Message } from '../../update.js';
import { warnIfUnshared } from '../confirmation.js';
import type { BotServices } from '../services.js';
import { nameOf, overviewPanel, personOf, show, type Panel } from './panels.js';

/** Someone has opened a pairing link or an invitation. */
export async function openLink(bot: BotServices, message: Message, code: string): Promise<void> {
  const { assistant, api, me, sender, setupText: say } = bot;
  const person = personOf(message.from!);
  const outcome = await assistant.adminLinks.redeem(code, person, api.client.token);
  const place = replyPlace(message);
  if (outcome.kind !== 'added') {
    const texts = {
      already: say('alreadyAdmin'),
      expired: say('linkExpired', { command: commandLine('pair') }),
      void: say('linkVoid'),
      unknown: say('linkVoid'),
      unsure: say('linkUnsure'),
    };
    return void (await sender.send(place, texts[outcome.kind]));
  }
  await giveMenu(bot, person);
  if (outcome.invitedBy === undefined) {
    // The first button adds the bot to a group.
    const buttons = overviewPanel(bot).buttons?.slice(0, 1);
    await show(bot, place, { text: say('paired', { bot: me.username }), buttons });
  } else {
    await sender.send(place, say('invited'));
    await sender.send({ chat: outcome.invitedBy }, say('adminAdded', { name: nameOf(person) }));
  }
  await warnIfUnshared(bot, message);
}

/** A link that makes whoever opens it an admin. Show it only to the admin `by`. */
export async function invitation({ assistant, me, setupText: say }: BotServices, by: number): Promise<Panel> {
  return { text: say('invitation', { link: startLink(me.username, await assistant.adminLinks.invite(by)) }) };
}

/** Makes an admin of the author of the message that is replied to, or of the user with that id. False for neither. */
export async function addNamedAdmin(bot: BotServices, message: Message, argument: string): Promise<boolean> {
  const { assistant, sender, setupText: say } = bot;
  const replied = argument ? undefined : repliedTo(message);
  if (!replied && !/^[1-9]\d{0,14}$/.test(argument)) return false;
  const reply = (text: string) => sender.send(replyPlace(message), text).then(() => true);
  if (replied && (replied.sender_chat || !replied.from || replied.from.is_bot)) {
    return reply(say('notAPerson'));
  }
  const person = replied?.from ? personOf(replied.from) : { id: Number(argument) };
  if (assistant.access.isAdmin(person.id)) return reply(say('adminAlready', { name: nameOf(person) }));
  await assistant.access.addAdmin(person);
  await giveMenu(bot, person);
  await reply(say('adminAdded', { name: nameOf(person) }));
  await warnIfUnshared(bot, message);
  return true;
}

/** Gives the text that says what came of it. */
export async function removeAdmin(
  { assistant, api, setupText: say }: BotServices,
  id: number,
  by: number,
): Promise<string> {
  const name = nameOf(assistant.access.admins().find((admin) => admin.id === id) ?? { id });
  const outcome = await assistant.access.removeAdmin(id, by);
  if (outcome === 'refused') return say('adminsOnly');
  if (outcome === 'fixed') return say('fixedBySetting', { setting: 'ADMIN_USER_IDS' });
  if (outcome === 'last') return say('lastAdmin');
  assistant.log.info('Removed an admin.', { user: id });
  await api.call('deleteMyCommands', { scope: { type: 'chat', chat_id: id } });
  return say('adminRemoved', { name });
}

/** Telegram refuses a menu for someone who has never opened the bot. They get theirs at a later start. */
async function giveMenu({ assistant, api, texts }: BotServices, { id }: Named): Promise<void> {
  assistant.log.info('Added an admin.', { user: id });
  await api.call('setMyCommands', {
    commands: [...texts.commands, ...texts.adminCommands],
    scope: { type: 'chat', chat_id: id },
  });
}
