import {
  attachmentKindOf,
  checkAttachments,
  type RemoteAttachment,
} from '../../pipeline/question/attachments.js';
import type { TelegramApi } from '../api.js';
import type { Message } from '../update.js';
import type { Embedded, QuestionFile } from '../file-schema.js';

/** Telegram did not hand a file over. */
export class FileUnavailable extends Error {}

/** The pictures, voice notes and text files of a message. */
export const filesIn = (message: Message): QuestionFile[] =>
  heldIn(message).flatMap((file) => {
    const readable = readableAs(file);
    if (!readable) return [];
    const { file_id: id, file_unique_id: unique, file_size: size } = file;
    return { id, unique, size, ...readable, message: message.message_id, embedded: message.embedded && file };
  });

/** They differ after an edit that has replaced a file of any kind. */
export const uniqueIdsIn = (message: Message): string[] =>
  heldIn(message).map(({ file_id, file_unique_id = file_id }) => file_unique_id);

function heldIn({ photo, voice, audio, document, video, embedded }: Message): Embedded[] {
  const own = { photo: photo?.at(-1), voice, audio, document, video };
  return (
    embedded ??
    (Object.keys(own) as (keyof typeof own)[]).flatMap((type) => {
      const file = own[type];
      return typeof file === 'object' ? { ...file, type } : [];
    })
  );
}

function readableAs({ type, mime_type, file_name: name, duration: seconds }: Embedded) {
  if (type === 'photo') return { kind: 'picture', mimeType: 'image/jpeg' } as const;
  if (type === 'voice' || type === 'audio') {
    return { kind: 'voice', mimeType: mime_type ?? 'audio/ogg', seconds } as const;
  }
  const kind = type === 'document' ? attachmentKindOf(name, mime_type) : undefined;
  return kind && { kind, mimeType: mime_type ?? '', name };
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
