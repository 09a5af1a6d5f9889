import { isUtf8 } from 'node:buffer';
import { buffer } from 'node:stream/consumers';
import { fromBufferPromise, getFileNameLowLevel, type Entry } from 'yauzl';
import { messageOf } from '../../../platform/errors.js';
import { decodeText } from '../../../text/decode.js';
import { MAX_ARCHIVE_FILES } from '../../limits.js';

export interface ZipMember {
  /** With forward slashes. It is only a label, and must never be opened as a path. */
  name: string;
  /** The unpacked size that the archive declares. `read` fails if the data is larger. */
  size: number;
  read(): Promise<Buffer>;
  /** Unpacks only as far as it is read. */
  pieces(): AsyncIterable<Buffer>;
}

const FILE_TYPE = 0o170000;
const SYMBOLIC_LINK = 0o120000;
const UNICODE_PATH_FIELD = 0x7075;

/** The regular files of a zip archive, unread. `format` names the kind of file in a complaint. */
export async function listZip(bytes: Uint8Array, format: string): Promise<ZipMember[]> {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const broken = throwBroken(file, format);
  const zip = await fromBufferPromise(file, { decodeStrings: false }).catch(broken);
  if (zip.entryCount > MAX_ARCHIVE_FILES) {
    throw new Error(`too large: it holds more than ${MAX_ARCHIVE_FILES} files`);
  }
  const members: ZipMember[] = [];
  try {
    for await (const entry of zip.eachEntry()) {
      const name = nameOf(entry);
      if (name.endsWith('/') || ((entry.externalFileAttributes >>> 16) & FILE_TYPE) === SYMBOLIC_LINK) {
        continue;
      }
      async function* pieces(): AsyncIterable<Buffer> {
        if (entry.isEncrypted()) throw new Error('it is encrypted; save a copy without the password');
        try {
          yield* await zip.openReadStreamPromise(entry);
        } catch (error) {
          broken(error);
        }
      }
      members.push({ name, size: entry.uncompressedSize, read: () => buffer(pieces()), pieces });
    }
  } catch (error) {
    broken(error);
  }
  return members;
}

/** A handler for yauzl's errors, which throws the reason that the operator is given. */
export function throwBroken(file: Buffer, format: string): (error: unknown) => never {
  return (error) => {
    const cause = file.toString('latin1', 0, 2) === 'PK' ? messageOf(error) : 'it is not a zip archive';
    throw new Error(`broken ${format} file: ${cause.replace(/^End of central.*/s, 'it is cut short')}`);
  };
}

/** Many programs write UTF-8 without saying so, and Windows writes the local code page. */
function nameOf({ fileNameRaw, generalPurposeBitFlag, extraFields }: Entry): string {
  const isKnown = extraFields.some(({ id }) => id === UNICODE_PATH_FIELD);
  const standard = getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, false);
  const name = isKnown
    ? standard
    : isUtf8(fileNameRaw)
      ? fileNameRaw.toString()
      : guess(fileNameRaw, standard);
  return name
    .replaceAll('\\', '/')
    .replace(/\p{Cc}|^(?:\.?\/)+/gu, '')
    .normalize('NFC');
}

/**
 * Decodes a name that is not UTF-8. A lone accent is most likely ZIP's own CP437, and a non-ASCII word a local code
 * page.
 */
function guess(raw: Buffer, standard: string): string {
  try {
    return /[\x80-\xff]{3}/.test(raw.toString('latin1')) ? decodeText(raw) : standard;
  } catch {
    return standard;
  }
}
