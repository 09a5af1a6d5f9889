import type { Block } from '../../chunking/index.js';
import { looksLikeHeading } from '../office/document.js';
import { withoutStruck } from '../struck.js';
import type { Line } from './lines.js';
import { withTables, withWrappedRows } from './tables.js';

const LIST_ITEM = /^(?:[-–*]|\p{Nd}{1,3}[.)])\s/u;
const MAX_REORDERED = 500;
const UNSPACED = /[\u0e00-\u0e7f\u3000-\u9fff\uff00-\uffef]/;

/** A PDF has no structure, only placed characters: size or weight tells a heading, spacing a paragraph, font code. */
export function layOut(pages: Line[][]): Block[][] {
  const all = pages.flat();
  const prose = all.filter((line) => !line.monospace);
  // A typescript is all in one fixed-width font.
  const hasCode = prose.length > all.length * 0.1;
  const bodySize = commonest((hasCode ? prose : all).map((line) => [line.size, line.text.length]));
  const steps = all.slice(1).flatMap((line, at): [number, number][] => {
    const step = Math.round((all[at]!.y - line.y) / line.size / 0.05) * 0.05;
    return line.size === bodySize &&
      step > 0.8 &&
      step < 2.6 &&
      all[at]!.text.length > 30 &&
      !/[.!?:。]$/.test(all[at]!.text)
      ? [[step, 1]]
      : [];
  });
  const leading = commonest(steps) || 1.25;

  const grouped = withTables(pages.map(withWrappedRows)).map((lines) =>
    inReadingOrder(paragraphsOf(lines, leading, hasCode)),
  );
  // Where most of the text is bold, weight tells nothing.
  const isPlain = commonest(all.map((line) => [line.bold ? 1 : 0, line.text.length])) === 0;
  const isBoldHeading = (lines: Line[]): boolean =>
    isPlain &&
    lines.length <= 2 &&
    lines.every((line) => line.bold && !line.cells && line.size >= bodySize) &&
    looksLikeHeading(lines.map(({ text }) => text).join(' '));
  const isHeading = (lines: Line[]): boolean =>
    !lines[0]!.table &&
    lines[0]!.size > bodySize * 1.12 &&
    lines.length <= 3 &&
    /\p{L}.|\p{Lo}/u.test(lines[0]!.text);
  const sizes = [
    ...new Set(
      grouped
        .flat()
        .filter(isHeading)
        .map((lines) => lines[0]!.size),
    ),
  ].sort((a, b) => b - a);

  return grouped.map((paragraphs) =>
    paragraphs.map((lines): Block => {
      if (lines[0]!.table) return lines[0]!.table;
      if (isHeading(lines)) {
        return { kind: 'heading', level: sizes.indexOf(lines[0]!.size) + 1, text: unwrap(lines) };
      }
      if (isBoldHeading(lines)) {
        // "2.1 Dogs" stands under "2 Pets".
        const depth = /^\d+((?:\.\d+)*)/.exec(lines[0]!.text)?.[1]?.split('.').length ?? 1;
        const level = sizes.length + (lines[0]!.size > bodySize ? 1 : 2) + depth;
        return { kind: 'heading', level, text: unwrap(lines) };
      }
      if (hasCode && lines[0]!.monospace) return { kind: 'code', language: '', code: indented(lines) };
      return { kind: 'text', text: withoutStruck(unwrap(lines)).replace(/^(?=```|~~~)/gm, '\\') };
    }),
  );
}

function commonest(weighted: [value: number, weight: number][]): number {
  const totals = new Map<number, number>();
  for (const [value, weight] of weighted) totals.set(value, (totals.get(value) ?? 0) + weight);
  return [...totals].sort((a, b) => b[1] - a[1])[0]?.[0] ?? 0;
}

function paragraphsOf(lines: Line[], leading: number, hasCode: boolean): Line[][] {
  const paragraphs: Line[][] = [];
  for (const line of lines) {
    const paragraph = paragraphs.at(-1);
    const above = paragraph?.at(-1);
    if (paragraph && above && !endsHeading(paragraph, line) && continues(above, line, leading, hasCode)) {
      paragraph.push(line);
    } else paragraphs.push([line]);
  }
  return paragraphs;
}

/**
 * The order of drawing is mostly that of reading, columns included. But a browser draws a positioned box
 * last, so a paragraph moves up before any that stands below it in the same column.
 */
function inReadingOrder(paragraphs: Line[][]): Line[][] {
  if (paragraphs.length > MAX_REORDERED) return paragraphs;
  const ordered: Line[][] = [];
  for (const paragraph of paragraphs) {
    const { x, y, width } = paragraph[0]!;
    const at = ordered.findIndex(
      ([first]) => first!.y < y && first!.x < x + width && x < first!.x + first!.width,
    );
    ordered.splice(at < 0 ? ordered.length : at, 0, paragraph);
  }
  return ordered;
}

/** A short bold line may stand straight above its text. */
function endsHeading([first, second]: Line[], next: Line): boolean {
  return (
    !second && !!first?.bold && !next.bold && first.width < next.width * 0.75 && !/^\p{Ll}/u.test(next.text)
  );
}

function continues(above: Line, line: Line, leading: number, hasCode: boolean): boolean {
  if (above.table || line.table || Math.abs(above.size - line.size) > 0.5) return false;
  const step = (above.y - line.y) / line.size;
  if (hasCode && (above.monospace || line.monospace)) {
    return above.monospace === line.monospace && step > 0 && step < 3;
  }
  if (above.text.includes('\t') && line.text.includes('\t')) return step > 0 && step < 3;
  // Text that jumps up has gone on in the next column.
  return step < 0 ? /^\p{Ll}/u.test(line.text) : step < leading + 0.25;
}

/** Joins the lines that the margin broke, and keeps the breaks that the author made. */
function unwrap(lines: Line[]): string {
  const widest = lines.reduce((most, line) => Math.max(most, line.width), 0);
  const parts = lines.map((line, at) => {
    const next = lines[at + 1];
    if (!next) return line.text;
    const wrapped = line.width > widest * 0.75 && line.width > line.size * 12;
    if (!wrapped || LIST_ITEM.test(next.text) || `${line.text}${next.text}`.includes('\t')) {
      return `${line.text}\n`;
    }
    if (/\p{L}[-‐\xad]$/u.test(line.text.slice(-3))) {
      // Only a plain word was hyphenated by the typesetter; `max-age-` or `X-` has a hyphen of its own.
      const typeset =
        /(?:^|\s)\p{L}\p{Ll}+.$/u.test(line.text.slice(-40)) && /^\p{Ll}+(?:[\s.,;:)]|$)/u.test(next.text);
      return typeset ? line.text.slice(0, -1) : line.text;
    }
    return UNSPACED.test(line.text.at(-1)!) && UNSPACED.test(next.text[0]!) ? line.text : `${line.text} `;
  });
  return parts.join('').replaceAll('\t', ' | ');
}

function indented(lines: Line[]): string {
  const left = lines.reduce((least, line) => Math.min(least, line.x), Infinity);
  return lines
    .map((line) => ' '.repeat(Math.min(Math.round((line.x - left) / (line.size * 0.6)) || 0, 80)) + line.text)
    .join('\n');
}
