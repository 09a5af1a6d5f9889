import { Composer } from 'telegraf';
import { z } from 'zod';
import { UsageError } from '../../../platform/errors.js';
import { DAY } from '../../../platform/time.js';
import { defineKind, NOTE } from '../../../state/kind.js';
import { button } from '../../button-data.js';
import { markdownOf } from '../../reading/text.js';
import type { TextName } from '../../texts.js';
import { repliedTo, replyPlace, textOf, type Message } from '../../update.js';
import { addFor, sendPanel } from '../audience/index.js';
import { showToast } from '../confirmation.js';
import { onIntent, type BotContext, type ContextFor } from '../context.js';
import type { BotServices } from '../services.js';
import { audienceOfSource, proposedSources } from './adding.js';
import { proposalIn, proposalSchema, titleOf, type Proposal } from './proposal.js';

const PROPOSED = {
  ...NOTE,
  name: 'A source that an admin sent, and whether it was added.',
  scope: 'bot',
  retention: DAY,
} as const;
const OFFERS = defineKind({ ...PROPOSED, key: 'source-offer', schema: proposalSchema });
const DECISIONS = defineKind({ ...PROPOSED, key: 'source-decision', schema: z.string() });

/** The sources that admins add from inside Telegram, and the posts of the channels among them. */
export const addedSources = new Composer<BotContext>(
  onIntent('post', async ({ bot, intent: { message } }) => {
    const markdown = markdownOf(message);
    const date = message.date ?? Date.now() / 1000;
    await bot.assistant.addedSources.addPost({
      channel: message.chat,
      id: message.message_id,
      date,
      markdown,
    });
  }),

  onIntent('question', async ({ bot, intent: { message } }, next) => {
    const mayPropose = message.chat.type === 'private' && bot.chats.fromAdmin(message) && !repliedTo(message);
    const proposal = mayPropose && (await proposalIn(bot, message));
    return proposal ? offer(bot, message, proposal) : next();
  }),
);

async function offer(
  bot: BotServices,
  message: Message,
  proposal: Proposal | 'unknown-channel',
): Promise<void> {
  const { texts, assistant } = bot;
  const say = async (text: string) => void (await bot.sender.send(replyPlace(message), text));
  if (proposal === 'unknown-channel') return say(texts.say('channelUnknown'));
  let question: string;
  if (proposal.kind === 'site') {
    try {
      question = texts.say('siteOffer', { name: assistant.addedSources.siteName(proposal.address) });
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      return say(texts.say('siteRefused', { reason: error.message.replace(/\.$/, '') }));
    }
  } else {
    const isSource = assistant.addedSources.sourceOfChannel(proposal.channel.id) !== undefined;
    const channelOffer = assistant.spaces.names().length > 0 ? 'channelOfferInSpaces' : 'channelOffer';
    question = texts.say(isSource && proposal.post ? 'postOffer' : channelOffer, {
      name: titleOf(proposal.channel),
    });
  }
  const id = bot.idOf(bot.keyOf(message), textOf(message));
  await assistant.notes(OFFERS).set(id, proposal);
  const buttons = [
    button(texts.say('sourceAdd'), 'source-add', id),
    button(texts.say('sourceCancel'), 'source-cancel', id),
  ];
  await bot.sender.send(replyPlace(message), question, { buttons: [buttons] });
}

export async function decideOnSource(
  { bot, intent: { press, message } }: ContextFor<'press'>,
  id: string,
  add: boolean,
): Promise<void> {
  const toast = (name: TextName) => showToast(bot, press, bot.texts.say(name));
  if (!bot.chats.isAdmin(press.from.id)) return toast('adminsOnly');
  const proposal = await bot.assistant.notes(OFFERS).get(id);
  // The same press comes again after a crash, and is then carried out.
  const isFirst = proposal && (await bot.assistant.notes(DECISIONS).claim(id, press.id)).value === press.id;
  if (!isFirst) return toast('buttonExpired');
  const audience = audienceOfSource(bot, proposal);
  const willAsk = !audience && bot.assistant.spaces.names().length > 0;
  await toast(!add ? 'sourceCancelled' : willAsk ? 'audienceChoose' : 'sourceReading');
  await bot.api.call('editMessageReplyMarkup', { chat_id: message.chat.id, message_id: message.message_id });
  if (!add) return;
  const reply = await addFor(bot, proposedSources, { proposal }, { message, by: press.from.id, audience });
  await sendPanel(bot, replyPlace(message), reply);
}
