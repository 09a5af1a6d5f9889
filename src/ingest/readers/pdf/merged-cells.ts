import type { Cell, Line } from './lines.js';

/**
 * Repeats a merged cell in the empty places that it covers. Only a table's borders can tell those from empty cells: a
 * border that the table has elsewhere is missing between the two, and its neighbours are there.
 */
export function withMergedCells(texts: string[][], rows: Line[], columns: Cell[]): string[][] {
  const { level = [], upright = [] } = rows[0]?.borders ?? {};
  if (level.length + upright.length === 0) return texts;
  const middleOf = ({ x, width }: Cell) => x + width / 2;
  const middles = columns.map(middleOf);
  const crossing = rows.map(({ y }) => upright.filter(({ bottom, top }) => bottom < y && top > y));
  const isParted = (row: number, column: number) =>
    crossing[row]!.some(({ x }) => x > middles[column]! && x < middles[column + 1]!);
  const isEverParted = columns.map((_, column) => rows.some((_, row) => isParted(row, column)));

  for (const [at, row] of texts.entries()) {
    if (!row.includes('')) continue;
    const isJoined = (column: number) =>
      crossing[at]!.length >= 2 && isEverParted[column] && !isParted(at, column);
    // One cell alone in its row is a caption.
    for (let column = 0; rows[at]!.cells && column < row.length - 1; column++) {
      if (isJoined(column)) row[column + 1] ||= row[column]!;
    }
    for (let column = row.length - 2; rows[at]!.cells && column >= 0; column--) {
      if (isJoined(column)) row[column] ||= row[column + 1]!;
    }
    if (at < 2) continue;
    const between = level.filter(({ y }) => y > rows[at]!.y + rows[at]!.size * 0.6 && y < rows[at - 1]!.y);
    const isRuled = middles.map((x) => between.some(({ left, right }) => left < x && right > x));
    // Without vertical borders, a short horizontal line is an underline or the rule above a total, and not a cell's
    // border.
    if (!isRuled.includes(true) || crossing[at]!.length <= columns.length) continue;
    const isBorder = between.some(({ left }) => crossing[at]!.some(({ x }) => Math.abs(x - left) < 1.5));
    for (const [column, ruled] of isRuled.entries()) {
      if (isBorder && !ruled) row[column] ||= texts[at - 1]![column]!;
    }
  }
  return texts;
}
