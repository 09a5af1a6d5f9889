import { messageOf } from '../../platform/errors.js';
import {
  excessOfText,
  largestUnpackedFile,
  MAX_ARCHIVE_BYTES,
  MAX_ARCHIVE_DEPTH,
  MAX_ARCHIVE_FILES,
  megabytes,
  sizeOfText,
  tooLargeForHost,
} from '../limits.js';
import { isNotionPart, withoutNotionIds } from '../readers/archive/notion.js';
import { listZip, type ZipMember } from '../readers/archive/zip.js';
import { readBounded, type BoundedOptions } from '../readers/bounded/index.js';
import { isArchive, refusalOf, type Reading } from '../readers/index.js';
import type { ExportOptions } from '../readers/telegram/export.js';
import { exportFormatOf, HEAD_BYTES } from '../readers/telegram/recognise.js';
import { ATTACHMENTS_BARRED, attachmentsFolder, folderOf, marksExport } from './telegram/attachments.js';
import { readExportAt } from './telegram/export.js';
import { LEFT_OUT } from './walk.js';

export interface ArchiveOptions extends Pick<BoundedOptions, 'signal' | 'neverInProcess' | 'mostText'> {
  isExcluded?: (path: string) => boolean;
  exports?: ExportOptions;
}

interface Member extends ZipMember {
  path: string;
  refusal: string | undefined;
  /** Its format, if it is a Telegram export. */
  exported: 'json' | 'html' | undefined;
}

/** Ends the reading of the outermost archive too. */
class TooLarge extends Error {}

/** An archive is given up once this many of its files have each used all the time or memory that one may. */
const MAX_OVER_LIMIT = 3;

/**
 * Reads each file of a ZIP archive as it would be read in a folder, by the path `archive.zip/file`. Nothing is written
 * to disk. Throws where the archive is broken, or passes a limit together with the archives inside it.
 */
export async function readArchive(
  path: string,
  bytes: Uint8Array,
  { isExcluded, exports = { admins: [] }, ...options }: ArchiveOptions = {},
): Promise<Map<string, Reading>> {
  const readings = new Map<string, Reading>();
  const used = { files: 0, bytes: 0, text: 0, overLimit: 0 };
  const largest = largestUnpackedFile();
  const skip = (name: string, reason: string) => void readings.set(name, { kind: 'skipped', reason });

  async function readFile(name: string, member: Member): Promise<void> {
    const { reading, overLimit } = member.exported
      ? { reading: await readExported(name, member, member.exported), overLimit: false }
      : await readBounded(name, await member.read(), options);
    readings.set(name, reading);
    if (reading.kind === 'read') used.text += sizeOfText(reading.content.chunks);
    const excess = excessOfText(used.text, options.mostText);
    if (excess) throw new TooLarge(excess);
    if (overLimit && ++used.overLimit === MAX_OVER_LIMIT) {
      throw new TooLarge(`too large: ${MAX_OVER_LIMIT} of its files pass a limit of memory or time`);
    }
  }

  async function readExported(name: string, member: ZipMember, format: 'json' | 'html'): Promise<Reading> {
    const { reading, skipped } = await readExportAt(name, format, () => member.pieces(), exports);
    for (const note of skipped) skip(note.path, note.reason);
    // Under another extension, an earlier release indexed it with members' names.
    const barred = reading.kind === 'skipped' && !/\.json$/i.test(name);
    return barred ? { ...reading, leftOut: true, barred } : reading;
  }

  /** Leaves out what is hidden or excluded, and the attachments of a Telegram export. */
  async function choose(folder: string, listed: ZipMember[]): Promise<Member[]> {
    const [members, withExport] = [[] as Member[], new Set<string>()];
    for (const member of withoutNotionIds(listed)) {
      options.signal?.throwIfAborted();
      const { name, size } = member;
      const [path, head] = [`${folder}/${name}`, await headOf(member)];
      if (marksExport(name, head)) withExport.add(folderOf(path));
      if (!name || name.split('/').some((step) => LEFT_OUT.test(step)) || isExcluded?.(path)) continue;
      const exported = exportFormatOf(head);
      // An export is read in pieces.
      const held = exported ? 0 : size;
      const refusal = refusalOf(name, held) ?? (held > largest ? tooLargeForHost(largest) : undefined);
      members.push({ ...member, path, exported, refusal });
    }
    return members.filter(({ path }) => {
      const barred = attachmentsFolder(path, (one) => withExport.has(one));
      if (barred) readings.set(barred, ATTACHMENTS_BARRED);
      return !barred;
    });
  }

  async function readFolder(folder: string, archive: Uint8Array, depth: number): Promise<void> {
    const listed = await listZip(archive, 'ZIP');
    used.files += listed.length;
    if (used.files > MAX_ARCHIVE_FILES) {
      throw new TooLarge(`too large: it holds more than ${MAX_ARCHIVE_FILES} files`);
    }
    const members = await choose(folder, listed);
    used.bytes += members.reduce((sum, { size, refusal }) => sum + (refusal ? 0 : size), 0);
    if (used.bytes > MAX_ARCHIVE_BYTES) {
      throw new TooLarge(
        `too large: ${megabytes(used.bytes)} unpacked, and the limit is ${megabytes(MAX_ARCHIVE_BYTES)}`,
      );
    }
    for (const member of members) {
      options.signal?.throwIfAborted();
      const isPart = isNotionPart(member.name);
      try {
        if (member.refusal) skip(member.path, member.refusal);
        else if (!isArchive(member.name)) await readFile(member.path, member);
        else if (depth === MAX_ARCHIVE_DEPTH) skip(member.path, 'it is nested too deeply in other archives');
        else await readFolder(isPart ? folder : member.path, await member.read(), depth + 1);
      } catch (error) {
        // A broken part of a Notion export fails the whole archive. Its pages cannot be identified by a path, so
        // skipping it would delete them.
        if (error instanceof TooLarge || isPart || options.signal?.aborted) throw error;
        skip(member.path, messageOf(error));
      }
    }
  }

  await readFolder(path, bytes, 1);
  return readings;
}

/** Empty for a file that cannot be unpacked, which the ordinary reading then reports. */
async function headOf(member: ZipMember): Promise<Buffer> {
  let head = Buffer.alloc(0);
  try {
    for await (const piece of member.pieces()) {
      head = Buffer.concat([head, piece.subarray(0, HEAD_BYTES - head.length)]);
      if (head.length === HEAD_BYTES) break;
    }
    return head;
  } catch {
    return Buffer.alloc(0);
  }
}
