import { hash } from 'node:crypto';
import { statSync } from 'node:fs';
import { readFile, realpath } from 'node:fs/promises';
import { basename } from 'node:path';
import { ownTurn } from '../../platform/concurrency/own-turn.js';
import { servedVersion } from '../copies/served-version.js';
import { isPicture, mayNeedOcr, type Ocr } from '../ocr/ocr.js';
import type { FileReading } from '../readers/bounded/child.js';
import { readBounded } from '../readers/bounded/index.js';
import { isArchive, NO_TEXT, READER_VERSION, refusalOf, titleFromName } from '../readers/index.js';
import { addressOf, type LinkStyle, type Publishing } from '../readers/links/address.js';
import { MAX_INCLUDE_DEPTH, type Answers } from '../readers/links/surroundings.js';
import type { ExportOptions } from '../readers/telegram/export.js';
import { exportFormatOf } from '../readers/telegram/recognise.js';
import { generatorOf } from './generator.js';
import { lookupsStamp, Neighbours } from './neighbours.js';
import { EVERYTHING, excluder, isMailOrArchive, NOT_REQUESTED } from './selection.js';
import type { Entry, ScanOptions } from './source.js';
import { ATTACHMENTS_BARRED, attachmentsOnDisk, headOf } from './telegram/attachments.js';
import { choicesOf, scanExport } from './telegram/export.js';
import { describeFileError, walk, type Found } from './walk.js';

export interface OverLimit {
  path: string;
  reason: string;
  stamp: string;
}

export interface FolderOptions extends ScanOptions {
  /** Where the folder is published. Gives a link to each document whose front matter has none. */
  baseUrl?: string | undefined;
  linkStyle?: LinkStyle | undefined;
  /** Absolute folders to leave out. */
  exclude?: string[];
  /** Files that passed a limit of memory or time earlier. They are skipped unread while their stamp holds. */
  overLimit?: OverLimit[];
  /** Given where scans and pictures are to be read. */
  ocr?: Ocr | undefined;
  /** How to read a Telegram export. */
  exports?: ExportOptions;
  /** Told which version the folder's generator serves by default, unless the folder is known to be unchanged. */
  onServedVersion?: (version: string | undefined) => void;
}

/** The coarsest file-system clock (FAT) ticks every two seconds. */
const CLOCK_TICK_MS = 2000;
const NO_ADMINS: ExportOptions = { admins: [] };

/** Scans a folder or one file. Paths are relative, with forward slashes; one file has its base name. */
export async function* scanFolder(location: string, options: FolderOptions): AsyncIterable<Entry> {
  const { exclude, archives } = options.selection ?? EVERYTHING;
  const isExcluded = excluder(exclude);
  const listing: (Found | (typeof ATTACHMENTS_BARRED & { path: string }))[] = [];
  const attachmentsFolder = attachmentsOnDisk();
  for await (const found of find(location, options.exclude ?? [])) {
    if (isExcluded(found.path)) continue;
    const path = found.location && attachmentsFolder(found.path, found.location);
    if (path === undefined) listing.push(found);
    else if (listing.at(-1)?.path !== path) listing.push({ ...ATTACHMENTS_BARRED, path });
  }
  // An archive or mailbox that is itself the source is always read, since the operator named it.
  const takesArchives = archives || statSync(location).isFile();
  const publishing: Publishing = {
    // Credentials in it would show in every citation.
    baseUrl: options.baseUrl?.replace(/(?<=^\w+:\/\/)[^/]*@/, '').replace(/\/?$/, '/'),
    linkStyle: options.linkStyle,
    generator: generatorOf(location),
  };
  const files = new Map(
    listing.flatMap((found) => (found.kind === 'file' ? [[found.path, found.location]] : [])),
  );
  options.onServedVersion?.(await servedVersion(files));
  const folder = {
    ...options,
    publishing,
    neighbours: new Neighbours(files, basename(location), publishing),
  };

  for (const found of listing) {
    options.signal?.throwIfAborted();
    if (found.kind === 'file' && !takesArchives && isMailOrArchive(found.path)) {
      yield { kind: 'skipped', path: found.path, reason: NOT_REQUESTED, leftOut: true };
    } else if (found.kind === 'file' && isArchive(found.path)) {
      yield* scanArchive(found.path, found.location, folder);
    } else if (found.kind === 'file') {
      yield* [await scanFile(found.path, found.location, folder)].flat();
    } else if (found.kind === 'skipped') {
      yield found;
    } else {
      yield { kind: 'skipped', path: found.path, reason: found.reason };
      for (const path of options.known.keys()) {
        if (path.startsWith(`${found.path}/`)) yield { kind: 'kept', path };
      }
    }
    await ownTurn();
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

type Folder = FolderOptions & { publishing: Publishing; neighbours: Neighbours };

/** Scans a ZIP archive, whose files all get the archive's stamp. If it cannot be read, their earlier versions stay. */
async function* scanArchive(path: string, location: Buffer, options: Folder): AsyncGenerator<Entry> {
  const { known, publishing, signal, selection = EVERYTHING, exports = NO_ADMINS } = options;
  const inside = [...known.keys()].filter((name) => name.startsWith(`${path}/`));
  const kept = (under: string) =>
    inside
      .filter((name) => name.startsWith(`${under}/`))
      .map((name): Entry => ({ kind: 'kept', path: name }));
  try {
    const reason = refusalOf(path, statSync(location).size);
    if (reason) throw new Error(reason);
    const bytes = await readFile(location);
    const stamp = JSON.stringify([
      READER_VERSION,
      hash('sha256', bytes),
      publishing,
      selection.exclude,
      choicesOf(exports),
    ]);
    if (inside.length > 0 && inside.every((name) => known.get(name) === stamp)) {
      return yield* inside.map((name): Entry => ({ kind: 'unchanged', path: name }));
    }
    const { readArchive } = await import('./archive.js');
    const readings = await readArchive(path, bytes, {
      signal,
      exports,
      isExcluded: excluder(selection.exclude),
    });
    if (readings.size === 0) yield { kind: 'skipped', path, reason: NO_TEXT };
    const url = addressOf(path, {}, publishing);
    for (const [name, reading] of readings) {
      if (reading.kind === 'read') {
        yield { ...reading, path: name, stamp, content: { ...(url && { url }), ...reading.content } };
      } else {
        yield { ...reading, path: name, ...(reading.reason === NO_TEXT && { leftOut: true }) };
        if (isArchive(name)) yield* kept(name);
      }
    }
  } catch (error) {
    signal?.throwIfAborted();
    yield { kind: 'skipped', path, reason: describeFileError(error) };
    yield* kept(path);
  }
}

async function scanFile(path: string, location: Buffer, options: Folder): Promise<Entry | Entry[]> {
  const { known, publishing, neighbours } = options;
  const ocr = mayNeedOcr(path) ? options.ocr : undefined;
  let fileStamp: string;
  let stamp: string;
  let bytes: Buffer;
  try {
    const { size, mtimeMs, ctimeMs, ino } = statSync(location);
    stamp = fileStamp = [
      ocr ? `${READER_VERSION}+ocr` : READER_VERSION,
      size,
      mtimeMs,
      ctimeMs,
      ino,
      JSON.stringify(publishing),
    ].join(' ');
    if (await neighbours.holds(known.get(path), stamp)) return { kind: 'unchanged', path };
    // An export has no limit of size.
    const format = refusalOf(path, 0) ? undefined : exportFormatOf(headOf(location));
    if (format) return await scanExport({ path, location, format }, options, options.exports ?? NO_ADMINS);
    // A picture has the size limit of a PDF.
    const reason = refusalOf(ocr && isPicture(path) ? `${path}.pdf` : path, size);
    if (reason) return { kind: 'skipped', path, reason };
    const failed = options.overLimit?.find((file) => file.path === path && file.stamp === stamp);
    if (failed) return { kind: 'skipped', ...failed };
    // A file written a moment ago can change again with no change in its times, so its bytes count too.
    const settled = Date.now() - ctimeMs > CLOCK_TICK_MS;
    bytes = await readFile(location);
    if (!settled) stamp += ` ${hash('sha256', bytes)}`;
    if (await neighbours.holds(known.get(path), stamp)) return { kind: 'unchanged', path };
  } catch (error) {
    return { kind: 'skipped', path, reason: describeFileError(error) };
  }

  const { reading: plain, overLimit, answers } = await readWithAnswers(path, bytes, options);
  const reading = (await ocr?.complete(path, bytes, plain, { ...publishing, path })) ?? plain;
  stamp += lookupsStamp(reading.lookups ?? [], answers);
  if (reading.kind === 'read') {
    const { content, noindex, hadComments, hreflang } = reading;
    return {
      kind: 'read',
      path,
      stamp,
      content,
      ...(noindex && { noindex }),
      ...(hreflang && { hreflang }),
      ...(hadComments && { hadComments }),
    };
  }
  const { reason, leftOut } = reading;
  // An emptied file is stored with no passages, which removes its old text. A broken file keeps its old text.
  if (reason === NO_TEXT && known.has(path)) {
    return { kind: 'read', path, stamp, content: { title: titleFromName(path), chunks: [] } };
  }
  // A failure at a limit is remembered only if no other file was involved, since a change to an included file may fix
  // it.
  const failsAlone = overLimit && Object.keys(answers).length === 0;
  return {
    kind: 'skipped',
    path,
    reason,
    ...(leftOut && { leftOut }),
    ...(failsAlone && { stamp: fileStamp }),
  };
}

/** Reads a file again for as long as it learns something new about the files that it includes or links to. */
async function readWithAnswers(
  path: string,
  bytes: Buffer,
  { publishing, neighbours, signal }: Folder,
): Promise<FileReading & { answers: Answers }> {
  const answers: Answers = {};
  for (let round = 0; ; round++) {
    const result = await readBounded(path, bytes, { ...publishing, path, answers, signal });
    const newAnswers = await neighbours.answer(
      result.reading.lookups?.filter((lookup) => !answers[lookup]) ?? [],
    );
    if (Object.keys(newAnswers).length === 0 || round > MAX_INCLUDE_DEPTH + 1) return { ...result, answers };
    Object.assign(answers, newAnswers);
  }
}
