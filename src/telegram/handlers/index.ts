import { isOurButton, onPress } from './buttons.js';
import { isOurCommand, onCommand } from './commands.js';
import type { Desk } from './services.js';
import { onTicketReply, ticketFor } from './escalation.js';
import { intentOf, type Intent } from './intent.js';
import { onQuestion } from './questions.js';
import type { Update } from '../update.js';
import { onUpload } from './uploads.js';

/** What the bot should do about an update, if anything. Every kind of update passes the allow list here. */
export function admit(desk: Desk, update: Update): Intent | undefined {
  const intent = intentOf(update, desk.me);
  if (!intent) return undefined;
  const { chat } = intent.message;
  if (!desk.chats.allows(chat.id)) {
    const level = intent.kind === 'command' && intent.name === 'id' ? 'info' : 'debug';
    return void desk.assistant.log[level]('Ignored a chat that ALLOWED_CHAT_IDS does not list.', {
      chat: chat.id,
    });
  }
  // In a group, a command that we do not know is another bot's, unless it names us.
  const foreign =
    intent.kind === 'command' && !isOurCommand(intent.name) && !intent.named && chat.type !== 'private';
  return foreign ? undefined : intent;
}

/** Whether the middleware should take it, or leave it to the bot that it was added to. */
export function isForMiddleware(intent: Intent): boolean {
  if (intent.kind === 'command') return isOurCommand(intent.name) && !['start', 'help'].includes(intent.name);
  return intent.kind === 'press' ? isOurButton(intent) : intent.kind === 'question';
}

export async function handle(desk: Desk, intent: Intent): Promise<void> {
  if (intent.kind === 'press') return onPress(desk, intent);
  if (intent.kind === 'command') return onCommand(desk, intent);
  const { message } = intent;
  if (
    message.document &&
    !message.edit_date &&
    message.chat.type === 'private' &&
    desk.chats.fromAdmin(message)
  ) {
    return onUpload(desk, message, message.document);
  }
  const ticket = intent.kind === 'question' && intent.addressed ? undefined : await ticketFor(desk, message);
  if (ticket) return onTicketReply(desk, message, ticket);
  if (intent.kind === 'question') return onQuestion(desk, intent);
  if (message.chat.type === 'private' && (await desk.admits(message))) await desk.reply(message, 'noText');
}
