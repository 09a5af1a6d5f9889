import type { Chunk } from '../../../knowledge/passage.js';
import { MAX_SHEET_CELLS } from '../../limits.js';
import { sheetChunks } from './entries.js';

export interface Merge {
  top: number;
  left: number;
  bottom: number;
  right: number;
}

export interface Sheet {
  name: string;
  /** The text that each cell shows. Empty rows and cells may be missing. */
  rows: (string | undefined)[][];
  merges: Merge[];
  hidden: { rows: Set<number>; columns: Set<number> };
}

export function refuseIfTooLarge(rows: number, columns: number): void {
  if (rows * columns <= MAX_SHEET_CELLS) return;
  throw new Error(
    `too large: a sheet spans ${rows} rows by ${columns} columns, and the limit is ${MAX_SHEET_CELLS} cells`,
  );
}

export async function workbookChunks(sheets: Sheet[]): Promise<Chunk[]> {
  const shown = sheets.map((sheet) => ({ name: sheet.name, rows: shownRows(sheet) }));
  const tables = shown.filter(({ rows }) => rows.some((row) => row.filter(Boolean).length > 1));
  const chunks: Chunk[][] = [];
  for (const { name, rows } of shown) {
    chunks.push(await sheetChunks(rows, tables.length > 1 ? name : undefined));
  }
  return chunks.flat();
}

/** A merged cell is repeated in each place that it covers, so that every row makes sense alone. */
function shownRows({ rows: sparse, merges, hidden }: Sheet): string[][] {
  const rows = Array.from(sparse, (row) => Array.from(row ?? [], (cell) => cell ?? ''));
  const widths = rows.map((row) => row.filter(Boolean).length);
  const width = rows.reduce((most, row) => Math.max(most, row.length), 0);
  const header = widths.findIndex((count) => count > 1);
  const isInside = new Set(merges.filter(({ top, bottom }) => bottom > top).map(({ bottom }) => bottom));
  let [room, isGrouped] = [MAX_SHEET_CELLS, false];
  for (const { top, left, bottom, right } of merges) {
    const text = rows[top]?.[left];
    // One cell alone in its row is a title or a note.
    if (
      !text ||
      (widths[top] === 1 && right > left && (top === bottom || top < header) && !isInside.has(top))
    ) {
      continue;
    }
    isGrouped ||=
      top === header && bottom === top && right > left && !!rows[top + 1]?.[left] && !!rows[top + 1]?.[right];
    for (const row of rows.slice(top, bottom + 1)) {
      const end = Math.min(right + 1, width);
      if ((room -= end - left) < 0) throw new Error('too large: its merged cells cover too many others');
      while (row.length < end) row.push('');
      row.fill(text, left, end);
    }
  }
  // A header of two rows names a column by both: "Plus monthly", "Plus yearly".
  const [upper, lower] = [rows[header], rows[header + 1]];
  if (isGrouped && upper && lower?.some((cell, at) => !cell || cell === upper[at])) {
    rows[header + 1] = Array.from({ length: width }, (_, at) =>
      [...new Set([upper[at], lower[at]])].join(' ').trim(),
    );
    rows[header] = [];
  }
  return rows
    .filter((_, at) => !hidden.rows.has(at))
    .map((row) => row.filter((_, at) => !hidden.columns.has(at)));
}
