import type { Borders } from './drawing.js';

interface Placed {
  text: string;
  x: number;
  y: number;
  width: number;
  size: number;
}

const MAX_LINES = 1000;

/**
 * The text of a cell that spans rows often stands at its middle, on no row's line. It is drawn with the first of those
 * rows, and joins that one's runs here.
 */
export function withSpanningText<Run extends Placed>(lines: Run[][], borders: Borders | undefined): Run[][] {
  if (!borders?.upright.length || lines.length > MAX_LINES) return lines;
  const spansBeside = (own: Run[], row: Run[] | undefined): boolean => {
    const visible = (runs: Run[] = []) => runs.filter(({ text }) => text.trim());
    const [cell, other] = [visible(own)[0], visible(row)[0]];
    if (!cell || !other || other.y < cell.y + cell.size / 2) return false;
    const isRuled = ({ x, width }: Run, from: number, to: number) =>
      borders.level.some(({ left, right, y }) => left < x && right > x + width && y > from && y < to);
    const [near, far] = [Math.min(cell.x, other.x), Math.max(cell.x, other.x)];
    return (
      visible(row).some((run) => isRuled(run, cell.y - cell.size / 4, other.y - other.size / 4)) &&
      !visible(own).some((run) => isRuled(run, cell.y, other.y)) &&
      [cell, other].every(({ y }) =>
        borders.upright.some(({ x, bottom, top }) => x > near && x < far && bottom < y + 2 && top > y - 2),
      )
    );
  };

  const joined: Run[][] = [];
  let lifted = false;
  for (const [at, line] of lines.entries()) {
    const before = joined.at(-1);
    const row = [before, lines[at + 1]].find((neighbour) => spansBeside(line, neighbour));
    const runs = row ? line.map((run) => ({ ...run, y: row[0]!.y })) : line;
    if ((row || lifted) && before && Math.abs(before[0]!.y - runs[0]!.y) < runs[0]!.size / 2) {
      joined[joined.length - 1] = [...before, ...runs];
    } else joined.push(runs);
    lifted = row !== undefined;
  }
  return joined;
}
