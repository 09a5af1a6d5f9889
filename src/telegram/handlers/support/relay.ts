import { Composer } from 'telegraf';
import type { Ticket } from '../../../community/tickets.js';
import { sha256 } from '../../../platform/hash.js';
import { SECOND, sleep } from '../../../platform/time.js';
import { button } from '../../button-data.js';
import { markdownOf, questionIn } from '../../reading/text.js';
import { markdownSpans } from '../../sending/markdown.js';
import type { Button, Sent } from '../../sending/sender.js';
import { plain, visibleText, type Span } from '../../sending/spans.js';
import type { TextName } from '../../texts.js';
import {
  isPrivate,
  repliedTo,
  replyPlace,
  senderOf,
  textOf,
  type Message,
  type Place,
} from '../../update.js';
import { deliver } from '../answers.js';
import { onIntent, type BotContext } from '../context.js';
import type { Pressed } from '../intent.js';
import type { BotServices } from '../services.js';
import { spacesTalkedAbout } from '../spaces/in-private.js';
import { staysAmongAdmins } from './arrival.js';
import { desksOf, isAtDesk } from './desk.js';
import { audienceOfTicket, keepIdOf } from './keeping.js';
import { askerTexts, nameOf, relayIdOf } from './tickets.js';

const CAPTION_LIMIT = 1024;
/** The messages of an album arrive within this time, and any of them may hold the caption. */
const ALBUM_MS = SECOND;

/** `quiet`: it needs no receipt, being an edit or the rest of an album. */
type Outcome = 'sent' | 'quiet' | 'failed';

interface Destination {
  to: Place;
  /** What was sent there is noted under this. */
  id: string;
  inTopicOnly?: boolean;
}

/** Carries a ticket's messages between the admins and the asker. */
export const relay = new Composer<BotContext>(
  onIntent('relay', async ({ bot, intent: { message, ticket: id } }) => {
    const isSupport = isAtDesk(bot, message, await bot.assistant.tickets.get(id));
    if (isSupport && (await isInternal(bot, message))) return;
    if (isSupport && !bot.chats.fromAdmin(message)) return bot.reply(message, 'adminsOnly');
    const ticket = await bot.assistant.tickets.get(id);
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

async function isInternal(bot: BotServices, message: Message): Promise<boolean> {
  const album = message.media_group_id;
  if (!album || staysAmongAdmins(message)) return staysAmongAdmins(message);
  if (!(await bot.support.relayed.get(relayIdOf(bot, message)))) await sleep(ALBUM_MS, bot.stopped);
  bot.stopped.throwIfAborted();
  return (await bot.support.internalAlbums.get(album)) ?? false;
}

/** Gives the admin's receipt, if one is due. `answer` is Markdown, and is given where the message is a /teach command. */
export async function toAsker(
  bot: BotServices,
  message: Message,
  ticket: Ticket,
  answer = markdownOf(message),
): Promise<{ text: string; buttons: Button[][] } | undefined> {
  const { texts, assistant, support } = bot;
  const { id, question, waitsFor, answeredAt } = ticket;
  const isAnswer = message.text !== undefined && !ticket.bare;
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
  const outcome = await pass(bot, message, ticket, spans, { to: ticket.place, id: relayIdOf(bot, message) });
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
  const spans = headed(heading, text ? [plain(assistant.mask(text))] : []);
  const outcomes = await Promise.all(
    desksOf(bot, ticket).map((to, at) => {
      const id = at === 0 ? relayIdOf(bot, message) : bot.idOf(relayIdOf(bot, message), to.chat);
      return pass(bot, message, ticket, spans, { to, id, inTopicOnly: true });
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

/** Sends a message's words as `spans`, with its picture or file. An edit edits what was sent. */
async function pass(
  bot: BotServices,
  message: Message,
  ticket: Ticket,
  spans: Span[],
  { to, id, inTopicOnly }: Destination,
): Promise<Outcome> {
  const { sender, support, assistant } = bot;
  const typed = sha256(textOf(message));
  const noted = await support.relayed.get(id);
  // Telegram also reports edits that leave the text as it was, and an update is handled again after a crash.
  if (noted?.parts[message.message_id]?.typed === typed) return 'quiet';
  const parts = noted && !noted.undone ? noted.parts : {};
  const earlier = parts[message.message_id]?.sent ?? [];

  const sent: Sent[] = [];
  const onSent = (one: Sent) => (sent.push(one), assistant.tickets.link(ticket.id, bot.keyOf(one)));
  const isFile = message.text === undefined;
  const takesCaption = message.caption !== undefined || message.photo || message.document || message.video;
  const asCaption = isFile && takesCaption && visibleText(spans).length <= CAPTION_LIMIT;
  let arrived =
    asCaption || (await sender.send(to, spans, { replaces: isFile ? [] : earlier, inTopicOnly, onSent }));
  if (arrived && isFile) {
    const original = { chat: message.chat.id, message: message.message_id };
    const copy = await sender.copy(to, original, asCaption ? spans : [], { inTopicOnly });
    if (copy) await onSent(copy).then(() => remove(bot, to.chat, earlier));
    else {
      await remove(
        bot,
        to.chat,
        sent.map((one) => one.message_id),
      );
    }
    arrived = copy !== undefined;
  }
  if (!arrived) return 'failed';
  await support.relayed.set(id, {
    ticket: ticket.id,
    chat: sent[0]!.chat.id,
    parts: { ...parts, [message.message_id]: { typed, sent: sent.map((one) => one.message_id) } },
    times:
      message.edit_date && noted
        ? noted.times
        : { sent: Date.now(), answeredBefore: noted ? noted.times?.answeredBefore : ticket.answeredAt },
  });
  return Object.keys(parts).length > 0 ? 'quiet' : 'sent';
}

/** Tells whether all of them are gone. */
async function remove({ api }: BotServices, chat: number, messages: number[]): Promise<boolean> {
  const results = await Promise.all(
    messages.map((id) => api.call('deleteMessage', { chat_id: chat, message_id: id })),
  );
  return results.every(
    (result) =>
      result.kind === 'ok' || (result.kind === 'refused' && /to delete not found/.test(result.description)),
  );
}

/** Takes an admin's reply out of the asker's chat, and out of the curated answers if it was kept. */
export async function undo(bot: BotServices, { press, message }: Pressed, id: string): Promise<TextName> {
  const { support, assistant } = bot;
  if (!bot.chats.isAdmin(press.from.id)) return 'adminsOnly';
  const relayed = await support.relayed.get(id);
  if (!relayed) return 'buttonExpired';
  const sent = Object.values(relayed.parts).flatMap((part) => part.sent);
  if (relayed.undone) return 'undone';
  if (!(await remove(bot, relayed.chat, sent))) return 'undoFailed';
  await support.relayed.set(id, { ...relayed, undone: true });
  for (const original of Object.keys(relayed.parts)) {
    const keepId = keepIdOf(bot, { ...message, message_id: Number(original) });
    const noted = await support.kept.get(keepId);
    const reply = noted ?? (await support.replies.get(keepId));
    // Another space may have the same answer to the same question.
    const kept = assistant
      .curatedAnswers()
      .filter(({ id, spaces }) => (noted?.id ? id === noted.id : !spaces?.length))
      .find((one) => one.question === reply?.question && one.answer === reply.answer);
    if (kept) await assistant.forget(kept.id);
    await support.replies.set(keepId, { question: '', answer: '' });
  }
  const { times } = relayed;
  await assistant.tickets.update(relayed.ticket, ({ answeredAt = 0 }) => ({
    waitsFor: 'admin',
    // A later answer still stands.
    ...(times && answeredAt <= times.sent && { answeredAt: times.answeredBefore }),
  }));
  await bot.sender.send(replyPlace(message), bot.texts.say('undone'), { replaces: [message.message_id] });
  return 'undone';
}
