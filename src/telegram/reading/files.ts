import { attachmentKindOf, checkAttachments, type Attachment } from '../../pipeline/question/attachments.js';
import type { TelegramApi } from '../api.js';
import type { Message } from '../update.js';
import type { QuestionFile } from './file-schema.js';

/** Telegram did not hand a file over. */
export class FileUnavailable extends Error {}

export const filesIn = (message: Message): QuestionFile[] =>
  readableIn(message).map((file) => ({ ...file, message: message.message_id }));

function readableIn({ photo, voice, audio, document }: Message): QuestionFile[] {
  const largest = photo?.at(-1);
  if (largest) {
    return [{ id: largest.file_id, kind: 'picture', mimeType: 'image/jpeg', size: largest.file_size }];
  }
  const recording = voice ?? audio;
  if (recording) {
    const { file_id: id, file_size: size, duration: seconds, mime_type: mimeType = 'audio/ogg' } = recording;
    return [{ id, kind: 'voice', mimeType, size, seconds }];
  }
  const kind = document && attachmentKindOf(document.file_name, document.mime_type);
  return kind
    ? [
        {
          id: document.file_id,
          kind,
          mimeType: document.mime_type ?? '',
          name: document.file_name,
          size: document.file_size,
        },
      ]
    : [];
}

/** Throws AttachmentRefused before it downloads anything. A file that cannot be had is left out, unless it is `needed`. */
export async function download(
  api: TelegramApi,
  files: readonly QuestionFile[],
  needed: boolean,
): Promise<Attachment[]> {
  checkAttachments(files);
  const attachments = await Promise.all(
    files.map(async ({ id, kind, mimeType, name, seconds }) => {
      const bytes = await api.download(id);
      return bytes ? [{ kind, mimeType, name, seconds, bytes }] : [];
    }),
  );
  if (needed && files.length > 0 && attachments.flat().length === 0) throw new FileUnavailable();
  return attachments.flat();
}
