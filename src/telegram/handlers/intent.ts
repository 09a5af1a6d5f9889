import {
  entitiesOf,
  repliedTo,
  replyPlace,
  senderOf,
  textOf,
  type Me,
  type Message,
  type Press,
  type Update,
} from '../update.js';

/** What an update wants of the bot. */
export type Intent =
  /** `addressed`: by /ask or a mention, and not merely by being in a private chat or a reply. */
  | { kind: 'question'; message: Message; text: string; addressed: boolean }
  /** `from` is where the arguments begin in the message's text. */
  | { kind: 'command'; message: Message; name: string; from: number; named: boolean }
  | { kind: 'media'; message: Message }
  | { kind: 'press'; press: Press; message: Message };

const EDITS_ANSWERED_SECONDS = 24 * 3600;

/** Undefined for everything that the bot must stay silent on. */
export function intentOf(update: Update, me: Me): Intent | undefined {
  const press = update.callback_query;
  if (press) return press.message && { kind: 'press', press, message: press.message };
  const message = update.message ?? update.edited_message;
  if (!message || message.is_automatic_forward || (message.from?.is_bot && !message.sender_chat)) {
    return undefined;
  }
  const isPrivate = message.chat.type === 'private';
  if (!isPrivate && (message.forward_origin || message.chat.type === 'channel')) return undefined;
  const intent = messageIntent(message, me, isPrivate);
  if (update.message) return intent;
  const recent = (message.edit_date ?? 0) - (message.date ?? 0) < EDITS_ANSWERED_SECONDS;
  return intent?.kind === 'question' && recent ? intent : undefined;
}

function messageIntent(message: Message, me: Me, isPrivate: boolean): Intent | undefined {
  const command = commandIn(message);
  if (command?.bot && command.bot !== me.username.toLowerCase()) return undefined;
  if (command && command.name !== 'ask') {
    // A forwarded command is someone else's words.
    return message.forward_origin
      ? undefined
      : { kind: 'command', message, ...command, named: command.bot !== undefined };
  }
  const { text, mentioned } = questionIn(message, me);
  const addressed = mentioned || command !== undefined;
  const forUs = isPrivate || repliedTo(message)?.from?.id === me.id;
  if (addressed || (text && forUs)) return { kind: 'question', message, text, addressed };
  const { voice, photo, video, video_note, audio, sticker, document } = message;
  return forUs && (voice ?? photo ?? video ?? video_note ?? audio ?? sticker ?? document)
    ? { kind: 'media', message }
    : undefined;
}

function commandIn(message: Message): { name: string; bot: string | undefined; from: number } | undefined {
  const [whole, name, bot] = /^\/(\w+)(?:@(\w+))?(?:\s+|$)/.exec(textOf(message)) ?? [];
  const isCode = entitiesOf(message).some(
    ({ offset, type }) => offset === 0 && (type === 'code' || type === 'pre'),
  );
  return whole && name && !isCode
    ? { name: name.toLowerCase(), bot: bot?.toLowerCase(), from: whole.length }
    : undefined;
}

/** A message's text without /ask and the bot's name. Telegram takes the backticks off code, and they are put back. */
export function questionIn(message: Message, me: Me): { text: string; mentioned: boolean } {
  const typed = textOf(message);
  let [text, done, mentioned] = ['', 0, false];
  for (const { type, offset, length, user } of entitiesOf(message).toSorted((a, b) => a.offset - b.offset)) {
    if (offset < done) continue;
    const [before, inside] = [typed.slice(done, offset), typed.slice(offset, offset + length)];
    if (
      type === 'mention' ? inside.slice(1).toLowerCase() === me.username.toLowerCase() : user?.id === me.id
    ) {
      text += before.replace(/ +$/, '');
      mentioned = true;
    } else if (type === 'code' && !/[`\n]/.test(inside)) text += `${before}\`${inside}\``;
    else if (type === 'code' || type === 'pre') text += `${before}\`\`\`\n${inside}\n\`\`\``;
    else continue;
    done = offset + length;
  }
  text += typed.slice(done);
  return { text: text.replace(/^(\/ask(@\w+)?\b)?[\s,:]*/i, '').trim(), mentioned };
}

/** One person in one chat or topic. */
export const conversationOf = (message: Message): string =>
  `telegram:${message.chat.id}:${replyPlace(message).topic ?? ''}:${senderOf(message)}`;

/** Updates that share a key are handled in order. A button does not wait for a slow answer: its query expires. */
export const queueKeyOf = (intent: Intent): string =>
  intent.kind === 'press'
    ? `press:${intent.message.chat.id}:${intent.press.from.id}`
    : conversationOf(intent.message);
