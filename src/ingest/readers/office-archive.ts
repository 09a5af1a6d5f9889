import { buffer } from 'node:stream/consumers';
import { zipSync } from 'fflate';
import { fromBufferPromise, type Entry } from 'yauzl';
import { MAX_UNPACKED_BYTES, megabytes } from '../limits.js';
import { throwBroken } from './archive/zip.js';

const OLE_SIGNATURE = 'd0cf11e0';
const MAX_PARTS = 50_000;

export type Parts = Record<string, Buffer>;

/**
 * The XML parts of an archive. Their declared sizes are checked against the limit first, and yauzl fails on a part that
 * is larger than declared.
 */
export async function unpackParts(bytes: Uint8Array, format: string): Promise<Parts> {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  if (file.toString('hex', 0, 4) === OLE_SIGNATURE) {
    throw new Error(
      file.includes('EncryptedPackage', 0, 'utf16le')
        ? 'it is encrypted; save a copy without the password'
        : `it is in the old Office format; save it as ${format}`,
    );
  }
  const broken = throwBroken(file, format);
  const zip = await fromBufferPromise(file).catch(broken);
  if (zip.entryCount > MAX_PARTS) throw new Error(`too large: it holds more than ${MAX_PARTS} parts`);
  const parts: Entry[] = [];
  try {
    for await (const entry of zip.eachEntry()) if (/\.(?:xml|rels)$/i.test(entry.fileName)) parts.push(entry);
  } catch (error) {
    broken(error);
  }
  const size = parts.reduce((sum, part) => sum + part.uncompressedSize, 0);
  if (size > MAX_UNPACKED_BYTES) {
    throw new Error(
      `too large: ${megabytes(size)} unpacked, and the limit is ${megabytes(MAX_UNPACKED_BYTES)}`,
    );
  }

  const unpacked: Parts = {};
  for (const part of parts) {
    unpacked[part.fileName] = await zip.openReadStreamPromise(part).then(buffer).catch(broken);
  }
  return unpacked;
}

/** The parsers take an archive and unpack it without a limit, so they get one made of checked parts. */
export function repack(parts: Parts): Buffer {
  const copy = zipSync(parts, { level: 0 });
  return Buffer.from(copy.buffer, copy.byteOffset, copy.byteLength);
}
