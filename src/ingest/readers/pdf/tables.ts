import { withoutOldFigures } from '../struck.js';
import type { Cell, Line } from './lines.js';
import { withMergedCells } from './merged-cells.js';

const MAX_CELL_LINES = 10;
const MAX_COLUMNS = 50;
/** A footer or a running head may stand between the two parts of a table. */
const MAX_LINES_BETWEEN = 1;

const rightOf = ({ x, width }: Cell): number => x + width;
const overlap = (a: Cell, b: Cell): number => Math.min(rightOf(a), rightOf(b)) - Math.max(a.x, b.x);
const cellsOf = (line: Line): Cell[] => line.cells ?? [line];
const isRow = (line: Line | undefined): boolean =>
  !!line?.cells && line.cells.length <= MAX_COLUMNS && !line.monospace;
const textOf = (line: Line): string => line.text.replaceAll('\t', ' ');

/** Makes one line of a row whose cells wrap. A page draws such a row cell by cell, each from its top. */
export function withWrappedRows(lines: Line[]): Line[] {
  const pieces = lines.flatMap((line) => cellsOf(line).map((cell, column) => ({ ...cell, line, column })));
  const stackFrom = (start: number, left: number) => {
    let end = start;
    for (; end < pieces.length && end - start <= MAX_CELL_LINES && pieces[end]!.x > left; end++) {
      const [above, piece] = [pieces[end - 1]!, pieces[end]!];
      const step = end > start ? (above.line.y - piece.line.y) / piece.line.size : 1;
      if (end > start && !(step > 0.6 && step < 1.7 && overlap(above, piece) > 0)) break;
    }
    const parts = pieces.slice(start, end);
    const x = Math.min(...parts.map((part) => part.x));
    const [top, bottom] = [parts[0]?.line.y ?? 0, parts.at(-1)?.line.y ?? 0];
    const text = parts
      .map(({ text }) => (/\p{L}-$/u.test(text.slice(-3)) ? text : `${text} `))
      .join('')
      .trimEnd();
    return { text, x, width: Math.max(...parts.map(rightOf)) - x, top, bottom, end, count: parts.length };
  };

  const result: Line[] = [];
  for (let at = 0; at < pieces.length;) {
    const { line } = pieces[at]!;
    const row = [stackFrom(at, -Infinity)];
    const first = row[0]!;
    while (row.at(-1)!.count > 0 && row.length <= MAX_COLUMNS) {
      const next = stackFrom(row.at(-1)!.end, rightOf(row.at(-1)!));
      const [top, bottom] = [
        Math.max(...row.map((cell) => cell.top)),
        Math.min(...row.map((cell) => cell.bottom)),
      ];
      if (next.count === 0 || next.bottom > top + line.size || next.top < bottom - line.size) break;
      row.push(next);
    }
    const [second, end] = [row[1], row.at(-1)!.end];
    // A first cell that starts higher than its neighbour, and is not centred on it, has begun in the text above.
    const isLevel =
      second && first.top <= second.top + Math.max(0, second.bottom - first.bottom) + line.size / 2;
    const wraps = row.some(({ count }) => count > 1) && row.every(({ count }) => count <= MAX_CELL_LINES);
    // Two wide columns with a sentence that runs from one into the other are prose.
    const isProse = row.length === 2 && first.width > line.size * 18 && /^\p{Ll}/u.test(second!.text);
    if (isLevel && wraps && !isProse && !pieces[end]?.column && !line.monospace) {
      const [y, bottom] = [
        Math.max(...row.map((cell) => cell.top)),
        Math.min(...row.map((cell) => cell.bottom)),
      ];
      const text = row.map((cell) => cell.text).join('\t');
      result.push({
        ...line,
        text,
        cells: row,
        x: first.x,
        width: rightOf(row.at(-1)!) - first.x,
        y,
        bottom,
      });
      at = end;
    } else {
      result.push(line);
      at += cellsOf(line).length;
    }
  }
  return result;
}

/** Puts one line that holds a table in place of its rows. The part on a later page gets the header too. */
export function withTables(pages: Line[][]): Line[][] {
  let open: Line[][] | undefined;
  const parts = new Map<Line[], Line[][]>();
  const grouped = pages.map((lines) => {
    const groups = rowGroups(lines);
    const carried = open;
    open = undefined;
    for (const [at, rows] of groups.entries()) {
      if (!rows.some(isRow)) continue;
      const isFirst = groups.findIndex((group) => group.some(isRow)) === at;
      const follows = carried && isFirst && at <= MAX_LINES_BETWEEN && !groups[at - 1]?.[0]?.bold;
      const whole =
        follows && (at === 0 || groups[0]![0]!.size < rows[0]!.size) && continues(carried[0]!, rows)
          ? carried
          : [];
      if (whole.length === 0 && rows.length < 2) continue;
      whole.push(rows);
      parts.set(rows, whole);
      if (at >= groups.length - 1 - MAX_LINES_BETWEEN) open = whole;
    }
    return groups;
  });
  const columns = new Map([...new Set(parts.values())].map((whole) => [whole, columnsOf(whole.flat())]));
  return grouped.map((groups) =>
    groups.flatMap((rows): Line[] => {
      const whole = parts.get(rows);
      if (!whole) return rows;
      const header = whole[0]![0]!;
      const placed = (row: Line) => place(row, columns.get(whole)!);
      const texts = withMergedCells(rows.map(placed), rows, columns.get(whole)!);
      const body = texts.filter((_, at) => textOf(rows[at]!) !== textOf(header));
      return [{ ...rows[0]!, table: { kind: 'table', header: placed(header), rows: body } }];
    }),
  );
}

/** The rows that follow each other closely are one group, and every other line is a group alone. */
function rowGroups(lines: Line[]): Line[][] {
  const groups: Line[][] = [];
  const stepTo = (above: Line, line: Line) => ((above.bottom ?? above.y) - line.y) / line.size;
  for (const [at, line] of lines.entries()) {
    const group = groups.at(-1) ?? [];
    const [header, above] = [group[0], group.at(-1)];
    const step = above ? stepTo(above, line) : 0;
    let joins = isRow(header) && step > 0 && step < (isRow(line) && !line.bold ? 4.5 : 3.6);
    if (joins && !isRow(line)) {
      // A row with one filled cell lies within a column, at the pace of the rows above it.
      const fits = cellsOf(header!).filter((cell) => overlap(cell, line) > 0).length <= 1;
      const pace = group.length > 1 ? stepTo(group.at(-2)!, above!) : step;
      const isPaced =
        Math.abs(step - pace) < 0.15 &&
        (isRow(lines[at + 1]) || (group.length > 1 && !line.bold && !/\p{L}[.!?]$/u.test(line.text)));
      joins = fits && isPaced && line.size === above!.size && line.x >= Math.min(header!.x, above!.x) - 1;
    }
    if (joins) group.push(line);
    else groups.push([line]);
  }
  return groups;
}

function continues(earlier: Line[], rows: Line[]): boolean {
  const [header, first] = [earlier[0]!, rows[0]!];
  if (textOf(first) === textOf(header)) return true;
  if (first.bold && !earlier.at(-1)!.bold) return false;
  const columns = columnsOf(earlier);
  return rows.every(
    (row) =>
      !isRow(row) ||
      cellsOf(row).every((cell) => columns.filter((column) => overlap(column, cell) > 0).length === 1),
  );
}

/**
 * The horizontal extent of each column. Rows with the most cells are taken first, so that a merged cell does not join
 * two columns.
 */
function columnsOf(rows: Line[]): Cell[] {
  const columns: (Cell & { rows: Set<Line> })[] = [];
  for (const row of rows.toSorted((a, b) => cellsOf(b).length - cellsOf(a).length)) {
    for (const cell of cellsOf(row)) {
      const [column, another] = columns.filter((other) => overlap(other, cell) > 0);
      if (!column) {
        columns.push({ text: '', x: cell.x, width: Math.max(cell.width, 1), rows: new Set([row]) });
      } else if (!another && !column.rows.has(row)) widen(column, cell).rows.add(row);
    }
  }
  columns.sort((a, b) => a.x - b.x);
  // A header may not overlap its values, as a left-aligned one above right-aligned figures. It is then merged with the
  // neighbouring column that has no header.
  const isNameOnly = (at: number) => columns[at]?.rows.size === 1 && columns[at].rows.has(rows[0]!);
  const isNameless = (at: number) => at > 0 && columns[at]?.rows.has(rows[0]!) === false;
  // The first column often has no header, so it is given only one that is centred above it.
  const isOverFirst = ([first, name, next] = columns) => {
    if (!first || !name || !next || first.rows.has(rows[0]!)) return false;
    const padding = (first.x + next.x - name.x - rightOf(name)) / 2;
    return padding > -1 && padding < rows[0]!.size * 1.5;
  };
  for (let at = 0; at < columns.length; at++) {
    if (!isNameOnly(at)) continue;
    const isCentred = at === 1 && isOverFirst();
    const other = isCentred ? 0 : [at - 1, at + 1].find(isNameless);
    if (other === undefined) continue;
    widen(columns[other]!, columns[at]!).rows.add(rows[0]!);
    columns.splice(at--, 1);
  }
  return columns;
}

function widen<Column extends Cell>(column: Column, cell: Cell): Column {
  const x = Math.min(column.x, cell.x);
  return Object.assign(column, { x, width: Math.max(rightOf(column), rightOf(cell)) - x });
}

/** A cell goes under each column that it reaches and no other cell of its row does. */
function place(row: Line, columns: Cell[]): string[] {
  const texts = columns.map(() => '');
  const reaches = cellsOf(row).map((cell) => {
    const overlaps = columns.map((column) => overlap(column, cell));
    const most = overlaps.reduce((best, value, at) => (value > overlaps[best]! ? at : best), 0);
    const first = overlaps.findIndex((value) => value > 0);
    const own = first >= 0 && !texts[first] ? first : most;
    texts[own] = `${texts[own]} ${cell.text}`.trim();
    return { cell, overlaps };
  });
  for (const { cell, overlaps } of isRow(row) ? reaches : []) {
    for (const [at, value] of overlaps.entries()) if (value > columns[at]!.width / 3) texts[at] ||= cell.text;
  }
  return texts.map(withoutOldFigures);
}
