import { closeSync, openSync, readdirSync, readSync, statSync } from 'node:fs';
import { posix, sep } from 'node:path';
import { isLfsPointer } from '../../readers/lfs.js';
import { exportFormatOf, HEAD_BYTES } from '../../readers/telegram/recognise.js';

/** Where Telegram Desktop puts what was sent in the chats, and the other pages of an HTML export. */
const ATTACHMENTS =
  /(?<=^|\/)(?:files|photos|video_files|voice_messages|round_video_messages|stickers|contacts|chats|lists|profile_pictures|stories)(?:(?=\/)|\.zip(?=\/|$))/g;
/** What Telegram Desktop calls the folder of an export, and of one chat in it. */
const EXPORT_FOLDER =
  /(?:^|\/)(?:(?:Chat|Data)Export_\d[\d_-]{7,9}(?: \(\d+\))?(?:\.zip)?|chats\/chat_\d+)\/$/;

export const ATTACHMENTS_BARRED = {
  kind: 'skipped',
  reason: "a Telegram export's attachments, which anyone may have sent",
  leftOut: true,
  barred: true,
} as const;

/** Empty at the top, and otherwise with a closing slash. */
export const folderOf = (path: string): string => path.slice(0, path.lastIndexOf('/') + 1);

/**
 * The folder of an export's attachments that this path lies in, if it does. Members sent those, so none is read.
 * `holdsExport` is asked about folders as `folderOf` spells them.
 */
export function attachmentsFolder(
  path: string,
  holdsExport: (folder: string) => boolean,
): string | undefined {
  const found = [...path.matchAll(ATTACHMENTS)].find(({ index }) => {
    const folder = path.slice(0, index);
    return EXPORT_FOLDER.test(folder) || holdsExport(folder);
  });
  return found && path.slice(0, found.index + found[0].length);
}

/** Whether a file makes its folder an export's. Only where its beginning tells nothing does its name count. */
export function marksExport(path: string, head: Uint8Array): boolean {
  if (head.length === 0 || isLfsPointer(head)) return posix.basename(path) === 'result.json';
  // A note typed above the JSON spoils the export, and makes its attachments no safer.
  const start = /\.json$/i.test(path) ? Math.max(head.indexOf('{'.charCodeAt(0)), 0) : 0;
  return (exportFormatOf(head) ?? exportFormatOf(head.subarray(start))) !== undefined;
}

/** Empty also for what cannot be opened, which the ordinary reading then reports. */
export function headOf(location: Buffer): Buffer {
  try {
    if (!statSync(location).isFile()) return Buffer.alloc(0);
    const [file, head] = [openSync(location, 'r'), Buffer.alloc(HEAD_BYTES)];
    try {
      return head.subarray(0, readSync(file, head));
    } finally {
      closeSync(file);
    }
  } catch {
    return Buffer.alloc(0);
  }
}

/**
 * As `attachmentsFolder`, for the files that one scan finds on disk. An export that is itself hidden, ignored or
 * excluded counts too.
 */
export function attachmentsOnDisk(): (path: string, location: Buffer) => string | undefined {
  const judged = new Map<string, boolean>();
  return (path, location) =>
    attachmentsFolder(path, (folder) => {
      if (!judged.has(folder)) {
        // A name on disk need not be spelled as its path is, so the folder is found by going up from the file.
        const depth = path.slice(folder.length).split('/').length;
        const steps = location.toString('latin1').split(sep).slice(0, -depth);
        const onDisk = Buffer.from(steps.join(sep) + sep, 'latin1');
        const names = readdirSync(onDisk, { encoding: 'buffer' });
        judged.set(
          folder,
          names.some((name) => marksExport(name.toString(), headOf(Buffer.concat([onDisk, name])))),
        );
      }
      return judged.get(folder)!;
    });
}
