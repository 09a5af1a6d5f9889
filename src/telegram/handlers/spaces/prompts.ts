import { z } from 'zod';
import { spaceName } from '../../../knowledge/spaces/names.js';
import { UsageError } from '../../../platform/errors.js';
import { MINUTE } from '../../../platform/time.js';
import { defineKind, NOTE } from '../../../state/kind.js';
import { repliedTo, replyPlace, type Message } from '../../update.js';
import { show, type Panel } from '../access/panels.js';
import { warnIfUnshared } from '../confirmation.js';
import type { BotServices } from '../services.js';
import { act, spacePanel } from './panels.js';

const wantedSchema = z.union([
  z.object({ field: z.literal('name') }),
  z.object({ field: z.enum(['about', 'version']), space: z.string() }),
]);
export type Wanted = z.infer<typeof wantedSchema>;

/** By the admin. */
const PROMPTS = defineKind({
  ...NOTE,
  name: "That an admin was asked for a space's name, description or version.",
  key: 'space-prompt',
  schema: z.object({ wanted: wantedSchema, message: z.number() }).nullable(),
  scope: 'bot',
  retention: 10 * MINUTE,
});

const LONGEST = { about: 1000, version: 40 };

/** Turns a panel into the request for a text, which the admin's next message then gives. */
export async function askFor(bot: BotServices, panel: Message, wanted: Wanted): Promise<Panel> {
  const { assistant, setupText: say } = bot;
  await assistant.notes(PROMPTS).set(String(panel.chat.id), { wanted, message: panel.message_id });
  if (wanted.field === 'name') {
    return { text: say('namePrompt'), buttons: [[act(say('backButton'), 'list')]] };
  }
  const { field, space } = wanted;
  const clear = act(say('clearButton'), field === 'about' ? 'noabout' : 'novers', space);
  return {
    text: say(`${field}Prompt`, { space }),
    buttons: [
      ...(assistant.spaces.get(space)[field] ? [[clear]] : []),
      [act(say('backButton'), 'open', space)],
    ],
  };
}

export async function stopAsking({ assistant }: BotServices, admin: number): Promise<void> {
  const prompts = assistant.notes(PROMPTS);
  if (await prompts.get(String(admin))) await prompts.set(String(admin), null);
}

/** False when the admin's message is not the text that they were asked for. */
export async function takeText(bot: BotServices, message: Message): Promise<boolean> {
  const prompt = await bot.assistant.notes(PROMPTS).get(String(message.chat.id));
  const text = message.text?.trim();
  if (!prompt || !text || message.edit_date) return false;
  if ((repliedTo(message)?.message_id ?? prompt.message) !== prompt.message) return false;
  try {
    const space = await store(bot, prompt.wanted, text);
    await stopAsking(bot, message.chat.id);
    await show(bot, replyPlace(message), spacePanel(bot, space));
    await warnIfUnshared(bot, message);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    await show(bot, replyPlace(message), {
      text: `${error.message} ${bot.setupText('promptAgain')}`,
      buttons: [[act(bot.setupText('backButton'), 'list')]],
    });
  }
  return true;
}

/** Gives the space's name. */
async function store(
  { assistant, setupText: say }: BotServices,
  wanted: Wanted,
  text: string,
): Promise<string> {
  if (wanted.field === 'name') return (await assistant.spaces.create(spaceName(text)))[0]!;
  const { field, space } = wanted;
  if (text.length > LONGEST[field]) throw new UsageError(say('textTooLong', { limit: LONGEST[field] }));
  await assistant.spaces.describe(space, { [field]: text });
  return space;
}
