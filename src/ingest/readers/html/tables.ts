import { shorten, type Block } from '../../chunking/index.js';
import { withoutOldFigures } from '../struck.js';
import type { DomElement } from './dom.js';
import { inline, isStruck, literal, tidy } from './inline.js';

const MAX_HEADER_ROWS = 3;
const MAX_REPEATED_CHARS = 250;

function rowsOf(element: DomElement): DomElement[] {
  return element.children.flatMap((child) => (child.localName === 'tr' ? [child] : rowsOf(child)));
}

/** A table that arranges a page or numbers the lines of a listing, rather than holding data. */
export function isLayout(table: DomElement): boolean {
  if (table.getAttribute('role') === 'presentation' || table.querySelector('table, h1, h2')) return true;
  const rows = rowsOf(table);
  if (rows.length < 2 || rows.every((row) => row.children.length < 2)) return true;
  // A cell has no line breaks, and a listing without them is other code.
  return table.querySelectorAll('pre').some((pre) => literal(pre).trim().includes('\n'));
}

export function tableBlocks(table: DomElement): Block[] {
  const rows = rowsOf(table).filter((row) => !isStruck(row));
  const grid = gridOf(rows);
  // A header of several rows names a column by all of them: "Plus monthly", "Plus yearly".
  const firstOfBody = rows.findIndex((row) => !isHeaderRow(row));
  const spansDown = Number(rows[0]?.children[0]?.getAttribute('rowspan')) || 1;
  const depth = Math.min(Math.max(firstOfBody, spansDown, 1), MAX_HEADER_ROWS, rows.length - 1);
  const isGrouped = rows[0]?.children.some((cell) => spanOf(cell, 'colspan') > 1) ?? false;
  const top = grid.splice(0, isGrouped ? depth : 1);
  const body = grid.filter((row) => row.some(Boolean));
  const width = [...top, ...body].reduce((most, row) => Math.max(most, row.length), 0);
  const header = Array.from({ length: width }, (_, column) =>
    [...new Set(top.map((row) => row[column]))].filter(Boolean).join(' '),
  );
  const caption = table.querySelector('caption');
  return [
    { kind: 'text', text: caption ? tidy(inline(caption)) : '' },
    { kind: 'table', header: header.some(Boolean) ? header : (body.shift() ?? []), rows: body },
  ];
}

const isHeaderRow = (row: DomElement): boolean =>
  row.parentElement?.localName === 'thead' ||
  row.children.every((cell) => cell.localName === 'th' || !cell.textContent.trim());

const spanOf = (cell: DomElement, name: string): number =>
  Math.min(Math.max(Number.parseInt(cell.getAttribute(name) ?? '') || 1, 1), name === 'rowspan' ? 1000 : 50);

/** A merged cell is repeated in each place that it covers, so that every row and column makes sense alone. */
function gridOf(rows: DomElement[]): string[][] {
  const grid = rows.map((): (string | undefined)[] => []);
  for (const [top, row] of rows.entries()) {
    let left = 0;
    // One cell across the whole row is a caption for the rows below it.
    const isCaption = row.children.length === 1 && grid[top]!.length === 0;
    for (const cell of row.children) {
      while (grid[top]![left] !== undefined) left++;
      const text = withoutOldFigures(tidy(inline(cell)));
      const repeat = text.length <= MAX_REPEATED_CHARS ? text : shorten(text);
      const columns = spanOf(cell, 'colspan');
      for (const [down, spanned] of grid.slice(top, top + spanOf(cell, 'rowspan')).entries()) {
        for (let across = 0; across < columns; across++) {
          spanned[left + across] = across + down === 0 ? text : isCaption && across > 0 ? '' : repeat;
        }
      }
    }
  }
  return grid.map((row) => Array.from(row, (cell) => cell ?? ''));
}
