import { Composer } from 'telegraf';
import { z } from 'zod';
import type { MemberView } from '../../../community/access/member-spaces.js';
import { covers, sameSpaces } from '../../../knowledge/spaces/names.js';
import { DAY } from '../../../platform/time.js';
import { defineKind, NOTE } from '../../../state/kind.js';
import { button, tokenOf } from '../../button-data.js';
import { fileSchema, type QuestionFile } from '../../file-schema.js';
import type { Button } from '../../sending/sender.js';
import type { Texts } from '../../texts.js';
import { repliedTo, replyPlace, type Message } from '../../update.js';
import { showToast } from '../confirmation.js';
import type { BotContext } from '../context.js';
import { conversationOf } from '../intent.js';
import type { BotServices } from '../services.js';

/** By the id in the buttons. It is null once it has been answered. */
export const WAITING = defineKind({
  ...NOTE,
  name: 'A question that waits for its asker to choose a product.',
  key: 'waiting-question',
  schema: z
    .object({
      message: z.number(),
      text: z.string(),
      files: z.array(fileSchema),
      asked: z.object({ key: z.string(), typed: z.string() }),
    })
    .nullable(),
  scope: 'ids',
  retention: DAY,
});

const MAX_PRODUCTS_OFFERED = 40;

/** Stops what someone sends in private unless they are admitted, and tells them when that could not be checked. */
export const admission = new Composer<BotContext>(async ({ bot, intent }, next) => {
  const { message } = intent;
  if (message.chat.type !== 'private' || bot.chats.allows(message.chat.id)) return next();
  const { groups, unchecked } = await bot.groupMembers.of(message);
  if (groups.length > 0) return next();
  if (intent.kind === 'press') {
    const texts = bot.textsFor('', intent.press.from.language_code);
    return showToast(bot, intent.press, texts.say(unchecked ? 'groupsUnchecked' : 'buttonExpired'));
  }
  if (unchecked && (await bot.withinLimits(message))) await bot.reply(message, 'groupsUnchecked');
});

/** Undefined when the asker has instead been asked which product they mean, or told to try again. */
export async function spacesToAnswerIn(
  bot: BotServices,
  message: Message,
  { text, files, spaces }: { text: string; files: QuestionFile[]; spaces: readonly string[] },
  asked: { key: string; typed: string },
): Promise<readonly string[] | undefined> {
  const { assistant } = bot;
  if (message.chat.type !== 'private') return spaces;
  const view = await bot.viewOf(message);
  const { unchecked } = await bot.groupMembers.of(message);
  // Without one of their groups, they might get "not found" or another product's answer.
  const isCovered = () =>
    assistant.forms.smallTalkIn(text) ?? assistant.triage(text, { space: view.spaces }) === 'on-topic';
  if (unchecked === 'own' || (unchecked && view.spaces.length === 0 && !isCovered())) {
    return void (await bot.reply(message, 'groupsUnchecked'));
  }
  if (view.products.length < 2 || (!text && files.length === 0)) return view.spaces;

  const replied = repliedTo(message);
  const earlier = replied && (await bot.answerFor(replied))?.spaces;
  const repliedIn = earlier && covers(view.spaces, earlier) ? earlier : undefined;
  const verdict = await assistant.whichProduct(text, view, conversationOf(message), repliedIn);
  if (verdict.kind === 'settled') return verdict.spaces;
  const id = bot.idOf(asked.key, 'waiting');
  await assistant
    .notes(WAITING)
    .set(id, { message: message.message_id, text: assistant.mask(text), files, asked });
  const texts = bot.textsOf(message);
  await bot.sender.send(replyPlace(message), texts.say('whichProduct'), {
    buttons: productButtons(texts, id, { ...view, products: verdict.products }),
  });
  return undefined;
}

/** As `spacesOf`, but only one product's spaces for a member of several who is talking about that one. */
export async function spacesTalkedAbout(bot: BotServices, message: Message): Promise<string[]> {
  return message.chat.type === 'private'
    ? bot.assistant.spacesTalkedAbout(await bot.viewOf(message), conversationOf(message))
    : bot.spacesOf(message);
}

/** A name may be too long for a button's data, and a place in the list may change. */
export const productToken = (spaces: readonly string[]): number => tokenOf(spaces.toSorted().join());

export function productButtons(
  texts: Texts,
  id: string,
  { spaces, products, chosen }: MemberView,
): Button[][] {
  const row = (label: string, offered: string[]) => [
    button(
      chosen && sameSpaces(chosen, offered) ? `✓ ${label}` : label,
      'product',
      id,
      productToken(offered),
    ),
  ];
  return [
    ...products.slice(0, MAX_PRODUCTS_OFFERED).map((product) => row(product.join(', '), product)),
    row(texts.say('allProducts'), spaces),
  ];
}
