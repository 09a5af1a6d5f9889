import type { Line } from './lines.js';

/** "Page 3 of 12", "- 3 -", "Handbook | 3". A bare "Step 3" is a heading. */
const FOLIO =
  /(?:^[-–— ]*|[\t|·–—] ?|(?<!\p{L})(?:page|seite|página|pagina|стр\.?|страница) )\d+(?: ?(?:\/|\p{L}{2,3}) ?\d+)?[-–— ]*$|^\d+\t/iu;
const MAX_HEAD_CHARS = 200;

/** Drops page numbers, and all but the first of a line that tops or ends most pages at the same height. */
export function withoutRunningHeads(pages: Line[][]): Line[][] {
  const margins = pages.map((lines) => {
    const downwards = lines.toSorted((a, b) => b.y - a.y);
    const outer = new Set([...setApart(downwards), ...setApart(downwards.toReversed())]);
    return [...outer].filter(({ text }) => text.length <= MAX_HEAD_CHARS);
  });
  const counts = new Map<string, number>();
  const keys = margins.flatMap((lines, index) => lines.map((line) => keyOf(line, index)));
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);

  const seen = new Set<string>();
  return pages.map((lines, index) => {
    const dropped = margins[index]!.filter((line) => {
      if (line.text === String(index + 1)) return true;
      const key = keyOf(line, index);
      // A head with the page number in it may change with each chapter.
      if (counts.get(key)! < (FOLIO.test(line.text) ? 2 : Math.max(2, pages.length / 2))) return false;
      if (seen.has(key) || FOLIO.exec(line.text)?.[0] === line.text) return true;
      seen.add(key);
      return false;
    });
    return lines.filter((line) => !dropped.includes(line));
  });
}

/** The first line or two, where a gap divides them from the rest. */
function setApart(lines: Line[]): Line[] {
  const count = [2, 1].find((at) => {
    const [last, next] = [lines[at - 1], lines[at]];
    return last && next && Math.abs(last.y - next.y) > last.size * 1.8;
  });
  return lines.slice(0, count ?? 0);
}

/** The same on every page for a line whose only change is a number that goes up with the pages. */
function keyOf({ text, y }: Line, page: number): string {
  const offset = (folio: string): string => `#${Number(/\d+/.exec(folio)?.[0]) - page}`;
  return `${Math.round(y / 4)} ${text.replace(FOLIO, offset)}`;
}
