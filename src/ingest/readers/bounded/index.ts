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
  /** In characters, where less than the usual limit is wanted. */
  mostText?: number;
  signal?: AbortSignal;
}

/** These formats are not compressed, so the size of the file bounds the work, unless it holds what `EXPANDS` finds. */
const PLAIN_TEXT = /\.(?:md|markdown|txt|text)$/i;
const SMALL_TEXT_BYTES = 256 * 1024;
/** An HTML table's spans multiply its cells, and a link's definition is repeated at every use. */
const EXPANDS = /(?:col|row)span|\]:\s*\S{200}/i;

function isLight(name: string, bytes: Uint8Array): boolean {
  if (!PLAIN_TEXT.test(name) || bytes.length > SMALL_TEXT_BYTES) return false;
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
  // With NULs it may be UTF-16, in which the pattern would find nothing.
  return !text.includes('\0') && !EXPANDS.test(text);
}

/** An included file may expand, and so may a short one that is included many times. */
const includesText = ({ answers = {} }: ReadOptions): boolean =>
  Object.keys(answers).some((lookup) => lookup.startsWith('["text"'));

/** One for all scans and uploads, so that files are read one at a time and the memory limit holds for their sum. */
const reader = new ReaderProcess();

/** Gives the reading process's memory back at once, for a caller that is about to start another process. */
export const releaseReader = (): void => reader.release();

/** As `readDocument`, but a file that takes too much memory or time, or crashes its parser, is skipped too. */
export async function readBounded(
  name: string,
  bytes: Uint8Array,
  {
    neverInProcess,
    webPage,
    limits = readingLimits(bytes.length),
    mostText,
    signal,
    ...options
  }: BoundedOptions = {},
): Promise<FileReading> {
  if (refusalOf(name, bytes.length) || (!neverInProcess && isLight(name, bytes) && !includesText(options))) {
    return { reading: await readDocument(name, bytes, options) };
  }
  return reader.read({ name, bytes, options, webPage, limits, mostText }, signal);
}
