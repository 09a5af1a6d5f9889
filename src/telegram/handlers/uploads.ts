import { ingestWarnings } from '../../ingest/describe.js';
import { replyPlace, type Message } from '../update.js';
import type { Desk } from './services.js';

const DOWNLOAD_LIMIT_BYTES = 20 * 2 ** 20;

export async function onUpload(
  desk: Desk,
  message: Message,
  file: NonNullable<Message['document']>,
): Promise<void> {
  const { texts } = desk;
  // The name only labels the document; nothing is written to a path.
  const name =
    file.file_name
      ?.split(/[/\\]/)
      .at(-1)
      ?.replace(/\p{Cc}/gu, '')
      .normalize('NFC') || 'file';
  const skip = (reason: string) => desk.reply(message, 'uploadSkipped', { name, reason });
  if ((file.file_size ?? 0) > DOWNLOAD_LIMIT_BYTES) return skip(texts.say('uploadTooBig'));
  const bytes = await desk.api.download(file.file_id);
  if (!bytes) return skip(texts.say('uploadUnavailable'));
  const report = await desk.assistant.upload(name, bytes);
  if (typeof report === 'string') return skip(report);
  const outcome = texts.say(
    report.added ? 'uploadAdded' : report.changed ? 'uploadReplaced' : 'uploadUnchanged',
    { name },
  );
  await desk.sender.send(replyPlace(message), [outcome, ...ingestWarnings(report)].join('\n'));
}
