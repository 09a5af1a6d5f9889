import type { Range } from '../../text/secrets.js';

const GAP = '[…]';
const LONGEST_LINE = 400;
const GRAVE =
  /error|exception|fatal|panic|fail|traceback|caused by|denied|refused|critical|\berr\b|ошибк|错误/i;
const NOTABLE = /warn|timed? ?out|cannot|unable|invalid|not found/i;

type Piece = Range | typeof GAP;

/**
 * At most `room` characters of a log, in order and with each omission marked: its last and first lines, then the
 * errors with the lines around them, then more of its end. A complaint that repeats is kept once.
 * `show` gives the text of the parts that are kept, and may hide some of it.
 */
export function excerpt(
  text: string,
  room: number,
  show = (parts: Range[]): string[] => parts.map((part) => text.slice(...part)),
): string {
  if (text.length <= room) return show([[0, text.length]])[0]!;
  const [lines, starts]: [string[], number[]] = [[], []];
  for (const { 0: line, index } of text.matchAll(/[^\n]+/g)) {
    if (!line.trim()) continue;
    lines.push(line);
    starts.push(index);
  }
  const longest = Math.floor(Math.max(Math.min(LONGEST_LINE, room / 4), room / lines.length - 16));
  const kept = new Map<number, Piece[]>();
  let used = GAP.length;
  /** Takes lines in the given order until this share of the room is used. */
  const take = (positions: readonly number[], share: number) => {
    for (const at of positions) {
      if (kept.has(at) || lines[at] === undefined) continue;
      const pieces = shortened(lines[at], longest);
      const length = pieces.reduce(
        (sum, piece) => sum + (piece === GAP ? GAP.length : piece[1] - piece[0]),
        0,
      );
      const cost = length + 1 + (kept.has(at - 1) || kept.has(at + 1) ? 0 : GAP.length + 1);
      if (used + cost > room * share && kept.size > 0) return;
      kept.set(
        at,
        pieces.map((piece) => (piece === GAP ? GAP : [starts[at]! + piece[0], starts[at]! + piece[1]])),
      );
      used += cost;
    }
  };
  const forwards = [...lines.keys()];
  const backwards = forwards.toReversed();
  const complaints = (pattern: RegExp) => {
    const matching = forwards.filter((at) => pattern.test(lines[at]!));
    // Times and counters differ between repeats, so the last line of each wording stands for the others.
    const distinct = [...new Map(matching.map((at) => [lines[at]!.replace(/\d+/g, '0'), at])).values()];
    // The first error is often the cause, and the last is what the member saw.
    return [...distinct.slice(0, 1), ...distinct.sort((a, b) => b - a)];
  };
  const errors = complaints(GRAVE);
  take(backwards, 0.2);
  take(forwards, 0.3);
  take(errors, 0.8);
  take(
    errors.flatMap((at) => [at + 1, at - 1, at + 2]),
    0.85,
  );
  take(complaints(NOTABLE), 0.9);
  take(backwards, 1);
  const rows = [...kept.keys()]
    .sort((a, b) => a - b)
    .flatMap((at): Piece[][] => [...(at > 0 && !kept.has(at - 1) ? [[GAP] as Piece[]] : []), kept.get(at)!]);
  const shown = show(rows.flat().filter((piece) => piece !== GAP)).values();
  return rows
    .map((row) => row.map((piece) => (piece === GAP ? GAP : shown.next().value!)).join(''))
    .filter(Boolean)
    .filter((row, at, all) => row !== GAP || all[at - 1] !== GAP)
    .join('\n')
    .toWellFormed();
}

/** A long line keeps its start, and the part around its first error or else its end. */
function shortened(line: string, longest: number): Piece[] {
  if (line.length <= longest) return [[0, line.length]];
  const half = Math.floor(longest / 2) - GAP.length;
  const error = line.slice(half).search(GRAVE);
  const from = Math.min(line.length - half, error < 0 ? Infinity : half + Math.max(0, error - (half >> 2)));
  const gapIf = (isCut: boolean): Piece[] => (isCut ? [GAP] : []);
  return [[0, half], ...gapIf(from > half), [from, from + half], ...gapIf(from + half < line.length)];
}
