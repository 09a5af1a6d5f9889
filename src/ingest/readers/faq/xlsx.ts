import { decodeXML } from 'entities/decode';
import readXlsxFile from 'read-excel-file/node';
import { messageOf } from '../../../platform/errors.js';
import type { Chunk } from '../../../knowledge/passage.js';
import { MAX_SHEET_CELLS } from '../../limits.js';
import { type Parts, repack, unpackParts } from '../office-archive.js';
import type { Reader } from '../reader.js';
import { sheetChunks } from './entries.js';

export const readXlsx: Reader = async (bytes) => {
  const parts = await unpackParts(bytes, 'XLSX');
  const hidden = hiddenSheets(parts);
  for (const name of Object.keys(parts)) {
    if (/worksheets\/[^/]+$/.test(name)) parts[name] = withinBounds(parts[name]!);
  }
  const workbook = await readXlsxFile(repack(parts)).catch((error: unknown) => {
    throw new Error(`broken XLSX file: ${messageOf(error)}`);
  });
  const sheets = workbook.filter(({ sheet, data }) => data.length > 0 && !hidden.has(sheet));
  const tables = sheets.filter(({ data }) => data.some((row) => row.filter(Boolean).length > 1));
  let chunks: Chunk[] = [];
  for (const { sheet, data } of sheets) {
    const rows = data.map((row) => row.map(cellText));
    chunks = chunks.concat(await sheetChunks(rows, tables.length > 1 ? sheet : undefined));
  }
  return { chunks };
};

function hiddenSheets(parts: Parts): Set<string> {
  const tags = parts['xl/workbook.xml']?.toString().match(/<(?:\w+:)?sheet\s[^<>]*>/g) ?? [];
  const hidden = tags.filter((tag) => /\sstate="(?:hidden|veryHidden)"/.test(tag));
  return new Set(hidden.map((tag) => decodeXML(/\sname="([^"]*)"/.exec(tag)?.[1] ?? '')));
}

/**
 * The parser fills the whole rectangle up to the farthest cell. So cells that hold only formatting go, as
 * does the declared size, and a sheet that is still too wide and long is refused.
 */
function withinBounds(part: Buffer): Buffer {
  const xml = part
    .toString()
    .replace(/<(?:\w+:)?(?:c|dimension)\s[^<>]*\/>/g, (tag) => (tag.includes(' r') ? '' : tag));
  let [rows, columns] = [0, 0];
  for (const [, letters = '', row] of xml.matchAll(/\sr=["']([A-Z]*)(\d+)["']/g)) {
    if (letters) rows = Math.max(rows, Number(row));
    columns = Math.max(
      columns,
      [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0),
    );
  }
  if (rows * columns > MAX_SHEET_CELLS) {
    throw new Error(
      `too large: a sheet spans ${rows} rows by ${columns} columns, and the limit is ${MAX_SHEET_CELLS} cells`,
    );
  }
  return Buffer.from(xml);
}

function cellText(value: unknown): string {
  if (value instanceof Date) {
    if (Number.isNaN(value.getTime())) return '';
    const rounded = new Date(Math.round(value.getTime() / 1000) * 1000).toISOString();
    // A time with no date is stored as a time on the day before the calendar starts.
    return rounded.replace(/^1899-12-3\dT|T00:00:00.000Z$|(?::00)?\.000Z$/g, '').replace('T', ' ');
  }
  // Fifteen digits are what a spreadsheet shows, so 0.1 + 0.2 reads 0.3.
  if (typeof value === 'number') return String(Number(value.toPrecision(15)));
  if (typeof value === 'string') return value.replaceAll('_x000D_', '');
  return typeof value === 'boolean' ? String(value) : '';
}
