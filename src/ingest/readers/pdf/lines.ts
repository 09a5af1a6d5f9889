import type { Block } from '../../chunking/index.js';
import type { Borders } from './drawing.js';
import { asRead, hasRightToLeft, isMostlyRightToLeft } from './right-to-left.js';
import { withSpanningText } from './spanning-text.js';

export interface Cell {
  text: string;
  x: number;
  width: number;
}

/** Characters that a page draws in one operation. `y` grows upwards. */
export interface Run extends Cell {
  y: number;
  size: number;
  monospace: boolean;
  bold?: boolean;
}

/**
 * The runs on one baseline. A tab in the text stands for a gap as wide as that between table cells. On a page that
 * is read from the right, `x` grows leftwards, so that no later step has to know.
 */
export interface Line extends Run {
  /** The parts between the tabs, where there are any. */
  cells?: Cell[];
  /** The last baseline of a row whose cells wrap. */
  bottom?: number;
  /** The table that stands in this place. */
  table?: Block;
  /** The borders of the whole page that the line is on. */
  borders?: Borders | undefined;
}

/** Ligatures, Arabic presentation forms, and the radicals that fonts give in place of common ideographs. */
const GLYPH_FORMS = /[\u2e80-\u2fdf\ufb00-\ufdff\ufe70-\ufefc]+/g;
const LIST_MARKER = /^(?:[-–*\uf0a7\uf0b7•◦▪●]|\(?(?:\p{Nd}{1,3}|[a-z])[.)]|\d*(?:\.\d+)+\.?|\[[x ]\])$/u;

export function linesOf(runs: readonly Run[], drawn?: Borders): Line[] {
  const groups: Run[][] = [];
  for (const run of runs) {
    const group = groups.at(-1);
    const first = group?.[0];
    if (first && Math.abs(first.y - run.y) < Math.max(first.size, run.size) * 0.6) group.push(run);
    else if (run.text.trim()) groups.push([run]);
  }
  const mirrored = isMostlyRightToLeft(runs.map(({ text }) => text).join(''));
  const borders =
    drawn && mirrored
      ? {
          level: drawn.level.map(({ left, right, y }) => ({ left: -right, right: -left, y })),
          upright: drawn.upright.map((rule) => ({ ...rule, x: -rule.x })),
        }
      : drawn;
  return withSpanningText(groups, drawn).map((group) => {
    const visible = group.filter((run) => run.text.trim());
    const longest = visible.reduce((best, run) => (run.text.length > best.text.length ? run : best));
    const cells = cellsOf(group, longest, mirrored);
    const x = cells.reduce((least, cell) => Math.min(least, cell.x), Infinity);
    return {
      text: cells.map(({ text }) => text).join('\t'),
      ...(cells.length > 1 && { cells }),
      x,
      y: longest.y,
      borders,
      width: cells.reduce((most, cell) => Math.max(most, cell.x + cell.width - x), 0),
      size: Math.round(longest.size * 2) / 2,
      bold: visible.every((run) => run.bold),
      // Fonts for Chinese and Japanese have one width too, and are not code.
      monospace: visible.every((run) => run.monospace) && !/[\u0590-\u08ff\u2e80-\ufefc]/.test(longest.text),
    };
  });
}

function cellsOf(drawn: Run[], { size, y: baseline }: Run, mirrored: boolean): Cell[] {
  // A line with letters that run from the right is put together as it stands on the page, and then turned as a whole.
  const isTurned = mirrored || drawn.some(({ text }) => hasRightToLeft(text));
  const runs = isTurned ? drawn.toSorted((a, b) => a.x - b.x) : drawn;
  const visible = runs.filter(({ text }) => text.trim());
  const gaps = visible.slice(1).map((run, at) => run.x - visible[at]!.x - visible[at]!.width);
  // Where one gap is surely between cells, narrower ones are too.
  const widestSpace = size * (gaps.some((gap) => gap > size * 1.5) ? 0.9 : 1.5);
  const cells: Cell[] = [];
  let spaced = false;
  let lastY = baseline;
  for (const run of runs) {
    if (!run.text.trim()) {
      spaced ||= run.text !== '';
      continue;
    }
    const cell = cells.at(-1);
    const gap = cell ? run.x - cell.x - cell.width : Infinity;
    if (!cell || gap > widestSpace) cells.push({ text: run.text, x: run.x, width: run.width });
    else {
      // A raised number gets a "^" before it, or 10⁶ would be read as 106.
      const isRaised =
        !isTurned && run.size < size * 0.85 && run.y - baseline > size * 0.2 && /^-?\d+$/.test(run.text);
      cell.text +=
        (spaced || gap > size * 0.2 || (gap < 0 && lastY - run.y > size) ? ' ' : isRaised ? '^' : '') +
        run.text;
      cell.width = Math.max(run.x + run.width - cell.x, isTurned ? cell.width : 0);
    }
    [spaced, lastY] = [false, run.y];
  }
  for (const cell of cells) {
    // A list's number that stands apart has its full stop on the left too.
    if (hasRightToLeft(cell.text) || (mirrored && /^[.()]\d{1,3}$/.test(cell.text))) {
      cell.text = asRead(cell.text, mirrored);
    }
    if (mirrored) cell.x = -cell.x - cell.width;
  }
  if (mirrored) cells.reverse();
  const [marker, item] = cells;
  if (
    cells.length === 2 &&
    marker &&
    item &&
    LIST_MARKER.test(marker.text.trim()) &&
    item.x - marker.x < size * 6
  ) {
    cells.splice(0, 2, {
      text: `${marker.text} ${item.text}`,
      x: marker.x,
      width: item.x + item.width - marker.x,
    });
  }
  return cells.map((cell) => ({ ...cell, text: tidy(cell.text) }));
}

function tidy(text: string): string {
  return text
    .replace(GLYPH_FORMS, (forms) => forms.normalize('NFKC').replace(/ (?=\p{M})/gu, ''))
    .replace(/^[\uf0a7\uf0b7•◦▪●]\s*(?=\S)/, '- ')
    .replace(/~~( ?)~~/g, '$1')
    .replaceAll('\0', '')
    .normalize('NFC')
    .trim();
}
