import { namesQuestionAndAnswer } from './columns.js';

type Rows = string[][];

const SAMPLE = 50;
const isFigure = (cell = ''): boolean =>
  /^[^\p{L}\d]{0,4}(?:\p{Lu}{3} ?)?\d[\d\s.,:/%-]*\S{0,5}$/u.test(cell.slice(0, 60));
const widthOf = (row: string[]): number => row.filter(Boolean).length;

/** The tables of a sheet, without their empty rows. An empty row or column parts two only where a header follows. */
export function tablesIn(rows: Rows): Rows[] {
  const groups: Rows[] = [[]];
  for (const row of rows) {
    if (row.some(Boolean)) groups.at(-1)!.push(row);
    else if (groups.at(-1)!.length > 0) groups.push([]);
  }
  const tables: Rows[] = [];
  let title: Rows = [];
  for (const [at, group] of groups.entries()) {
    if (group.length === 1 && widthOf(group[0]!) === 1 && title.length === 0 && groups[at + 1]?.length) {
      title = group;
      continue;
    }
    const table = tables.at(-1);
    if (!table || startsTable(group, table)) tables.push([]);
    for (const row of [...title, ...group]) tables.at(-1)!.push(row);
    title = [];
  }
  return tables.filter((table) => table.length > 0).flatMap(sideBySide);
}

function startsTable(group: Rows, table: Rows): boolean {
  const wide = (rows: Rows) => rows.slice(0, SAMPLE).filter((row) => widthOf(row) > 1);
  const [[header, ...body], [earlier, ...above]] = [wide(group), wide(table)];
  if (!header || !earlier || above.length === 0 || body.length === 0) return false;
  if (header.join('\0') === earlier.join('\0')) return widthOf(group[0]!) === 1;
  if (namesQuestionAndAnswer(header)) return true;
  if (header.some((cell) => cell.length > 40 || isFigure(cell) || /[?？؟.]$/.test(cell))) return false;
  const hasFigures = (rows: Rows, column: number) => rows.every((row) => isFigure(row[column]));
  // A value that the column has held before, such as "yes", is not its name.
  if (header.some((cell, column) => cell && [...above, ...body].some((row) => row[column] === cell))) {
    return false;
  }
  return (
    header.some((cell, column) => cell && (!earlier[column] || cell === earlier[column]) && column > 0) ||
    (header.some((cell, column) => cell && hasFigures(body, column)) &&
      header.every((cell) => !/^(?:free|n\/a|none)$/i.test(cell))) ||
    (widthOf(header) < widthOf(earlier) &&
      body.every((row) => widthOf(row) === widthOf(header)) &&
      above.every((row) => widthOf(row) === widthOf(earlier)))
  );
}

/** Tables beside each other have an empty column between them, and differ in length or repeat a column's name. */
function sideBySide(rows: Rows): Rows[] {
  const used: boolean[] = [];
  for (const row of rows) row.forEach((cell, column) => (used[column] ||= cell !== ''));
  const ranges = [
    ...Array.from(used, (is) => (is ? 'x' : ' '))
      .join('')
      .matchAll(/x+/g),
  ];
  if (ranges.length < 2 || ranges.length > 10 || ranges.some(([range]) => range.length < 2)) return [rows];
  const parts = ranges.map(({ 0: range, index }) =>
    rows.map((row) => row.slice(index, index + range.length)).filter((row) => row.some(Boolean)),
  );
  const bodies = parts.map((part) => part.filter((row) => widthOf(row) > 1));
  const names = bodies.flatMap(([header = []]) => header.filter(Boolean));
  // One table with a spacer column has figures straight after it, where a second table would name its rows.
  const namesItsRows = bodies.every((body) => body.length > 1 && body.every((row) => !isFigure(row[0])));
  const differ = new Set(bodies.map((body) => body.length)).size > 1 || new Set(names).size < names.length;
  return namesItsRows && differ ? parts : [rows];
}
