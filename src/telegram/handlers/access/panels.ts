import type { Listed, Named } from '../../../community/access/access-list.js';
import { SPACES_FILE } from '../../../community/access/spaces-file.js';
import { button } from '../../button-data.js';
import type { Button } from '../../sending/sender.js';
import type { Message, Place } from '../../update.js';
import type { BotServices } from '../services.js';

/** A message of the set-up, with its buttons. */
export interface Panel {
  text: string;
  buttons?: Button[][];
}

export type Action =
  | 'allow'
  | 'disallow'
  | 'support'
  | 'removeGroup'
  | 'clearSupport'
  | 'open'
  | 'close'
  | 'invite'
  | 'removeAdmin';

/** Telegram refuses a keyboard of about a hundred buttons. */
const MAX_LISTED_BUTTONS = 80;

const row = (text: string, action: Action, ...ids: (number | undefined)[]): Button[] => [
  button(text, 'access', action, ...ids.filter((id) => id !== undefined)),
];

export const nameOf = ({ id, name }: Named): string => name ?? String(id);

export const personOf = ({ id, first_name, username }: NonNullable<Message['from']>): Named => ({
  id,
  name: [first_name, username && `@${username}`].filter(Boolean).join(' ') || undefined,
});

export const show = (
  bot: BotServices,
  place: Place,
  { text, buttons }: Panel,
  replaces?: number[],
): Promise<boolean> => bot.sender.send(place, text, { buttons, replaces });

/** What an admin can do with one group, or with one topic of it. */
export function groupPanel(
  { assistant: { access }, setupText: say }: BotServices,
  { chat, topic }: Place,
): Panel {
  const support = access.supportChat();
  const isAllowed = access.groups().some(({ id }) => id === chat);
  const standing = [isAllowed && say('groupIsAllowed'), support?.chat === chat && say('groupIsSupport')];
  return {
    text: standing.filter(Boolean).join(' ') || say('offerHere'),
    buttons: [
      isAllowed ? row(say('disallowButton'), 'disallow', chat) : row(say('allowButton'), 'allow', chat),
      ...(support?.chat === chat && support.topic === topic
        ? []
        : [row(say(topic ? 'supportTopicButton' : 'supportButton'), 'support', chat, topic)]),
    ],
  };
}

/** What keeps a group allowed that cannot be removed in Telegram. */
export const allowedBy = ({ assistant, chats }: BotServices, group: number): string =>
  assistant.settings.allowedChatIds.some((id) => chats.current(id) === chats.current(group))
    ? 'ALLOWED_CHAT_IDS'
    : SPACES_FILE;

/** Where the bot answers. */
export function overviewPanel(bot: BotServices): Panel {
  const { assistant, me, setupText: say } = bot;
  const { access, settings } = assistant;
  const [groups, support, isClosed] = [access.groups(), access.supportChat(), access.isClosed()];
  const { lines, buttons } = listOf(bot, groups, (id) => allowedBy(bot, id), 'removeGroup');
  const paragraphs = [
    [say(isClosed ? 'isClosed' : 'isOpen'), settings.allowGroupMembers ? say('membersMayWrite') : ''].join(
      ' ',
    ),
    groups.length > 0 ? [say('groups'), ...lines].join('\n') : say('groupsNone'),
    support
      ? say(support.topic ? 'supportTopic' : 'support', { group: support.name ?? support.chat })
      : say('supportNone'),
    say('howToChoose', { bot: me.username }),
  ];
  return {
    text: paragraphs.map((paragraph) => paragraph.trim()).join('\n\n'),
    buttons: [
      [{ text: say('addToGroupButton'), url: `https://t.me/${me.username}?startgroup=setup` }],
      ...buttons,
      ...(support && settings.supportChatId === undefined
        ? [row(say('clearSupportButton'), 'clearSupport')]
        : []),
      isClosed ? row(say('openButton'), 'open') : row(say('closeButton'), 'close'),
    ],
  };
}

export function adminsPanel(bot: BotServices): Panel {
  const { assistant, setupText: say } = bot;
  const { lines, buttons } = listOf(bot, assistant.access.admins(), () => 'ADMIN_USER_IDS', 'removeAdmin');
  return {
    text: [say('admins'), ...lines, '', say('howToAddAdmin')].join('\n'),
    buttons: [row(say('inviteButton'), 'invite'), ...buttons],
  };
}

function listOf(
  { setupText: say }: BotServices,
  entries: Listed[],
  settingOf: (id: number) => string,
  removal: Action,
) {
  return {
    lines: entries.map(
      (entry) =>
        `• ${entry.fixed ? say('fromSetting', { name: nameOf(entry), setting: settingOf(entry.id) }) : nameOf(entry)}`,
    ),
    buttons: entries
      .filter(({ fixed }) => !fixed)
      .slice(0, MAX_LISTED_BUTTONS)
      .map((entry) => row(say('removeButton', { name: nameOf(entry) }), removal, entry.id)),
  };
}
