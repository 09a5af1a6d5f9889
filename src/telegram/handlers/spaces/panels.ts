import type { NamedPlace } from '../../../community/access/chat-spaces.js';
import { isSamePlace } from '../../../community/access/space-setup.js';
import type { ChatPlace } from '../../../community/access/spaces-file.js';
import { spaceOfUploads, UPLOADS } from '../../../knowledge/spaces/names.js';
import { button, tokenOf } from '../../button-data.js';
import type { Button } from '../../sending/sender.js';
import type { Panel } from '../access/panels.js';
import type { BotServices } from '../services.js';

/** At most seven letters, which with a token, a chat and a topic fill a button's 64 bytes. */
export type Action =
  | 'list'
  | 'new'
  | 'mine'
  | 'open'
  | 'about'
  | 'version'
  | 'noabout'
  | 'novers'
  | 'chats'
  | 'join'
  | 'leave'
  | 'sources'
  | 'put'
  | 'take'
  | 'share'
  | 'desks'
  | 'desk'
  | 'nodesk'
  | 'delete'
  | 'erase'
  | 'choose'
  | 'off'
  | 'place'
  | 'see'
  | 'unsee'
  | 'serves';

const PAGE = 20;
const NAMES_LISTED = 15;

/** A text among the values is the name of a space or a source. */
export const act = (label: string, action: Action, ...values: (string | number)[]): Button =>
  button(
    label,
    'space',
    action,
    ...values.map((value) => (typeof value === 'string' ? tokenOf(value) : value)),
  );

const idsOf = ({ chat, topic }: ChatPlace) => (topic ? [chat, topic] : [chat]);
const ticked = (label: string, isOn: boolean) => (isOn ? `✓ ${label}` : label);
/** The end of a path or an address tells the most. */
const tail = (name: string) => (name.length > 44 ? `…${name.slice(-43).toWellFormed()}` : name);
const paragraphs = (...texts: (string | false | undefined)[]) => texts.filter(Boolean).join('\n\n');

/** The rows of the page that holds the item at `at`, and the buttons to the pages beside it. */
function paged<Item>(
  items: Item[],
  at: number,
  buttonOf: (item: Item) => Button,
  turn: (label: string, to: number) => Button,
): Button[][] {
  const from = PAGE * Math.floor(Math.max(0, Math.min(at, items.length - 1)) / PAGE);
  const turns = [
    ...(from > 0 ? [turn('←', from - PAGE)] : []),
    ...(from + PAGE < items.length ? [turn('→', from + PAGE)] : []),
  ];
  return [
    ...items.slice(from, from + PAGE).map((item) => [buttonOf(item)]),
    ...(turns.length > 0 ? [turns] : []),
  ];
}

export function titleOf({ setupText: say }: BotServices, { chat, topic, name }: NamedPlace): string {
  return topic ? say('topicOf', { topic, group: name ?? chat }) : (name ?? String(chat));
}

/** Uploads are moved one by one, under the message that confirms each. */
export const movableSources = ({ assistant }: BotServices): string[] =>
  assistant
    .sources()
    .map(({ name }) => name)
    .filter((name) => name !== UPLOADS && !spaceOfUploads(name))
    .sort();

const sourcesIn = ({ assistant }: BotServices, space: string) =>
  assistant.sources().flatMap(({ name }) => (assistant.spaces.ofSource(name).includes(space) ? name : []));

const backTo = ({ setupText: say }: BotServices, space: string) => [act(say('backButton'), 'open', space)];

/** What a group or topic sees. It names no other space, so the group may read it. */
export function standingOf(bot: BotServices, place: ChatPlace): string {
  const { assistant, setupText: say } = bot;
  const [spaces, given] = [assistant.chatSpaces.of(place), assistant.spaceSetup.given(place)];
  const empty = spaces.filter((space) => sourcesIn(bot, space).length === 0);
  return [
    spaces[0] ? say('placeSees', { spaces: spaces.join(', '), first: spaces[0] }) : say('placeSeesShared'),
    spaces.length > given.spaces.length && say('placeInherits'),
    given.fixed.length > 0 && say('placeFixed', { spaces: given.fixed.join(', ') }),
    empty.length > 0 && say('spacesEmpty', { spaces: empty.join(', ') }),
  ]
    .filter(Boolean)
    .join(' ');
}

/** The only panel that is shown in a group. */
export function herePanel(bot: BotServices, place: ChatPlace): Panel {
  const { assistant, setupText: say } = bot;
  const { spaces, fixed } = assistant.spaceSetup.given(place);
  return {
    text: standingOf(bot, place),
    buttons: [
      [act(say('chooseSpacesButton'), 'choose', 0, ...idsOf(place))],
      ...(spaces.length > fixed.length ? [[act(say('spacesOffButton'), 'off', 0, ...idsOf(place))]] : []),
    ],
  };
}

export function placePanel(bot: BotServices, place: NamedPlace, at = 0): Panel {
  const { assistant, setupText: say } = bot;
  const [names, { spaces }, ids] = [
    assistant.spaces.names(),
    assistant.spaceSetup.given(place),
    idsOf(place),
  ];
  const toggle = (space: string) =>
    act(ticked(space, spaces.includes(space)), spaces.includes(space) ? 'unsee' : 'see', space, ...ids);
  return {
    text: paragraphs(
      titleOf(bot, place),
      standingOf(bot, place),
      say(names.length > 0 ? 'placeHint' : 'spacesNone'),
    ),
    buttons: [
      ...paged(names, at, toggle, (label, to) => act(label, 'place', to, ...ids)),
      ...(names.length > 0 ? [[act(say('servesButton'), 'serves', 0, ...ids)]] : []),
      [act(say('allSpacesButton'), 'list')],
    ],
  };
}

/** The spaces that a place could be the support chat of. */
export function servesPanel(bot: BotServices, place: NamedPlace, at: number): Panel {
  const { assistant, setupText: say } = bot;
  const ids = idsOf(place);
  const choice = (space: string) => act(space, 'desk', space, ...ids);
  return {
    text: say('servesWhich', { group: titleOf(bot, place) }),
    buttons: [
      ...paged(assistant.spaces.names(), at, choice, (label, to) => act(label, 'serves', to, ...ids)),
      [act(say('backButton'), 'place', 0, ...ids)],
    ],
  };
}

export function listPanel({ assistant, me, setupText: say }: BotServices, at = 0): Panel {
  const names = assistant.spaces.names();
  return {
    text: paragraphs(
      say('spacesIntro'),
      names.length === 0 && say('spacesNone'),
      say('spacesHint', { bot: me.username }),
    ),
    buttons: [
      ...paged(
        names,
        at,
        (space) => act(space, 'open', space),
        (label, to) => act(label, 'list', to),
      ),
      [act(say('newSpaceButton'), 'new')],
      ...(names.length > 1 ? [[act(say('myQuestionsButton'), 'mine')]] : []),
    ],
  };
}

export function spacePanel(bot: BotServices, space: string): Panel {
  const { assistant, setupText: say } = bot;
  const { about = say('none'), version = say('none') } = assistant.spaces.get(space);
  const known = assistant.spaceSetup.places();
  const named = (place: NamedPlace) => titleOf(bot, known.find((one) => isSamePlace(one, place)) ?? place);
  const listed = (names: string[]) =>
    [...names.slice(0, NAMES_LISTED), ...(names.length > NAMES_LISTED ? ['…'] : [])].join(', ') ||
    say('none');
  const chats = assistant.chatSpaces.list().filter(({ spaces }) => spaces.includes(space));
  const support = assistant.chatSpaces.supportChat(space);
  const summary = say('spaceSummary', {
    space,
    about,
    version,
    chats: listed(chats.map(named)),
    sources: listed(sourcesIn(bot, space).map(tail)),
    support: support ? named(support) : say('none'),
  });
  return {
    text: paragraphs(summary, assistant.spaces.isInFile(space) && say('spaceInFile')),
    buttons: [
      [act(say('chatsButton'), 'chats', space), act(say('sourcesButton'), 'sources', space)],
      [act(say('aboutButton'), 'about', space), act(say('versionButton'), 'version', space)],
      [act(say('deskButton'), 'desks', space), act(say('deleteButton'), 'delete', space)],
      [act(say('allSpacesButton'), 'list')],
    ],
  };
}

/** `near` is a place or a position, whose page is shown. */
export function chatsPanel(bot: BotServices, space: string, near: ChatPlace | number): Panel {
  const { assistant, me, setupText: say } = bot;
  const places = assistant.spaceSetup.places();
  const at = typeof near === 'number' ? near : places.findIndex((place) => isSamePlace(place, near));
  const toggle = (place: NamedPlace) => {
    const isIn = assistant.spaceSetup.given(place).spaces.includes(space);
    return act(ticked(titleOf(bot, place), isIn), isIn ? 'leave' : 'join', space, ...idsOf(place));
  };
  return {
    text: paragraphs(say('chatsWhich', { space }), say('otherPlaces', { bot: me.username })),
    buttons: [
      ...paged(places, at, toggle, (label, to) => act(label, 'chats', space, to)),
      backTo(bot, space),
    ],
  };
}

export function desksPanel(bot: BotServices, space: string, at: number): Panel {
  const { assistant, me, setupText: say } = bot;
  const support = assistant.chatSpaces.supportChat(space);
  const choice = (place: NamedPlace) =>
    act(
      ticked(titleOf(bot, place), !!support && isSamePlace(support, place)),
      'desk',
      space,
      ...idsOf(place),
    );
  return {
    text: paragraphs(say('deskWhich', { space }), say('otherPlaces', { bot: me.username })),
    buttons: [
      ...paged(assistant.spaceSetup.places(), at, choice, (label, to) => act(label, 'desks', space, to)),
      [act(ticked(say('noDeskButton'), !support), 'nodesk', space)],
      backTo(bot, space),
    ],
  };
}

export function sourcesPanel(bot: BotServices, space: string, at: number): Panel {
  const { assistant, setupText: say } = bot;
  const names = assistant.spaces.names();
  const toggle = (source: string) => {
    const placed = assistant.spaces.ofSource(source);
    if (placed.includes(space)) return act(ticked(tail(source), true), 'take', space, source);
    const others = placed.filter((one) => names.includes(one)).join(', ');
    const where = others || say(placed.length > 0 ? 'sourceHidden' : 'sourceShared');
    return act(`${tail(source)} (${where})`, 'put', space, source);
  };
  return {
    text: say('sourcesWhich', { space }),
    buttons: [
      ...paged(movableSources(bot), at, toggle, (label, to) => act(label, 'sources', space, to)),
      backTo(bot, space),
    ],
  };
}

/** Asks before a change that shows something to more people, or is hard to take back. */
export const surePanel = (bot: BotServices, space: string, text: string, yes: Button): Panel => ({
  text,
  buttons: [[yes], backTo(bot, space)],
});
