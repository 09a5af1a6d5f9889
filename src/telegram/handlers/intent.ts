import type { MessageForms } from '../../pipeline/question/forms.js';
import { buttonOf } from '../button-data.js';
import { filesIn } from '../reading/files.js';
import { mentionsOthers, questionIn } from '../reading/text.js';
import {
  entitiesOf,
  isInChat,
  isOurUsername,
  isPrivate,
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
  /**
   * `addressed`: by /ask or a mention, and not merely by being in a private chat or a reply. `slashed`: it begins like a
   * command, as "/tmp is full" does.
   */
  | { kind: 'question'; message: Message; text: string; addressed: boolean; slashed?: boolean }
  /** A question to a group, which nobody put to the bot. */
  | { kind: 'unasked'; message: Message; text: string }
  /** A reply to the bot that asks nothing, or a message that holds nothing that the bot can read. */
  | { kind: 'remark'; message: Message }
  /** A posted secret or a false helper's reply, which wants nothing else of the bot. */
  | { kind: 'alarm'; message: Message }
  /** A message of either side of a ticket. */
  | { kind: 'relay'; message: Message; ticket: string }
  /** An admin's own answer to a member, or a correction of the bot. */
  | { kind: 'by-hand'; message: Message }
  /** `from` is where the arguments begin in the message's text. */
  | { kind: 'command'; message: Message; name: string; from: number; named: boolean }
  /** A channel's post, new or edited. The bot never writes there. */
  | { kind: 'post'; message: Message }
  /** The bot was added to a group. `message` has only the group, and who added it. */
  | { kind: 'added'; message: Message }
  | { kind: 'press'; press: Press; message: Message };

export type Command = Intent & { kind: 'command' };
export type Pressed = Intent & { kind: 'press' };

/** What is needed to tell what a message wants. */
export interface Listener {
  me: Me;
  forms: MessageForms;
  isCommand: (name: string) => boolean;
}

const EDITS_ANSWERED_SECONDS = 24 * 3600;

/** Undefined for everything that the bot must stay silent on, whatever its settings. */
export function intentOf(update: Update, listener: Listener): Intent | undefined {
  if (update.my_chat_member) return additionIn(update.my_chat_member);
  const press = update.callback_query;
  if (press) return press.message && { kind: 'press', press, message: press.message };
  const post = update.channel_post ?? update.edited_channel_post;
  if (post) return { kind: 'post', message: post };
  const message = update.message ?? update.edited_message;
  if (!message || message.is_automatic_forward || (message.from?.is_bot && !message.sender_chat)) {
    return undefined;
  }
  // In a channel's direct messages, this is the channel's own reply.
  if (message.chat.is_direct_messages && message.sender_chat) return undefined;
  if (!isPrivate(message) && (message.forward_origin || message.chat.type === 'channel')) return undefined;
  const intent = messageIntent(message, listener);
  if (update.message) return intent;
  const recent = (message.edit_date ?? 0) - (message.date ?? 0) < EDITS_ANSWERED_SECONDS;
  return intent?.kind === 'question' && recent ? intent : undefined;
}

function additionIn(change: NonNullable<Update['my_chat_member']>): Intent | undefined {
  const { chat, from, old_chat_member: before, new_chat_member: after } = change;
  return chat.type.endsWith('group') && !isInChat(before) && isInChat(after)
    ? { kind: 'added', message: { message_id: 0, chat, from } }
    : undefined;
}

function messageIntent(message: Message, { me, forms, isCommand }: Listener): Intent | undefined {
  const command = commandIn(message);
  if (command?.bot && !isOurUsername(command.bot, me)) return undefined;
  const { text, mentioned } = questionIn(message, me);
  const rest = textOf(message).slice(command?.from);
  const slashed =
    command &&
    !command.bot &&
    command.name !== 'ask' &&
    !isCommand(command.name) &&
    (forms.asks(rest) || (isPrivate(message) && rest.split(/\s+/).length >= 3));
  if (command && command.name !== 'ask' && !slashed) {
    // A forwarded command is someone else's words.
    return message.forward_origin
      ? undefined
      : { kind: 'command', message, ...command, named: command.bot !== undefined };
  }
  const addressed = mentioned || command?.name === 'ask';
  const question = { kind: 'question', message, text, addressed, slashed } as const;
  if (addressed || message.continues) return question;

  const hasFiles = filesIn(message).length > 0;
  const { video, video_note, sticker, document } = message;
  const remark =
    text || hasFiles || (video ?? video_note ?? sticker ?? document)
      ? ({ kind: 'remark', message } as const)
      : undefined;
  if (isPrivate(message) || message.followsUp) return text || hasFiles ? question : remark;
  const replied = repliedTo(message);
  const asks = forms.asks(text) && !mentionsOthers(message, me);
  if (replied?.from?.id === me.id) return asks || (hasFiles && !text) ? question : remark;
  return asks && !replied ? { kind: 'unasked', message, text } : undefined;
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

/** One person in one chat or topic. */
export const conversationOf = (message: Message): string =>
  `telegram:${message.chat.id}:${replyPlace(message).topic ?? ''}:${senderOf(message)}`;

/** Whether handling it may last as long as a crawl, which can be hours. */
export const mayCrawl = (intent: Intent): boolean =>
  intent.kind === 'press'
    ? ['source-add', 'source-for'].includes(buttonOf(intent.press)?.name ?? '')
    : intent.kind === 'command' && intent.name === 'sync';

/**
 * Updates that share a key are handled in order. A button does not wait for a slow answer, because its query expires,
 * and nothing waits for an unasked question, which sits out its delay, or for a crawl.
 */
export function queueKeyOf(intent: Intent): string {
  const { chat, message_id } = intent.message;
  if (intent.kind === 'unasked') return `unasked:${chat.id}:${message_id}`;
  if (mayCrawl(intent)) return `crawl:${chat.id}:${message_id}`;
  return intent.kind === 'press'
    ? `press:${chat.id}:${intent.press.from.id}`
    : conversationOf(intent.message);
}
