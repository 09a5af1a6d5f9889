import { Composer } from 'telegraf';
import { z } from 'zod';
import { messageLink } from '../../../ingest/readers/telegram/links.js';
import { DAY, MINUTE } from '../../../platform/time.js';
import { defineKind, NOTE } from '../../../state/kind.js';
import { MASK } from '../../../text/secrets.js';
import { plain } from '../../sending/spans.js';
import { replyPlace, senderOf, textOf, type Message, type Update } from '../../update.js';
import type { BotContext } from '../context.js';
import type { Intent } from '../intent.js';
import type { BotServices } from '../services.js';
import { observeReply } from '../unasked.js';
import { authorOf } from './group-staff.js';

/** With the id of the update, since Telegram also reports edits that leave the text as it was. */
const SECRET_WARNED = defineKind({
  ...NOTE,
  name: 'That a message held a seed phrase or a private key, and its sender was told.',
  key: 'secret-warned',
  schema: z.number(),
  scope: 'bot',
  retention: 2 * DAY,
});

/** A message that was marked on arrival is handled even if it wants nothing else, and is not answered unasked. */
export function withAlarm(update: Update, intent: Intent | undefined): Intent | undefined {
  const message = update.message ?? update.edited_message;
  const isMarked = message && (message.heldSecret ?? message.suspect);
  return isMarked && (!intent || intent.kind === 'unasked') ? { kind: 'alarm', message } : intent;
}

/** Warns first, and then passes the message on, since it may hold a question too. */
export const alarms = new Composer<BotContext>(async ({ bot, intent: { message }, update }, next) => {
  if (message.heldSecret) await onPostedSecret(bot, message, update.update_id);
  if (message.suspect) await onSuspect(bot, message, message.suspect, update.update_id);
  return next();
});

async function onSuspect(
  bot: BotServices,
  message: Message,
  { sign, asker, question, language }: NonNullable<Message['suspect']>,
  update: number,
): Promise<void> {
  // The list of admins that it was judged by may be ten minutes old.
  const isStaff = await bot.waits.during(bot.groupStaff.wrote(message, bot.stopped));
  if (isStaff) return observeReply(bot, message);
  const { chat, message_id } = message;
  if (isStaff === undefined) {
    const why =
      'Gave no warning of a possible false helper, since Telegram did not tell whether they are an admin.';
    return bot.assistant.log.warn(why, { chat: chat.id, user: senderOf(message) });
  }
  const place = { ...replyPlace(message), replyTo: question };
  const { falseHelpers } = bot.assistant;
  await falseHelpers.report({
    sign,
    place,
    title: chat.title ?? String(chat.id),
    link: chat.type === 'supergroup' ? messageLink(chat.id, message_id, chat.username) : undefined,
    sender: authorOf(message),
  });
  if (!(await bot.withinWarningLimit(message))) return;
  if (!(await falseHelpers.isFirstWarning(chat.id, asker, bot.idOf(update)))) return;
  const texts = bot.texts.in(language);
  const what = texts.say(sign === 'imitation' ? 'warnOfName' : 'warnOfInvitation');
  await bot.sender.send(place, `${what} ${texts.say('warnAdvice')}`);
}

async function onPostedSecret(bot: BotServices, message: Message, update: number): Promise<void> {
  const deleted = bot.assistant.settings.deletePostedSecrets && (await deleteMessage(bot, message));
  const { value: warnedBy } = await bot.assistant.notes(SECRET_WARNED).claim(bot.keyOf(message), update);
  if (warnedBy !== update || !(await bot.withinWarningLimit(message))) return;
  const words = textOf(message)
    .replaceAll(MASK, '')
    .replace(/^\/\S+|@\w+/g, '');
  const texts = bot.textsFor(words, message.from?.language_code);
  const text = `${texts.say('secretPosted')}\n\n${texts.say(deleted ? 'secretDeleted' : 'secretStillThere')}`;
  if (!deleted) return void (await bot.sender.send(replyPlace(message), text));
  // With no message left to reply to, only a mention tells them.
  const { id, name } = authorOf(message);
  const mention = { text: name, tags: id > 0 ? [`a href="tg://user?id=${id}"`] : [] };
  // Under a channel's post, a message stays in the comments only as a reply.
  const replyTo = message.is_topic_message ? undefined : message.message_thread_id;
  await bot.sender.send({ ...replyPlace(message), replyTo }, [mention, plain(`\n${text}`)]);
}

/** Whether it is gone. */
async function deleteMessage(bot: BotServices, { chat, message_id }: Message): Promise<boolean> {
  const result = await bot.api.insist(
    'deleteMessage',
    { chat_id: chat.id, message_id },
    { signal: bot.stopped, forMs: MINUTE },
  );
  if (result.kind === 'ok') return true;
  if (result.kind === 'refused' && /to delete not found/.test(result.description)) return true;
  bot.assistant.log.warn(
    'Cannot delete a posted secret. The bot must be an admin of the group, with the right to delete messages.',
    { chat: chat.id, reason: result.kind === 'refused' ? result.description : result.reason },
  );
  return false;
}
