import { readingLimits, type ReadingLimits } from '../../limits.js';
import { readDocument, refusalOf, type ReadOptions } from '../index.js';
import type { FileReading } from './child.js';
import { ReaderProcess } from './reader-process.js';

export interface BoundedOptions extends ReadOptions {
  /** For a crawled HTML page, whose links are wanted too. */
  webPage?: boolean;
  /** For a caller that must not be stalled even by a small file. */
  neverInProcess?: boolean;
  limits?: ReadingLimits;
  signal?: AbortSignal;
}

/** These formats are not compressed and refer to nothing, so the size of the file bounds the work. */
const PLAIN_TEXT = /\.(?:md|markdown|txt|text)$/i;
const SMALL_TEXT_BYTES = 256 * 1024;
/** An HTML table, in Markdown too, can multiply its cells by their spans. */
const expands = (bytes: Uint8Array) =>
  /(?:col|row)span/i.test(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1'));

/** One for all scans and uploads, so that files are read one at a time and the memory limit holds for their sum. */
const reader = new ReaderProcess();

/** As `readDocument`, but a file that takes too much memory or time, or crashes its parser, is skipped too. */
export async function readBounded(
  name: string,
  bytes: Uint8Array,
  { neverInProcess, webPage, limits = readingLimits(bytes.length), signal, ...options }: BoundedOptions = {},
): Promise<FileReading> {
  const isLight = PLAIN_TEXT.test(name) && bytes.length <= SMALL_TEXT_BYTES && !expands(bytes);
  if (refusalOf(name, bytes.length) || (isLight && !neverInProcess)) {
    return { reading: await readDocument(name, bytes, options) };
  }
  return reader.read({ name, bytes, options, webPage, limits }, signal);
}
