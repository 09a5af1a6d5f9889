import { showToast, warnIfUnshared } from '../confirmation.js';
import type { Pressed } from '../intent.js';
import type { BotServices } from '../services.js';
import { invitation, removeAdmin } from './admins.js';
import { adminsPanel, allowedBy, overviewPanel, show, type Action, type Panel } from './panels.js';

interface ButtonData {
  by: number;
  /** The group or the admin that the button is about. */
  id: number;
  topic: number | undefined;
}

/** `panel` takes the place of the message that has the button. */
interface Outcome {
  toast: string;
  panel?: Panel;
}

/** Replaces the panel with a text and no buttons, which a group's members would otherwise see for ever. */
const settled = (text: string): Outcome => ({ toast: text, panel: { text } });
const fixedBy = ({ setupText: say }: BotServices, setting: string): Outcome => ({
  toast: say('fixedBySetting', { setting }),
});

const actions: Record<Action, (bot: BotServices, pressed: ButtonData) => Promise<Outcome>> = {
  async allow({ assistant, chats, me, setupText: say }, { id }) {
    const name = await chats.titleOf(id);
    await assistant.access.allowGroup({ id: chats.current(id), name });
    return settled(say('allowed', { group: name ?? id, bot: me.username }));
  },

  async disallow(bot, { id }) {
    const { assistant, chats, setupText: say } = bot;
    const text = say('disallowed', { group: (await chats.titleOf(id)) ?? id });
    if ((await assistant.access.disallowGroup(id)) === 'fixed') return fixedBy(bot, allowedBy(bot, id));
    return settled(assistant.access.isClosed() ? text : `${text} ${say('stillOpen')}`);
  },

  async support(bot, { id, topic }) {
    const { assistant, chats, setupText: say } = bot;
    const name = await chats.titleOf(id);
    return (await assistant.access.setSupportChat({ chat: chats.current(id), topic, name }))
      ? settled(say(topic ? 'supportTopicSet' : 'supportSet', { group: name ?? id }))
      : fixedBy(bot, 'SUPPORT_CHAT_ID');
  },

  removeGroup: async (bot, pressed) => ({
    toast: (await actions.disallow(bot, pressed)).toast,
    panel: overviewPanel(bot),
  }),

  clearSupport: async (bot) =>
    (await bot.assistant.access.setSupportChat(undefined))
      ? { toast: bot.setupText('supportCleared'), panel: overviewPanel(bot) }
      : fixedBy(bot, 'SUPPORT_CHAT_ID'),

  open: async (bot) =>
    (await bot.assistant.access.setClosed(false))
      ? { toast: bot.setupText('opened'), panel: overviewPanel(bot) }
      : fixedBy(bot, 'ALLOWED_CHAT_IDS'),

  async close(bot) {
    await bot.assistant.access.setClosed(true);
    return { toast: bot.setupText('closed'), panel: overviewPanel(bot) };
  },

  async invite(bot, { by }) {
    await show(bot, { chat: by }, await invitation(bot, by));
    return { toast: bot.setupText('invitationMade') };
  },

  removeAdmin: async (bot, { id, by }) => ({
    toast: await removeAdmin(bot, id, by),
    panel: adminsPanel(bot),
  }),
};

/** Who presses is checked at each press, since anyone in a group can press, and an admin may have been removed. */
export async function pressAccessButton(
  bot: BotServices,
  { press, message }: Pressed,
  action: string,
  ids: string[],
): Promise<void> {
  const outcome = await outcomeOf(bot, press.from.id, action, ids);
  await showToast(bot, press, outcome.toast);
  if (!outcome.panel) return;
  await show(bot, { chat: message.chat.id }, outcome.panel, [message.message_id]);
  await warnIfUnshared(bot, message);
}

async function outcomeOf(bot: BotServices, by: number, action: string, ids: string[]): Promise<Outcome> {
  if (!bot.chats.isAdmin(by)) return { toast: bot.setupText('adminsOnly') };
  const [id = NaN, topic] = ids.map(Number);
  const areIds = ids.every((value, at) => [/^-?\d{1,16}$/, /^\d{1,10}$/][at]?.test(value));
  const needsGroup = ['allow', 'support'].includes(action);
  if (!Object.hasOwn(actions, action) || !areIds || (needsGroup && !(id < 0))) {
    return { toast: bot.texts.say('buttonExpired') };
  }
  return actions[action as Action](bot, { by, id, topic });
}
