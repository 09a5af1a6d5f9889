const WIDE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60]/g;

/** A table drawn with `+---+` and `|`, as rows of cells. */
export function gridTable(lines: readonly string[]): string[][] {
  const corners = [...lines[0]!.matchAll(/\+/g)].map(({ index }) => index);
  const rows: string[][] = [];
  for (const line of lines.map(byColumns)) {
    if (line.startsWith('+')) {
      rows.push([]);
      continue;
    }
    // Where a corner has no bar under it, the cell spans that column.
    const bars = corners.filter((at) => line[at] === '|' || line[at] === '+');
    const aligned = bars.at(-1) === line.length - 1;
    const cells = aligned
      ? bars.slice(1).map((end, at) => line.slice(bars[at]! + 1, end))
      : line.split('|').slice(1);
    for (const [at, cell] of cells.entries()) {
      if (!/^[-=]{3,}$/.test(cell)) append(rows.at(-1)!, aligned ? corners.indexOf(bars[at]!) : at, cell);
    }
  }
  return finished(rows);
}

/** A table whose columns are marked by runs of `=`. A line with an empty first cell goes on with its row. */
export function simpleTable(lines: readonly string[]): string[][] {
  const starts = [...lines[0]!.matchAll(/=+/g)].map(({ index }) => index);
  const rows: string[][] = [];
  for (const line of lines.filter((line) => !/^[-= ]*$/.test(line)).map(byColumns)) {
    if (rows.length === 0 || line.slice(0, starts[1]).trim()) rows.push([]);
    for (const [column, start] of starts.entries()) {
      append(rows.at(-1)!, column, line.slice(start, starts[column + 1]));
    }
  }
  return finished(rows);
}

/** The body of a `list-table` directive: a list of rows, each a list of cells. */
export function listTable(lines: readonly string[]): string[][] {
  const rows: string[][] = [];
  for (const line of lines) {
    const [marks = '', row, cell] = /^([*-](?: +|$))?( {0,3}[-*](?: +|$))?/.exec(line) ?? [];
    if (row || rows.length === 0) rows.push([]);
    const cells = rows.at(-1)!;
    append(cells, cell ? cells.length : Math.max(cells.length - 1, 0), line.slice(marks.length));
    if (!cell && cells.length === 1 && !cells[0]) cells.pop();
  }
  return finished(rows);
}

/** An ideograph is two columns wide, so a filler after it makes offsets count columns. */
function byColumns(line: string): string {
  return line.replace(WIDE, '$&\0');
}

function append(row: string[], column: number, text: string): void {
  row[column] = `${row[column] ?? ''} ${text.replaceAll('\0', '').trim()}`.trim();
}

function finished(rows: string[][]): string[][] {
  return rows.filter((row) => row.some(Boolean)).map((row) => Array.from(row, (cell) => cell ?? ''));
}
