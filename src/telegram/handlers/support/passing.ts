import type { Ticket } from '../../../community/tickets.js';
import { sha256 } from '../../../platform/hash.js';
import { uniqueIdsIn } from '../../reading/files.js';
import { markdownOf } from '../../reading/text.js';
import type { Original, Sent } from '../../sending/sender.js';
import { visibleText, type Span } from '../../sending/spans.js';
import type { Message, Place } from '../../update.js';
import type { BotServices } from '../services.js';
import type { Relayed } from './notes.js';

const CAPTION_LIMIT = 1024;

/** `quiet`: it needs no receipt, being an edit or the rest of an album. */
type Outcome = 'sent' | 'quiet' | 'failed';

/** One message on its way to the other side of a ticket. */
interface Passing {
  message: Message;
  ticket: Ticket;
  /** What stands for its words. */
  spans: Span[];
  to: Place;
  /** What was sent there is noted under this. */
  id: string;
  inTopicOnly?: boolean;
}

/** Sends a message's words with its pictures and files. An edit replaces what was sent. */
export async function pass(bot: BotServices, passing: Passing): Promise<Outcome> {
  const { message, ticket, to, id } = passing;
  const typed = sha256(markdownOf(message), ...uniqueIdsIn(message));
  const noted = await bot.support.relayed.get(id);
  // Telegram also reports edits that change nothing, and an update is handled again after a crash.
  if (noted?.parts[message.message_id]?.typed === typed) return 'quiet';
  const standing = noted && !noted.undone ? noted.parts : {};
  const earlier = standing[message.message_id];

  const files = filesOf(message);
  // Only a text can be edited into another.
  const inPlace = files.length === 0 && !earlier?.hasFiles;
  const sent = await send(bot, passing, files, inPlace ? earlier?.sent : undefined);
  if (!sent) return 'failed';
  if (earlier && !inPlace) await remove(bot, to.chat, earlier.sent);

  const part = { typed, sent: idsOf(sent), hasFiles: files.length > 0 };
  await bot.support.relayed.set(id, {
    ticket: ticket.id,
    chat: sent[0]!.chat.id,
    parts: { ...standing, [message.message_id]: part },
    times: timesOf(passing, noted),
  });
  return Object.keys(standing).length > 0 ? 'quiet' : 'sent';
}

/** Deletes the bot's messages. `unreached`: Telegram could not be asked, so another try may work. */
export async function remove(
  { api, stopped }: BotServices,
  chat: number,
  messages: number[],
): Promise<'gone' | 'refused' | 'unreached'> {
  const results = await Promise.all(
    messages.map((id) => api.insist('deleteMessage', { chat_id: chat, message_id: id }, { signal: stopped })),
  );
  if (results.some(({ kind }) => kind === 'later')) return 'unreached';
  const stays = results.some((one) => one.kind === 'refused' && !/to delete not found/.test(one.description));
  return stays ? 'refused' : 'gone';
}

const idsOf = (messages: Sent[]): number[] => messages.map(({ message_id }) => message_id);

/** A copy of a rich message would hold its words unmasked, so its files go one by one. */
const filesOf = ({ text, embedded = [], chat, message_id }: Message): Original[] =>
  text === undefined ? [{ chat: chat.id, message: message_id }] : embedded;

const takesCaption = ({ caption, photo, document, video, embedded }: Message): boolean =>
  embedded ? embedded.length === 1 : Boolean(caption !== undefined || photo || document || video);

/** Undefined when it did not all arrive. Words whose file did not follow are then taken back. */
async function send(
  bot: BotServices,
  { message, ticket, spans, to, inTopicOnly }: Passing,
  files: Original[],
  replaces: number[] | undefined,
): Promise<Sent[] | undefined> {
  const sent: Sent[] = [];
  const onSent = (one: Sent) => {
    sent.push(one);
    return bot.assistant.tickets.link(ticket.id, bot.keyOf(one));
  };
  const asCaption = files.length > 0 && takesCaption(message) && visibleText(spans).length <= CAPTION_LIMIT;
  if (!asCaption && !(await bot.sender.send(to, spans, { replaces, inTopicOnly, onSent }))) return undefined;
  for (const file of files) {
    const copy = await bot.sender.copy(to, file, asCaption ? spans : [], { inTopicOnly });
    if (!copy) return void (await remove(bot, to.chat, idsOf(sent)));
    await onSent(copy);
  }
  return sent;
}

function timesOf({ message, ticket }: Passing, noted: Relayed | undefined): Relayed['times'] {
  if (!noted) return { sent: Date.now(), answeredBefore: ticket.answeredAt };
  return message.edit_date ? noted.times : { sent: Date.now(), answeredBefore: noted.times?.answeredBefore };
}
