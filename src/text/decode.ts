import { isUtf8 } from 'node:buffer';
import { composed } from './composed.js';
import { decodeLegacy } from './decode-legacy.js';

const BYTE_ORDER_MARKS = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
] as const;

/* eslint-disable no-control-regex -- control characters are what tells binary data from text */
const CONTROLS = /[\0-\x08\x0e-\x19\x1c-\x1f]/g;
const TRAILING_PADDING = /(?<![\0\x1a])[\0\x1a]+$/;
const ISO_2022_JP = /\x1b\$[@B]/;
/* eslint-enable no-control-regex */

const ALPHABETIC = /[\t\n\r -~\u00a0-\u0eff\u1e00-\u1eff\u2010-\u2027]/g;
const UNLIKELY = /[^\ufe00-\uffef\t\n\r -~\u00a0-\u30ff\u4e00-\u9fff\uac00-\ud7a3\u{1f000}-\u{1faff}]/gu;
const UTF8_RUN_OR_STRAY =
  /(?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}){1,1000}|([\x80-\xff])/g;
const SAMPLE_BYTES = 16_384;

/**
 * The text of a file, however it was saved, in NFC with LF line ends. `declared` is the charset that a
 * header or a meta tag names; a byte-order mark or valid UTF-8 outranks it. Throws for binary data.
 */
export function decodeText(bytes: Uint8Array, declared?: string): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  let text = decode(buffer, declared);
  if (text.endsWith('\0') || text.endsWith('\x1a')) text = text.replace(TRAILING_PADDING, '');
  if (text.search(CONTROLS) >= 0) {
    if (share(text.slice(0, SAMPLE_BYTES), CONTROLS) > 0.02) {
      throw new Error('it holds binary data, not text');
    }
    text = text.replace(CONTROLS, '');
  }
  // Files that were joined end to end carry a byte-order mark in the middle too.
  return composed(text.replaceAll('\ufeff', '').replace(/\r\r\n|\r\n?/g, '\n'));
}

function decode(buffer: Buffer, declared: string | undefined): string {
  const start = buffer.toString('hex', 0, 4);
  const wide = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark))?.[1] ?? unmarkedUtf16(buffer);
  if (wide) return decodeLegacy(buffer, wide);

  const text = buffer.toString('utf8');
  if (isUtf8(buffer)) return ISO_2022_JP.test(text) ? new TextDecoder('iso-2022-jp').decode(buffer) : text;
  return start.startsWith('efbbbf') || isDamagedUtf8(text)
    ? mendUtf8(buffer)
    : decodeLegacy(buffer, declared);
}

/** Read byte by byte, UTF-16 is full of control characters: the high bytes of the alphabets. */
function unmarkedUtf16(buffer: Buffer): string | undefined {
  const sample = buffer.subarray(0, Math.min(buffer.length, SAMPLE_BYTES) & ~1);
  const narrow = sample.toString('latin1');
  if (narrow.search(CONTROLS) < 0) return undefined;
  const unpadded = narrow.replace(TRAILING_PADDING, '');
  if (isUtf8(buffer) && share(unpadded, CONTROLS) <= 0.02 && unpadded.length > 1) return undefined;

  return [
    { encoding: 'utf-16le', text: sample.toString('utf16le') },
    { encoding: 'utf-16be', text: Buffer.from(sample).swap16().toString('utf16le') },
  ]
    .filter(({ text }) => share(text, UNLIKELY) < 0.03)
    .sort((a, b) => familiarity(b.text) - familiarity(a.text))[0]?.encoding;
}

/** In the wrong byte order Latin letters turn into ideographs, so those count for less. */
function familiarity(text: string): number {
  return share(text, ALPHABETIC) + 0.6 * share(text, /[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]/g);
}

/** A cut or a pasted byte spoils a character or two, where another encoding spoils most. */
function isDamagedUtf8(text: string): boolean {
  return share(text, /[\u0080-\ufffc]/g) >= 3 * share(text, /\ufffd/g);
}

/** Stray bytes are read as Windows-1252, which is where they mostly come from. */
function mendUtf8(buffer: Buffer): string {
  return buffer.toString('latin1').replace(UTF8_RUN_OR_STRAY, (run: string, stray?: string) => {
    const bytes = Buffer.from(run, 'latin1');
    return stray ? decodeLegacy(bytes, 'windows-1252') : bytes.toString('utf8');
  });
}

function share(text: string, pattern: RegExp): number {
  return text ? 1 - text.replace(pattern, '').length / text.length : 0;
}
