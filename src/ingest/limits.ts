import { totalmem } from 'node:os';

const MEGABYTE = 1024 * 1024;

/** PDF, DOCX and XLSX files, whose size is mostly pictures. */
export const MAX_FILE_BYTES = 100 * MEGABYTE;
/** Files that are text throughout, and the pages of a site. */
export const MAX_TEXT_BYTES = 20 * MEGABYTE;
/** The XML inside a DOCX or XLSX file; a sitemap. */
export const MAX_UNPACKED_BYTES = 64 * MEGABYTE;
/** These three hold for a ZIP archive together with those inside it. The bytes are of the files that are read. */
export const MAX_ARCHIVE_BYTES = 512 * MEGABYTE;
export const MAX_ARCHIVE_FILES = 20_000;
export const MAX_ARCHIVE_DEPTH = 3;
/** One commit of a git repository as it is downloaded, and the chosen folder once it is unpacked. */
export const MAX_REPOSITORY_BYTES = 256 * MEGABYTE;
export const MAX_CHECKOUT_BYTES = 1024 * MEGABYTE;
export const MAX_CHECKOUT_FILES = 100_000;
export const MAX_PDF_PAGES = 5000;
/** Rows times columns, up to the farthest cell with a value. */
export const MAX_SHEET_CELLS = 5_000_000;

/** The memory that the reading of the largest files may take. */
export const MAX_READING_MEGABYTES = 1536;

/** The memory of the container, or else of the machine. */
const hostMegabytes = (): number => Math.min(process.constrainedMemory() || Infinity, totalmem()) / MEGABYTE;

/** What this process leaves for one that reads, while it goes on answering. With under 128 MB, none could start. */
export const spareMegabytes = (): number =>
  Math.max(128, Math.floor(hostMegabytes() - process.memoryUsage.rss() / MEGABYTE - 64));

/** A serving bot and an idle sync take up to 440 MB together, and each MB of text that is indexed takes 24 more. */
export const mostUploadedText = (): number =>
  Math.max(1, Math.floor((hostMegabytes() - 440) / 24)) * MEGABYTE;

/** A file of an archive is unpacked whole and copied for its reader, and archives may lie inside each other. */
export const largestUnpackedFile = (): number => Math.floor(hostMegabytes() / 16) * MEGABYTE;

export const tooLargeForHost = (limitBytes: number): string =>
  `too large for this server's memory: over ${megabytes(limitBytes)}`;

/** Why so much text is refused, if it is. `most` is a lower limit that a small server sets. */
export function excessOfText(size: number, most = Infinity): string | undefined {
  if (size > MAX_UNPACKED_BYTES) return `too large: over ${megabytes(MAX_UNPACKED_BYTES)} of text`;
  return size > most ? `${tooLargeForHost(most)} of text` : undefined;
}

export const sizeOfText = (chunks: readonly { heading: string; text: string }[]): number =>
  chunks.reduce((sum, { heading, text }) => sum + heading.length + text.length, 0);

export interface ReadingLimits {
  /** The resident memory of the process that reads. */
  memoryBytes: number;
  cpuMs: number;
}

/**
 * The memory and processor time that reading one file may take. They grow with the file's size: a large, sound file
 * needs more, while a file built to inflate is small and so gets little. None gets more than the server has left.
 */
export function readingLimits(fileBytes: number): ReadingLimits {
  const size = Math.floor(fileBytes / MEGABYTE);
  return {
    memoryBytes: Math.min(512 + 32 * size, MAX_READING_MEGABYTES, spareMegabytes()) * MEGABYTE,
    cpuMs: (30 + 5 * size) * 1000,
  };
}

export function megabytes(bytes: number): string {
  return `${Math.ceil((bytes / MEGABYTE) * 10) / 10} MB`;
}
