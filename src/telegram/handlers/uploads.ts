import { Composer } from 'telegraf';
import { ingestWarnings } from '../../ingest/describe.js';
import { filesIn } from '../reading/files.js';
import { replyPlace, type Message } from '../update.js';
import type { BotContext } from './context.js';
import type { BotServices } from './services.js';

const DOWNLOAD_LIMIT_BYTES = 20 * 2 ** 20;

/** A file that an admin sends in private goes into the documents, unless it is a picture or a recording. */
export const uploads = new Composer<BotContext>(({ bot, intent: { message } }, next) =>
  message.document &&
  filesIn(message).every(({ kind }) => kind === 'text') &&
  !message.edit_date &&
  message.chat.type === 'private' &&
  bot.chats.fromAdmin(message)
    ? upload(bot, message, message.document)
    : next(),
);

async function upload(
  bot: BotServices,
  message: Message,
  file: NonNullable<Message['document']>,
): Promise<void> {
  const { texts } = bot;
  // The name only labels the document; nothing is written to a path.
  const name =
    file.file_name
      ?.split(/[/\\]/)
      .at(-1)
      ?.replace(/\p{Cc}/gu, '')
      .normalize('NFC') || 'file';
  const skip = (reason: string) => bot.reply(message, 'uploadSkipped', { name, reason });
  if ((file.file_size ?? 0) > DOWNLOAD_LIMIT_BYTES) return skip(texts.say('uploadTooBig'));
  const bytes = await bot.api.download(file.file_id);
  if (!bytes) return skip(texts.say('uploadUnavailable'));
  const chats = message.caption?.split('\n').filter((line) => line.trim());
  const report = await bot.assistant.upload(name, bytes, chats);
  if (typeof report === 'string') return skip(report);
  const outcome = texts.say(
    report.added ? 'uploadAdded' : report.changed ? 'uploadReplaced' : 'uploadUnchanged',
    { name },
  );
  await bot.sender.send(replyPlace(message), [outcome, ...ingestWarnings(report)].join('\n'));
}
