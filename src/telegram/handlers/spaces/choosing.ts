import { replyPlace, type Message } from '../../update.js';
import { showToast } from '../confirmation.js';
import { conversationOf, type Pressed } from '../intent.js';
import { respond } from '../questions.js';
import type { BotServices } from '../services.js';
import { productButtons, productToken, WAITING } from './in-private.js';

/** In the buttons that no question waits for. */
const NO_QUESTION = '-';

/** Lets a member change which product they ask about in private. */
export async function offerProducts(bot: BotServices, message: Message): Promise<void> {
  if ((await bot.groupMembers.of(message)).unchecked === 'own') return bot.reply(message, 'groupsUnchecked');
  const [view, texts] = [await bot.viewOf(message), bot.textsOf(message)];
  if (view.products.length < 2) return bot.reply(message, 'oneProduct');
  await bot.sender.send(replyPlace(message), texts.say('whichProduct'), {
    buttons: productButtons(texts, NO_QUESTION, view),
  });
}

/** Remembers the choice, and answers the question that waited for it. */
export async function chooseProduct(
  bot: BotServices,
  { press, message }: Pressed,
  id: string,
  [token]: string[],
): Promise<void> {
  const { assistant } = bot;
  const { chat } = message;
  const waiting = id === NO_QUESTION ? undefined : await assistant.notes(WAITING).get(id);
  const texts = bot.textsFor(waiting?.text ?? '', press.from.language_code);
  if (chat.id !== press.from.id) return showToast(bot, press, texts.say('buttonExpired'));
  const { products, spaces } = await bot.viewOf(message);
  const chosen = [...products, spaces].find((offered) => productToken(offered) === Number(token));
  if (!chosen?.length) {
    const { unchecked } = await bot.groupMembers.of(message);
    return showToast(bot, press, texts.say(unchecked ? 'groupsUnchecked' : 'buttonExpired'));
  }
  await assistant.memberSpaces.choose(chat.id, chosen);
  // The conversation so far would otherwise keep the member with the earlier product.
  if (!waiting) await assistant.resetConversation(conversationOf({ ...message, from: press.from }));
  const confirmation = texts.say('productChosen', { spaces: chosen.join(', ') });
  await showToast(bot, press, confirmation);
  await bot.sender.send({ chat: chat.id }, confirmation, { replaces: [message.message_id] });

  const question = waiting && { message_id: waiting.message, chat, from: press.from, text: waiting.text };
  if (!question || bot.keyOf(question) !== waiting.asked.key) return;
  const intent = { kind: 'question', message: question, text: waiting.text, addressed: false } as const;
  await respond(bot, intent, waiting, waiting.asked);
  await assistant.notes(WAITING).set(id, null);
}
