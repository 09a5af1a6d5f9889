import { closeSync, createReadStream, openSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Content } from '../../knowledge/passage.js';
import { sha256 } from '../../platform/hash.js';
import { READER_VERSION, type Reading } from '../readers/index.js';
import type { ExportOptions } from '../readers/telegram/export.js';
import { exportFormatOf, HEAD_BYTES, HTML_EXPORT, mayBeExport } from '../readers/telegram/recognise.js';
import type { Entry, ScanOptions } from './source.js';

const PIECE_BYTES = 64 * 1024;
const STAMP = 'telegram-export';
/** Where Telegram Desktop puts what was sent in the chats, and the other pages of an HTML export. */
const ATTACHMENTS =
  /(?<=^|\/)(?:files|photos|video_files|voice_messages|round_video_messages|stickers|contacts|chats|lists|profile_pictures)(?=\/)/g;

/** Undefined also for a file that cannot be opened, which the ordinary reading then reports. */
export function exportFormatAt(name: string, location: string | Buffer): 'json' | 'html' | undefined {
  if (!mayBeExport(name)) return undefined;
  try {
    if (!statSync(location).isFile()) return undefined;
    const [file, head] = [openSync(location, 'r'), Buffer.alloc(HEAD_BYTES)];
    try {
      return exportFormatOf(name, head.subarray(0, readSync(file, head)));
    } finally {
      closeSync(file);
    }
  } catch {
    return undefined;
  }
}

/** The folder of an export's attachments that this path lies in, if it does. Members sent those, so none is read. */
export function attachmentsFolder(root: string, path: string): string | undefined {
  const found = [...path.matchAll(ATTACHMENTS)].find(({ index }) =>
    ['result.json', 'messages.html', 'export_results.html'].some((name) =>
      exportFormatAt(name, join(root, path.slice(0, index), name)),
    ),
  );
  return found && path.slice(0, found.index + found[0].length);
}

export async function scanExport(
  file: { path: string; location: Buffer; format: 'json' | 'html' },
  { known, signal }: ScanOptions,
  options: ExportOptions,
): Promise<Entry> {
  const { path, location, format } = file;
  const { size, mtimeMs, ctimeMs, ino } = statSync(location);
  const chosen = sha256(options.admins.toSorted(), options.chats?.toSorted());
  const stamp = [STAMP, READER_VERSION, size, mtimeMs, ctimeMs, ino, chosen].join(' ');
  const before = known.get(path);
  if (before === stamp) return { kind: 'unchanged', path };
  const open = () => createReadStream(location, { highWaterMark: PIECE_BYTES, signal });
  const reading: Reading =
    format === 'html'
      ? { kind: 'skipped', reason: HTML_EXPORT }
      : await (await import('../readers/telegram/export.js')).readExport(open, options);
  signal?.throwIfAborted();
  if (reading.kind === 'read') return { kind: 'read', path, stamp, content: reading.content };
  // An earlier release indexed it with members' names, so that version must not stay.
  const leftOut = Boolean(before) && !before?.startsWith(STAMP);
  return { kind: 'skipped', path, reason: reading.reason, ...(leftOut && { leftOut }) };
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
): Promise<{ path: string; content: Content } | string> {
  const whole = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  function* open() {
    for (let at = 0; at < whole.length; at += PIECE_BYTES) yield whole.subarray(at, at + PIECE_BYTES);
  }
  const reading = await (await import('../readers/telegram/export.js')).readExport(open, options);
  if (reading.kind === 'skipped') return reading.reason;
  const { content } = reading;
  // Every export is named result.json, and one chat's must not replace another's.
  const [apart, other] = [`${content.title} - ${name}`, options.stored(name)];
  const isTaken = other?.chunks[0]?.postedAt !== undefined && other.title !== content.title;
  return { path: isTaken || options.stored(apart) ? apart : name, content };
}
