/** Characters that a page sets in one go. `y` grows upwards. */
export interface Run {
  text: string;
  x: number;
  y: number;
  width: number;
  size: number;
  monospace: boolean;
}

/** The runs on one baseline. A tab in the text stands for a gap as wide as that between table cells. */
export type Line = Run;

/** Ligatures, Arabic presentation forms, and the radicals that fonts give in place of common ideographs. */
const GLYPH_FORMS = /[\u2e80-\u2fdf\ufb00-\ufdff\ufe70-\ufefc]+/g;

export function linesOf(runs: readonly Run[]): Line[] {
  const groups: Run[][] = [];
  for (const run of runs) {
    const group = groups.at(-1);
    const first = group?.[0];
    if (first && Math.abs(first.y - run.y) < Math.max(first.size, run.size) * 0.6) group.push(run);
    else if (run.text.trim()) groups.push([run]);
  }
  return groups.map((group) => {
    const inked = group.filter((run) => run.text.trim());
    const longest = inked.reduce((best, run) => (run.text.length > best.text.length ? run : best));
    const x = inked.reduce((least, run) => Math.min(least, run.x), Infinity);
    return {
      text: textOf(group, longest.size),
      x,
      y: longest.y,
      width: inked.reduce((most, run) => Math.max(most, run.x + run.width - x), 0),
      size: Math.round(longest.size * 2) / 2,
      // Fonts for Chinese and Japanese have one width too, and are not code.
      monospace: inked.every((run) => run.monospace) && !/[\u2e80-\ud7ff]/.test(longest.text),
    };
  });
}

function textOf(runs: Run[], size: number): string {
  let text = '';
  let spaced = false;
  let end: number | undefined;
  for (const run of runs) {
    if (!run.text.trim()) {
      spaced ||= run.text !== '';
      continue;
    }
    const gap = end === undefined ? 0 : run.x - end;
    text += (gap > size * 1.5 ? '\t' : spaced || gap > size * 0.2 ? ' ' : '') + run.text;
    spaced = false;
    end = run.x + run.width;
  }
  return text
    .replace(GLYPH_FORMS, (forms) => forms.normalize('NFKC'))
    .replace(/^[\uf0a7\uf0b7•◦▪●]\s*/, '- ')
    .replaceAll('\0', '')
    .normalize('NFC')
    .trim();
}

/**
 * Drops page numbers, and repeats of the lines that stand at the same height at the top or bottom of most
 * pages. Lines that differ by a number count as repeats only if that number goes up with the page.
 */
export function withoutRunningHeads(pages: Line[][]): Line[][] {
  const edges = pages.map((lines, index) => {
    const byHeight = lines.toSorted((a, b) => b.y - a.y);
    const isApart = (line: Line, next?: Line): boolean => !next || Math.abs(line.y - next.y) > line.size * 2;
    const marginal = (ordered: Line[]): Line[] =>
      ordered.slice(
        0,
        [0, 1].findLast((at) => ordered[at] && isApart(ordered[at], ordered[at + 1])) === 1 ? 2 : 1,
      );
    return [...new Set([...marginal(byHeight), ...marginal(byHeight.toReversed())])].map((line) => {
      const numbered = [...line.text.slice(0, 200).matchAll(/\d+/g)].map(
        ({ 0: digits, index: at }) =>
          `${line.text.slice(0, at)}#${Number(digits) - index}${line.text.slice(at + digits.length)}`,
      );
      const isFolio =
        /^\W*(?:\p{L}+\.? )?\d+(?: ?(?:\/|\p{L}+) ?\d+)?\W*$|[\t|·–—-] ?(?:\p{L}+ )?\d+(?: ?(?:\/|\p{L}+) ?\d+)?$|^\d+\t/u.test(
          line.text,
        );
      return {
        line,
        keys: [line.text, ...(isFolio ? numbered : [])].map((key) => `${Math.round(line.y / 4)} ${key}`),
      };
    });
  });
  const counts = new Map<string, number>();
  for (const key of edges.flat().flatMap(({ keys }) => keys)) counts.set(key, (counts.get(key) ?? 0) + 1);

  const seen = new Set<string>();
  return pages.map((lines, index) => {
    const dropped = edges[index]!.filter(({ line, keys }) => {
      if (line.text === String(index + 1)) return true;
      const key = keys.find((key) => counts.get(key)! >= Math.max(2, pages.length / 2));
      if (key === undefined || lines.length < 2) return false;
      const repeat = seen.has(key) || (key !== keys[0] && line.text.length < 16);
      seen.add(key);
      return repeat;
    });
    return lines.filter((line) => !dropped.some((edge) => edge.line === line));
  });
}
