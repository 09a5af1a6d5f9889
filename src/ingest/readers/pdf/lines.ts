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
