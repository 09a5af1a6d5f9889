import {
  attachmentKindOf,
  checkAttachments,
  type RemoteAttachment,
} from '../../pipeline/question/attachments.js';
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

/**
 * Downloads nothing yet, and throws AttachmentRefused. A file that cannot be had is left out. If they are `needed` and
 * none can be had, the last fetch throws FileUnavailable.
 */
export function attachmentsOf(
  api: TelegramApi,
  files: readonly QuestionFile[],
  needed: boolean,
  signal: AbortSignal,
): RemoteAttachment[] {
  checkAttachments(files);
  let missing = 0;
  return files.map(({ id, kind, mimeType, name, seconds, size }) => ({
    kind,
    mimeType,
    name,
    seconds,
    size,
    async fetch() {
      const bytes = await api.download(id, signal);
      if (!bytes && needed && ++missing === files.length) throw new FileUnavailable();
      return bytes;
    },
  }));
}
