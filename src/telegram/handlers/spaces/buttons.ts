import type { NamedPlace } from '../../../community/access/chat-spaces.js';
import { SPACES_FILE } from '../../../community/access/spaces-file.js';
import { UsageError } from '../../../platform/errors.js';
import { tokenOf } from '../../button-data.js';
import type { Message } from '../../update.js';
import { show, type Panel } from '../access/panels.js';
import { showToast, warnIfUnshared } from '../confirmation.js';
import type { Pressed } from '../intent.js';
import type { BotServices } from '../services.js';
import { offerProducts } from './choosing.js';
import {
  act,
  chatsPanel,
  desksPanel,
  herePanel,
  listPanel,
  movableSources,
  placePanel,
  servesPanel,
  sourcesPanel,
  spacePanel,
  standingOf,
  surePanel,
  titleOf,
  type Action,
} from './panels.js';
import { askFor, stopAsking } from './prompts.js';

/** The first value is a space or a position in a list. What follows is a place, a source or a position. */
interface ButtonData {
  message: Message;
  by: number;
  values: number[];
}

/** `panel` takes the place of the message that has the button. A change has a toast, and a turn of the page none. */
interface Outcome {
  toast?: string;
  panel?: Panel;
}

type Handler = (bot: BotServices, data: ButtonData) => Outcome | Promise<Outcome>;

/** The other actions show every space's name, or act on a panel that does. */
const IN_GROUPS: readonly string[] = ['choose', 'off'] satisfies Action[];

const expired = ({ texts }: BotServices) => new UsageError(texts.say('buttonExpired'));
const fixed = ({ setupText: say }: BotServices) =>
  new UsageError(say('fixedBySetting', { setting: SPACES_FILE }));

function named(bot: BotServices, names: string[], token: number | undefined): string {
  const name = names.find((one) => tokenOf(one) === token);
  if (name === undefined) throw expired(bot);
  return name;
}

const spaceIn = (bot: BotServices, { values }: ButtonData) =>
  named(bot, bot.assistant.spaces.names(), values[0]);

async function placeIn(bot: BotServices, { values: [, chat = 0, topic] }: ButtonData): Promise<NamedPlace> {
  if (chat >= 0 || (topic ?? 1) < 1) throw expired(bot);
  return { chat: bot.chats.current(chat), topic, name: await bot.chats.titleOf(chat) };
}

/** `from` is the panel that the button stands in. */
const setSight =
  (sees: boolean, from: 'chats' | 'place'): Handler =>
  async (bot, data) => {
    const { spaces, spaceSetup } = bot.assistant;
    const [space, place] = [spaceIn(bot, data), await placeIn(bot, data)];
    const given = spaceSetup.given(place);
    if (given.fixed.includes(space)) throw fixed(bot);
    const chosen = given.spaces.filter((one) => !given.fixed.includes(one));
    await spaceSetup.give(place, sees ? [...chosen, space] : chosen.filter((one) => one !== space));
    return {
      toast: standingOf(bot, place),
      panel:
        from === 'chats'
          ? chatsPanel(bot, space, place)
          : placePanel(bot, place, spaces.names().indexOf(space)),
    };
  };

const moveSource =
  (action: 'put' | 'take' | 'share'): Handler =>
  async (bot, data) => {
    const { assistant, setupText: say } = bot;
    const [space, sources] = [spaceIn(bot, data), movableSources(bot)];
    const source = named(bot, sources, data.values[1]);
    if (assistant.spaces.isFixed(source)) throw fixed(bot);
    const before = assistant.spaces.ofSource(source);
    if (action !== 'put' && !before.includes(space)) throw expired(bot);
    // Placing a source makes its spaces, and so would bring back one that was deleted.
    const others = before.filter((one) => one !== space && assistant.spaces.names().includes(one));
    if (action === 'take' && others.length === 0) {
      const yes = act(say('shareButton'), 'share', space, source);
      return { panel: surePanel(bot, space, say('shareSure', { source, space }), yes) };
    }
    const after = action === 'put' ? [...others, space] : others;
    await assistant.placeSource(source, after);
    return {
      toast: after.length > 0 ? say('sourcePlaced', { spaces: after.join(', ') }) : say('sourceNowShared'),
      panel: sourcesPanel(bot, space, sources.indexOf(source)),
    };
  };

const prompt =
  (field: 'about' | 'version'): Handler =>
  async (bot, data) => {
    const space = spaceIn(bot, data);
    if (bot.assistant.spaces.isInFile(space, field)) throw fixed(bot);
    return { panel: await askFor(bot, data.message, { field, space }) };
  };

const clear =
  (field: 'about' | 'version'): Handler =>
  async (bot, data) => {
    const space = spaceIn(bot, data);
    if (!(await bot.assistant.spaces.describe(space, { [field]: undefined }))) throw fixed(bot);
    return { toast: bot.setupText('cleared'), panel: spacePanel(bot, space) };
  };

async function setDesk(bot: BotServices, space: string, place: NamedPlace | undefined): Promise<Outcome> {
  const { assistant, setupText: say } = bot;
  if (!(await assistant.chatSpaces.setSupportChat(space, place))) throw fixed(bot);
  return {
    toast: place ? say('deskSet', { space, group: titleOf(bot, place) }) : say('deskCleared', { space }),
    panel: spacePanel(bot, space),
  };
}

const actions: Record<Action, Handler> = {
  list: (bot, { values: [at] }) => ({ panel: listPanel(bot, at) }),
  new: async (bot, { message }) => ({ panel: await askFor(bot, message, { field: 'name' }) }),
  mine: (bot, { message }) => offerProducts(bot, message).then(() => ({})),
  open: (bot, data) => ({ panel: spacePanel(bot, spaceIn(bot, data)) }),

  about: prompt('about'),
  version: prompt('version'),
  noabout: clear('about'),
  novers: clear('version'),

  chats: (bot, data) => ({ panel: chatsPanel(bot, spaceIn(bot, data), data.values[1] ?? 0) }),
  join: setSight(true, 'chats'),
  leave: setSight(false, 'chats'),

  sources: (bot, data) => ({ panel: sourcesPanel(bot, spaceIn(bot, data), data.values[1] ?? 0) }),
  put: moveSource('put'),
  take: moveSource('take'),
  share: moveSource('share'),

  desks: (bot, data) => ({ panel: desksPanel(bot, spaceIn(bot, data), data.values[1] ?? 0) }),
  desk: async (bot, data) => setDesk(bot, spaceIn(bot, data), await placeIn(bot, data)),
  nodesk: (bot, data) => setDesk(bot, spaceIn(bot, data), undefined),

  delete(bot, data) {
    const [space, say] = [spaceIn(bot, data), bot.setupText];
    if (bot.assistant.spaces.isInFile(space)) throw fixed(bot);
    const yes = act(say('eraseButton', { space }), 'erase', space);
    return { panel: surePanel(bot, space, say('deleteSure', { space }), yes) };
  },

  async erase(bot, data) {
    const space = spaceIn(bot, data);
    if (!(await bot.assistant.spaceSetup.delete(space))) throw fixed(bot);
    return { toast: bot.setupText('spaceDeleted', { space }), panel: listPanel(bot) };
  },

  async choose(bot, data) {
    const sent = await show(bot, { chat: data.by }, placePanel(bot, await placeIn(bot, data)));
    return { toast: bot.texts.say(sent ? 'sentInPrivate' : 'openPrivateChat', { bot: bot.me.username }) };
  },

  async off(bot, data) {
    const place = await placeIn(bot, data);
    if (place.chat !== bot.chats.current(data.message.chat.id)) throw expired(bot);
    await bot.assistant.spaceSetup.give(place, []);
    return { toast: standingOf(bot, place), panel: herePanel(bot, place) };
  },

  place: async (bot, data) => ({ panel: placePanel(bot, await placeIn(bot, data), data.values[0]) }),
  see: setSight(true, 'place'),
  unsee: setSight(false, 'place'),
  serves: async (bot, data) => ({ panel: servesPanel(bot, await placeIn(bot, data), data.values[0] ?? 0) }),
};

/** For a press by one of the bot's admins. */
export async function pressSpaceButton(
  bot: BotServices,
  { press, message }: Pressed,
  action: string,
  values: string[],
): Promise<void> {
  const by = press.from.id;
  const isValid =
    Object.hasOwn(actions, action) &&
    values.every((value) => /^-?\d{1,16}$/.test(value) && Number.isSafeInteger(Number(value))) &&
    (message.chat.id === by || IN_GROUPS.includes(action));
  await stopAsking(bot, by);
  let outcome: Outcome;
  try {
    if (!isValid) throw expired(bot);
    outcome = await actions[action as Action](bot, { message, by, values: values.map(Number) });
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    outcome = { toast: error.message };
  }
  await showToast(bot, press, outcome.toast ?? '');
  if (!outcome.panel) return;
  await show(bot, { chat: message.chat.id }, outcome.panel, [message.message_id]);
  if (outcome.toast) await warnIfUnshared(bot, message);
}
