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

export function megabytes(bytes: number): string {
  return `${Math.ceil((bytes / MEGABYTE) * 10) / 10} MB`;
}
