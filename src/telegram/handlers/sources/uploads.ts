import { Composer } from 'telegraf';
import { z } from 'zod';
import { ingestWarnings } from '../../../ingest/describe.js';
import { filesIn } from '../../reading/files.js';
import { replyPlace, senderOf, type Message } from '../../update.js';
import { addFor, sendPanel } from '../audience/index.js';
import { heldKind, type Placeable } from '../audience/placeable.js';
import { confirmChange } from '../confirmation.js';
import type { BotContext } from '../context.js';
import type { BotServices } from '../services.js';

const DOWNLOAD_LIMIT_BYTES = 20 * 2 ** 20;

const fileSchema = z.object({
  id: z.string(),
  name: z.string(),
  /** The chats to read from a whole account's export. */
  chats: z.array(z.string()).optional(),
  stored: z.object({ path: z.string(), space: z.string().optional(), report: z.string() }).optional(),
});

export const uploadedFiles: Placeable<z.infer<typeof fileSchema>> = {
  button: 'upload-for',
  kind: heldKind('uploaded-file', fileSchema),
  working: 'sourceReading',
  nameOf: ({ name }) => name,

  async place(bot, file, [space]) {
    const [{ assistant, texts }, { name, stored }] = [bot, file];
    if (stored) {
      await assistant.moveUpload(stored.path, stored.space, space);
      return {
        ...file,
        stored: { ...stored, space, report: await confirmChange(bot, 'uploadAdded', { name }) },
      };
    }
    const report = await bot.waits.inQueue(bot.uploads, 'all', async () => {
      const bytes = await bot.api.download(file.id, bot.stopped);
      return bytes ? assistant.upload(name, bytes, file.chats, space) : texts.say('uploadUnavailable');
    });
    if (typeof report === 'string') return texts.say('uploadSkipped', { name, reason: report });
    const outcome = report.added ? 'uploadAdded' : report.changed ? 'uploadReplaced' : 'uploadUnchanged';
    const lines = [texts.say(outcome, { name }), ...ingestWarnings(report)];
    return { ...file, stored: { path: report.path, space, report: lines.join('\n') } };
  },

  describe({ assistant }, { stored }) {
    const isThere = stored && assistant.findUploads(stored.path).some(({ space }) => space === stored.space);
    return Promise.resolve(
      isThere ? { text: stored.report, spaces: stored.space ? [stored.space] : [], buttons: [] } : undefined,
    );
  },
};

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
  document: NonNullable<Message['document']>,
): Promise<void> {
  // The name only labels the document; nothing is written to a path.
  const name =
    document.file_name
      ?.split(/[/\\]/)
      .at(-1)
      ?.replace(/\p{Cc}/gu, '')
      .normalize('NFC') || 'file';
  if ((document.file_size ?? 0) > DOWNLOAD_LIMIT_BYTES) {
    return bot.reply(message, 'uploadSkipped', { name, reason: bot.texts.say('uploadTooBig') });
  }
  const file = {
    id: document.file_id,
    name,
    chats: message.caption?.split('\n').filter((line) => line.trim()),
  };
  const reply = await addFor(bot, uploadedFiles, file, {
    message,
    by: senderOf(message),
    audience: undefined,
  });
  await sendPanel(bot, replyPlace(message), reply);
}
