const MEGABYTE = 1024 * 1024;

/** PDF, DOCX and XLSX files, whose size is mostly pictures. */
export const MAX_FILE_BYTES = 100 * MEGABYTE;
/** Files that are text throughout, and the pages of a site. */
export const MAX_TEXT_BYTES = 20 * MEGABYTE;
/** The XML inside a DOCX or XLSX file; a sitemap. */
export const MAX_UNPACKED_BYTES = 64 * MEGABYTE;
export const MAX_PDF_PAGES = 5000;
/** Rows times columns, up to the farthest cell with a value. */
export const MAX_SHEET_CELLS = 5_000_000;

export interface ReadingLimits {
  /** The resident memory of the process that reads. */
  memoryBytes: number;
  cpuMs: number;
}

/** What reading one file may take. A large file that is sound needs more, and one that inflates is small. */
export function readingLimits(fileBytes: number): ReadingLimits {
  const size = Math.floor(fileBytes / MEGABYTE);
  return { memoryBytes: Math.min(512 + 32 * size, 1536) * MEGABYTE, cpuMs: (30 + 5 * size) * 1000 };
}

export function megabytes(bytes: number): string {
  return `${Math.ceil((bytes / MEGABYTE) * 10) / 10} MB`;
}
