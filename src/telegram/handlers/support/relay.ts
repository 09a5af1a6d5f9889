import { Composer } from 'telegraf';
import type { Ticket } from '../../../community/tickets.js';
import { sha256 } from '../../../platform/hash.js';
import { button } from '../../button-data.js';
import { markdownOf, questionIn } from '../../reading/text.js';
import { markdownSpans } from '../../sending/markdown.js';
import type { Button } from '../../sending/sender.js';
import { plain, type Span } from '../../sending/spans.js';
import { entitiesOf, isPrivate, repliedTo, replyPlace, senderOf, type Message } from '../../update.js';
import { deliver } from '../answers.js';
import { onIntent, type BotContext } from '../context.js';
import type { BotServices } from '../services.js';
import { spacesTalkedAbout } from '../spaces/in-private.js';
import { ticketFor } from './closing.js';
import { desksOf, isAtDesk } from './desk.js';
import { isInternal } from './internal.js';
import { audienceOfTicket, keepIdOf } from './keeping.js';
import { pass } from './passing.js';
import { askerTexts, nameOf, relayIdOf } from './tickets.js';

/** Carries a ticket's messages between the admins and the asker. */
export const relay = new Composer<BotContext>(
  onIntent('relay', async ({ bot, intent: { message, ticket: id } }) => {
    const ticket = await ticketFor(bot, message, id);
    const isSupport = isAtDesk(bot, message, ticket);
    if (isSupport && (await isInternal(bot, message))) return;
    if (isSupport && !bot.chats.fromAdmin(message)) return bot.reply(message, 'adminsOnly');
    if (!ticket) {
      return message.edit_date ? undefined : bot.reply(message, isSupport ? 'notSentClosed' : 'ticketClosed');
    }
    if (!isSupport) return toAdmins(bot, message, ticket);
    const receipt = await toAsker(bot, message, ticket);
    if (!receipt) return;
    await bot.sender.send(replyPlace(message), receipt.text, {
      buttons: receipt.buttons,
      onSent: (sent) => bot.assistant.tickets.link(id, bot.keyOf(sent)),
    });
  }),
);

/** Gives the admin's receipt, if one is due. `answer` is Markdown, and is given where the message is a /teach command. */
export async function toAsker(
  bot: BotServices,
  message: Message,
  ticket: Ticket,
  answer = markdownOf(message),
): Promise<{ text: string; buttons: Button[][] } | undefined> {
  const { texts, assistant, support } = bot;
  const { id, question, waitsFor, answeredAt } = ticket;
  const isAnswer = message.text !== undefined && !message.embedded && !ticket.bare;
  if (!ticket.bare) await support.questions.set(bot.keyOf(message), question);
  const spaces = audienceOfTicket(bot, ticket);
  await support.audiences.set(bot.keyOf(message), { spaces });
  // Both are noted before it is sent, since the asker may reply at once, and an admin may press Keep under an edit.
  const wasUndone = (await support.relayed.get(relayIdOf(bot, message)))?.undone;
  if (isAnswer && !wasUndone) await support.replies.set(keepIdOf(bot, message), { question, answer, spaces });
  if (!message.edit_date) {
    await assistant.tickets.update(id, () => ({ waitsFor: 'asker', answeredAt: Date.now() }));
  }
  const spans = headed(askerTexts(bot, ticket).say('humanAnswer'), markdownSpans(answer));
  const outcome = await pass(bot, { message, ticket, spans, to: ticket.place, id: relayIdOf(bot, message) });
  if (outcome === 'failed') await assistant.tickets.update(id, () => ({ waitsFor, answeredAt }));
  if (outcome === 'quiet') return undefined;

  const mayKeep = isAnswer && answer === markdownOf(message);
  return {
    text: texts.say(outcome === 'sent' ? 'delivered' : 'undelivered'),
    buttons: [
      ...(mayKeep ? [[button(texts.say('keep'), 'keep', keepIdOf(bot, message))]] : []),
      [
        ...(outcome === 'sent' ? [button(texts.say('undo'), 'undo', relayIdOf(bot, message))] : []),
        button(texts.say('closeTicket'), 'close', id),
      ],
    ],
  };
}

async function toAdmins(bot: BotServices, message: Message, ticket: Ticket): Promise<void> {
  const { assistant } = bot;
  // An album counts once against the limits, and an edit not at all.
  const isNew = !(await bot.support.relayed.get(relayIdOf(bot, message)));
  if (isNew && !(await bot.withinLimits(message))) return;
  const { text } = questionIn(message, bot.me);
  const heading = bot.texts.say('askerWrites', { name: nameOf(message.from ?? { id: senderOf(message) }) });
  const spans = headed(heading, text ? membersWords(assistant.mask(text), message) : []);
  const outcomes = await Promise.all(
    desksOf(bot, ticket).map((to, at) => {
      const id = at === 0 ? relayIdOf(bot, message) : bot.idOf(relayIdOf(bot, message), to.chat);
      return pass(bot, { message, ticket, spans, to, id, inTopicOnly: true });
    }),
  );
  if (outcomes.includes('quiet')) return;
  if (!outcomes.includes('sent')) return bot.reply(message, 'escalationFailed');
  await assistant.tickets.update(ticket.id, ({ waitsFor }) => ({
    waitsFor: assistant.forms.smallTalkIn(text) === 'thanks' ? waitsFor : 'admin',
    place: replyPlace(message),
  }));

  if (!isPrivate(message)) {
    const reaction = [{ type: 'emoji', emoji: '👀' } as const];
    return void (await bot.api.call('setMessageReaction', {
      chat_id: message.chat.id,
      message_id: message.message_id,
      reaction,
    }));
  }
  const texts = askerTexts(bot, ticket);
  await bot.sender.send(replyPlace(message), texts.say('passedOn'), {
    buttons: [[button(texts.say('closeTicket'), 'close', ticket.id)]],
    onSent: (sent) => assistant.tickets.link(ticket.id, bot.keyOf(sent)),
  });
  if (message.text && !repliedTo(message)) await answerIfKnown(bot, message, text);
}

/** A message that replies to nothing may be a new question for the bot, which an open ticket must not swallow. */
async function answerIfKnown(bot: BotServices, message: Message, text: string): Promise<void> {
  // Without one of their groups, they might get another product's answer.
  if (message.chat.type === 'private' && (await bot.groupMembers.of(message)).unchecked === 'own') return;
  const spaces = await spacesTalkedAbout(bot, message);
  if (bot.assistant.triage(text, { space: spaces }) === 'chatter') return;
  const [asker, languageCode] = [senderOf(message), message.from?.language_code];
  const explained = await bot.assistant.answer(text, {
    space: spaces,
    asker: false,
    history: [],
    languageCode,
    signal: bot.stopped,
  });
  if (explained.answer.kind === 'not-found' && !explained.noticed) return;
  const id = bot.idOf(bot.keyOf(message), sha256(text));
  await deliver(
    bot,
    { id, text, spaces, place: replyPlace(message), askers: [asker], languageCode },
    explained,
  );
}

const headed = (heading: string, body: Span[]): Span[] => [
  { text: heading, tags: ['b'] },
  ...(body.length > 0 ? [plain('\n'), ...body] : []),
];

/** A member's words are no Markdown, but for the marks that `questionIn` puts around what they struck out. */
const membersWords = (text: string, message: Message): Span[] =>
  entitiesOf(message).some(({ type }) => type === 'strikethrough')
    ? text.split(/~~([^~\n]+)~~/).map((part, at) => ({ text: part, tags: at % 2 ? ['s'] : [] }))
    : [plain(text)];
