import type { Content } from '../../knowledge/passage.js';
import { messageOf } from '../../platform/errors.js';
import { readBounded } from '../readers/bounded/index.js';
import { isArchive, NO_TEXT, refusalOf } from '../readers/index.js';
import { exportFormatOf } from '../readers/telegram/recognise.js';
import { readUploadedExport, type UploadedExportOptions } from './telegram-export.js';

export interface Upload {
  documents: { path: string; content: Content }[];
  /** The files of an archive that were not read. */
  skipped: { path: string; reason: string }[];
  /** It replaces the archive of that name, except for the files that are broken this time. */
  archive?: { path: string; kept: string[] };
}

/** The documents in a file that an admin sent, or the reason why there are none. */
export async function readUpload(
  name: string,
  bytes: Uint8Array,
  signal: AbortSignal,
  exports: UploadedExportOptions,
): Promise<Upload | string> {
  if (exportFormatOf(name, bytes) === 'json') {
    const document = await readUploadedExport(name, bytes, exports);
    return typeof document === 'string' ? document : { documents: [document], skipped: [] };
  }
  const options = { neverInProcess: true, signal };
  if (!isArchive(name) || refusalOf(name, bytes.length)) {
    const { reading } = await readBounded(name, bytes, options);
    if (reading.kind === 'skipped') return reading.reason;
    return { documents: [{ path: name, content: reading.content }], skipped: [] };
  }
  const upload = { documents: [], skipped: [], archive: { path: name, kept: [] } } as Required<Upload>;
  try {
    for (const [path, reading] of await (await import('./archive.js')).readArchive(name, bytes, options)) {
      if (reading.kind === 'read') {
        upload.documents.push({ path, content: reading.content });
      } else {
        upload.skipped.push({ path, reason: reading.reason });
        if (!reading.leftOut && reading.reason !== NO_TEXT) upload.archive.kept.push(path);
      }
    }
  } catch (error) {
    signal.throwIfAborted();
    return messageOf(error);
  }
  const [first] = upload.skipped;
  return upload.documents.length > 0 ? upload : first ? `${first.path}: ${first.reason}` : NO_TEXT;
}
