import { hash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { readFile, realpath } from 'node:fs/promises';
import { basename } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { readBounded } from '../readers/bounded/index.js';
import { NO_TEXT, READER_VERSION, refusalOf, titleFromName } from '../readers/index.js';
import type { Entry, ScanOptions } from './source.js';
import { describeFileError, walk, type Found } from './walk.js';

export interface OverLimit {
  path: string;
  reason: string;
  stamp: string;
}

export interface FolderOptions extends ScanOptions {
  /** Where the folder is published. Gives a link to each document whose front matter has none. */
  baseUrl?: string;
  /** Absolute folders to leave out. */
  exclude?: string[];
  /** Files that passed a limit of memory or time earlier. They are skipped unread while their stamp holds. */
  overLimit?: OverLimit[];
}

/** The coarsest file-system clock (FAT) ticks every two seconds. */
const CLOCK_TICK_MS = 2000;
/** For a small file a trip through the thread pool costs more than the read itself. */
const SMALL_FILE_BYTES = 256 * 1024;
const LONGEST_TURN_MS = 10;

/** Scans a folder or one file. Paths are relative, with forward slashes; one file has its base name. */
export async function* scanFolder(location: string, options: FolderOptions): AsyncIterable<Entry> {
  let turnStarted = performance.now();
  for await (const found of find(location, options.exclude ?? [])) {
    options.signal?.throwIfAborted();
    if (found.kind === 'file') {
      yield await scanFile(found.path, found.location, options);
    } else {
      yield { kind: 'skipped', path: found.path, reason: found.reason };
      for (const path of options.known.keys()) {
        if (path.startsWith(`${found.path}/`)) yield { kind: 'kept', path };
      }
    }
    if (performance.now() - turnStarted > LONGEST_TURN_MS) {
      await setImmediate();
      turnStarted = performance.now();
    }
  }
}

async function* find(location: string, exclude: string[]): AsyncGenerator<Found> {
  try {
    const root = await realpath(location);
    const stats = statSync(root);
    if (stats.isDirectory()) yield* walk(root, exclude);
    else if (!stats.isFile()) throw new Error('not a regular file');
    else yield { kind: 'file', path: basename(location).normalize('NFC'), location: Buffer.from(root) };
  } catch (error) {
    throw new Error(`Cannot read ${location}: ${describeFileError(error)}`, { cause: error });
  }
}

async function scanFile(path: string, location: Buffer, options: FolderOptions): Promise<Entry> {
  const { known, baseUrl, signal } = options;
  let fileStamp: string;
  let stamp: string;
  let bytes: Buffer;
  try {
    const { size, mtimeMs, ctimeMs, ino } = statSync(location);
    const reason = refusalOf(path, size);
    if (reason) return { kind: 'skipped', path, reason };
    stamp = fileStamp = [READER_VERSION, size, mtimeMs, ctimeMs, ino, baseUrl].join(' ');
    if (known.get(path) === stamp) return { kind: 'unchanged', path };
    const failed = options.overLimit?.find((file) => file.path === path && file.stamp === stamp);
    if (failed) return { kind: 'skipped', ...failed };
    // A file written a moment ago can change again with no change in its times, so its bytes count too.
    const settled = Date.now() - ctimeMs > CLOCK_TICK_MS;
    bytes = size <= SMALL_FILE_BYTES ? readFileSync(location) : await readFile(location);
    if (!settled) stamp += ` ${hash('sha256', bytes)}`;
    if (known.get(path) === stamp) return { kind: 'unchanged', path };
  } catch (error) {
    return { kind: 'skipped', path, reason: describeFileError(error) };
  }

  const base = baseUrl && (baseUrl.endsWith('/') ? baseUrl : `${baseUrl}/`);
  const { reading, overLimit } = await readBounded(path, bytes, { baseUrl: base || undefined, signal });
  if (reading.kind === 'skipped') {
    // Emptying a file withdraws what it said, where breaking it does not.
    const emptied = reading.reason === NO_TEXT && known.has(path);
    if (emptied) return { kind: 'read', path, stamp, content: { title: titleFromName(path), chunks: [] } };
    return { kind: 'skipped', path, reason: reading.reason, ...(overLimit && { stamp: fileStamp }) };
  }
  const { content } = reading;
  if (base) content.url ??= base + path.split('/').map(encodeSegment).join('/');
  return { kind: 'read', path, stamp, content };
}

/** Parentheses too, which would end a Markdown link. */
function encodeSegment(name: string): string {
  return encodeURIComponent(name).replaceAll('(', '%28').replaceAll(')', '%29');
}
