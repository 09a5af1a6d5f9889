import type { Content } from '../../knowledge/passage.js';
import { messageOf } from '../../platform/errors.js';
import { excessOfText, mostUploadedText, sizeOfText } from '../limits.js';
import { readBounded } from '../readers/bounded/index.js';
import { isArchive, NO_TEXT, READER_VERSION, refusalOf } from '../readers/index.js';
import { exportFormatOf } from '../readers/telegram/recognise.js';
import { readUploadedExport, type UploadedExportOptions } from './telegram/export.js';

export interface Upload {
  /** The stamp tells an archive's files from those that an earlier release read. */
  documents: { path: string; content: Content; stamp?: string }[];
  /** The files of an archive that were not read. */
  skipped: { path: string; reason: string }[];
  /** It replaces the archive of that name, except for the files that are broken this time. */
  archive?: { path: string; kept: string[] };
}

export interface RefusedUpload {
  reason: string;
  /** What an earlier upload holds under these paths must go all the same. */
  barred?: string[];
}

/** The documents in a file that an admin sent, or the reason why there are none. */
export async function readUpload(
  name: string,
  bytes: Uint8Array,
  signal: AbortSignal,
  exports: UploadedExportOptions,
): Promise<Upload | RefusedUpload> {
  const mostText = mostUploadedText();
  if (exportFormatOf(bytes) === 'json') {
    const upload = await readUploadedExport(name, bytes, exports);
    if (typeof upload === 'string') return { reason: upload };
    const reason = excessOfText(
      sizeOfText(upload.documents.flatMap(({ content }) => content.chunks)),
      mostText,
    );
    return reason ? { reason } : upload;
  }
  const options = { neverInProcess: true, mostText, signal };
  if (!isArchive(name) || refusalOf(name, bytes.length)) {
    const { reading } = await readBounded(name, bytes, options);
    if (reading.kind === 'skipped') return { reason: reading.reason };
    return { documents: [{ path: name, content: reading.content }], skipped: [] };
  }
  const upload = { documents: [], skipped: [], archive: { path: name, kept: [] } } as Required<Upload>;
  const barred: string[] = [];
  try {
    const { readArchive } = await import('./archive.js');
    for (const [path, reading] of await readArchive(name, bytes, { ...options, exports })) {
      if (reading.kind === 'read') {
        upload.documents.push({ path, content: reading.content, stamp: String(READER_VERSION) });
      } else {
        upload.skipped.push({ path, reason: reading.reason });
        if (reading.barred) barred.push(path);
        if (!reading.leftOut && reading.reason !== NO_TEXT) upload.archive.kept.push(path);
      }
    }
  } catch (error) {
    signal.throwIfAborted();
    return { reason: messageOf(error) };
  }
  if (upload.documents.length > 0) return upload;
  const first = upload.skipped.find(({ path }) => !barred.includes(path)) ?? upload.skipped[0];
  return { reason: first ? `${first.path}: ${first.reason}` : NO_TEXT, barred };
}
