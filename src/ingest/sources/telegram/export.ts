import { createReadStream, statSync } from 'node:fs';
import type { Content } from '../../../knowledge/passage.js';
import { sha256 } from '../../../platform/hash.js';
import { counted } from '../../../text/plural.js';
import { READER_VERSION, type Reading } from '../../readers/index.js';
import type { ExportOptions, OpenExport } from '../../readers/telegram/export.js';
import { HTML_EXPORT } from '../../readers/telegram/recognise.js';
import type { Entry, ScanOptions } from '../source.js';

const PIECE_BYTES = 64 * 1024;
const STAMP = 'telegram-export';

/** For a stamp. */
export const choicesOf = ({ admins, chats }: ExportOptions): string =>
  sha256(admins.toSorted(), chats?.toSorted());

/** The reading of an export, and the report's line on its damaged messages if it has any. */
export async function readExportAt(
  path: string,
  format: 'json' | 'html',
  open: OpenExport,
  options: ExportOptions,
): Promise<{ reading: Reading; skipped: { path: string; reason: string }[] }> {
  if (format === 'html') return { reading: { kind: 'skipped', reason: HTML_EXPORT }, skipped: [] };
  const { readExport } = await import('../../readers/telegram/export.js');
  const { damaged, ...reading } = await readExport(open, options);
  const reason = 'damaged in the export, and not JSON';
  return { reading, skipped: damaged ? [{ path: `${path} (${counted(damaged, 'message')})`, reason }] : [] };
}

export async function scanExport(
  file: { path: string; location: Buffer; format: 'json' | 'html' },
  { known, signal }: ScanOptions,
  options: ExportOptions,
): Promise<Entry[]> {
  const { path, location, format } = file;
  const { size, mtimeMs, ctimeMs, ino } = statSync(location);
  const stamp = [STAMP, READER_VERSION, size, mtimeMs, ctimeMs, ino, choicesOf(options)].join(' ');
  const before = known.get(path);
  if (before === stamp) return [{ kind: 'unchanged', path }];
  const open = () => createReadStream(location, { highWaterMark: PIECE_BYTES, signal });
  const { reading, skipped } = await readExportAt(path, format, open, options);
  signal?.throwIfAborted();
  if (reading.kind === 'read') {
    const notes = skipped.map((note): Entry => ({ kind: 'skipped', ...note }));
    return [{ kind: 'read', path, stamp, content: reading.content }, ...notes];
  }
  // An earlier release indexed it with members' names, so that version must not stay.
  const barred = Boolean(before) && !before?.startsWith(STAMP);
  return [{ kind: 'skipped', path, reason: reading.reason, ...(barred && { leftOut: true, barred }) }];
}

export interface UploadedExportOptions extends ExportOptions {
  /** The upload that has this path now. */
  stored(path: string): Content | undefined;
}

/** Gives the reason where it cannot be read. */
export async function readUploadedExport(
  name: string,
  bytes: Uint8Array,
  options: UploadedExportOptions,
): Promise<
  { documents: { path: string; content: Content }[]; skipped: { path: string; reason: string }[] } | string
> {
  const whole = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  function* open() {
    for (let at = 0; at < whole.length; at += PIECE_BYTES) yield whole.subarray(at, at + PIECE_BYTES);
  }
  const { reading, skipped } = await readExportAt(name, 'json', open, options);
  if (reading.kind === 'skipped') return reading.reason;
  const { content } = reading;
  // Every export is named result.json, and one chat's must not replace another's.
  const [apart, other] = [`${content.title} - ${name}`, options.stored(name)];
  const isTaken = other?.chunks[0]?.postedAt !== undefined && other.title !== content.title;
  return { documents: [{ path: isTaken || options.stored(apart) ? apart : name, content }], skipped };
}
