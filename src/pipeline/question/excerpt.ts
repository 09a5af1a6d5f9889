const GAP = '[…]';
const LONGEST_LINE = 400;
const GRAVE =
  /error|exception|fatal|panic|fail|traceback|caused by|denied|refused|critical|\berr\b|ошибк|错误/i;
const NOTABLE = /warn|timed? ?out|cannot|unable|invalid|not found/i;

/**
 * At most `room` characters of a log, in order and with each omission marked: its last and first lines, then the
 * errors with the lines around them, then more of its end. A complaint that repeats is kept once.
 */
export function excerpt(text: string, room: number): string {
  if (text.length <= room) return text;
  const lines = text.split('\n').filter((line) => line.trim());
  const longest = Math.floor(Math.max(Math.min(LONGEST_LINE, room / 4), room / lines.length - 16));
  const kept = new Map<number, string>();
  let used = GAP.length;
  /** Takes lines in the given order until this share of the room is used. */
  const take = (positions: readonly number[], share: number) => {
    for (const at of positions) {
      if (kept.has(at) || lines[at] === undefined) continue;
      const line = shortened(lines[at], longest);
      const cost = line.length + 1 + (kept.has(at - 1) || kept.has(at + 1) ? 0 : GAP.length + 1);
      if (used + cost > room * share && kept.size > 0) return;
      kept.set(at, line);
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
  return forwards.flatMap((at) => kept.get(at) ?? (at === 0 || kept.has(at - 1) ? GAP : [])).join('\n');
}

/** A long line keeps its start, and the part around its first error or else its end. */
function shortened(line: string, longest: number): string {
  if (line.length <= longest) return line;
  const half = Math.floor(longest / 2) - GAP.length;
  const error = line.slice(half).search(GRAVE);
  const from = Math.min(line.length - half, error < 0 ? Infinity : half + Math.max(0, error - (half >> 2)));
  const rest = line.slice(from, from + half) + (from + half < line.length ? GAP : '');
  return (line.slice(0, half) + (from > half ? GAP : '') + rest).toWellFormed();
}
