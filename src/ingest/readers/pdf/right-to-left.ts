import bidiModule from 'bidi-js';
import type { Glyph } from './drawing.js';

// The package is CommonJS, and its types describe an ES module.
const bidi = (bidiModule as unknown as typeof bidiModule.default)();

const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/g;
const ARABIC = /\p{Script_Extensions=Arabic}/u;
const NON_JOINER = '\u200c';
const MARK_OR_NON_JOINER = /(?=[\u0590-\u08ff])\p{M}|\u200c/gu;
const BRACKETS = ['()', '[]', '«»'] as const;

export const hasRightToLeft = (text: string): boolean => text.search(RIGHT_TO_LEFT) >= 0;

export const isMostlyRightToLeft = (text: string): boolean =>
  (text.match(RIGHT_TO_LEFT)?.length ?? 0) * 2 > (text.match(/\p{L}/gu)?.length ?? 0);

/** Turns the order of reading into the order on the page, and back. Numbers and Latin words keep theirs. */
export function reordered(text: string, direction: 'ltr' | 'rtl'): string {
  // On the page a mark comes before its letter, so it cannot take its direction from what precedes it.
  const levels = bidi.getEmbeddingLevels(text.replace(MARK_OR_NON_JOINER, 'ا'), direction);
  return bidi
    .getReorderedIndices(text, levels)
    .map((at) => text[at])
    .join('');
}

/** A line as it stands on the page, from left to right, in the order of reading. */
export function asRead(shown: string, onRightToLeftPage: boolean): string {
  const letters = shown.match(/\p{L}/gu) ?? [];
  const isLatinSentence =
    letters.length > 0 && /^\s*[\p{L}\d]/u.test(shown) && !hasRightToLeft(`${letters[0]}${letters.at(-1)}`);
  const fromRight = isMostlyRightToLeft(shown) || (onRightToLeftPage && !isLatinSentence);
  return BRACKETS.reduce(withPaired, reordered(shown, fromRight ? 'rtl' : 'ltr')).replace(
    /^\p{Nd}{1,3}[.)](?=\p{Lo})/u,
    '$& ',
  );
}

/** Some writers store a bracket by its shape on the page, so that the closing one comes first. */
function withPaired(text: string, pair: string): string {
  const [open, close] = [pair[0]!, pair[1]!];
  const signs = [...text].filter((sign) => sign === open || sign === close);
  if (signs[0] !== close || signs.at(-1) !== open) return text;
  return [...text].map((sign) => (sign === open ? close : sign === close ? open : sign)).join('');
}

/**
 * The words of a page, each spelled as it stands from left to right. PDF.js's own text will not do: it turns the letters
 * of a ligature round, so that "لا" reads "ال", parts vowel marks from their letters, and drops Persian's non-joiner.
 */
export function wordsOf(glyphs: readonly Glyph[]): Glyph[] {
  const lines: Glyph[][] = [];
  for (const glyph of withMarksAttached(glyphs)) {
    const line = lines.at(-1);
    if (line && Math.abs(line[0]!.y - glyph.y) < Math.max(line[0]!.size, glyph.size) * 0.6) line.push(glyph);
    else lines.push([glyph]);
  }
  return lines.flatMap((line) => {
    const words: Glyph[] = [];
    for (const glyph of withNonJoiners(line).sort((a, b) => a.x - b.x)) {
      const word = words.at(-1);
      const joins = word?.font === glyph.font && word.text !== ' ' && glyph.text !== ' ';
      if (joins && word.size === glyph.size && glyph.x - word.x - word.width < glyph.size * 0.15) {
        word.text += glyph.text;
        word.width = Math.max(word.width, glyph.x + glyph.width - word.x);
      } else words.push(glyph);
    }
    return words;
  });
}

/** A glyph with no width belongs to the one that it stands over, which is drawn just before or after it. */
function withMarksAttached(glyphs: readonly Glyph[]): Glyph[] {
  const bases: Glyph[] = [];
  let marks: Glyph[] = [];
  const attach = (after?: Glyph) => {
    for (const { text, x, y, size } of marks.reverse()) {
      const distance = (base: Glyph | undefined) =>
        base && /\p{L}/u.test(base.text) && Math.abs(base.y - y) < size
          ? Math.max(base.x - x, x - base.x - base.width, 0)
          : Infinity;
      const base = distance(after) <= distance(bases.at(-1)) + size * 0.1 ? after : bases.at(-1);
      if (base) base.text = hasRightToLeft(base.text) ? text + base.text : base.text + text;
    }
    marks = [];
  };
  for (const drawn of glyphs) {
    const letters = drawn.text.replace(/\s+/g, ' ').replace(/\p{Cc}|(?!\u200c)\p{Cf}/gu, '');
    const glyph = { ...drawn, text: hasRightToLeft(letters) ? reordered(letters, 'rtl') : letters };
    if (!letters) continue;
    if (glyph.width === 0 && letters === ' ') bases.push(glyph);
    else if (glyph.width === 0 || /^\p{M}+$/u.test(letters)) marks.push(glyph);
    else {
      attach(glyph);
      bases.push(glyph);
    }
  }
  attach();
  return bases;
}

/** A sign that takes no room is drawn as a space, with the next letter on top of it. */
function withNonJoiners(line: Glyph[]): Glyph[] {
  return line.filter(({ text, x, size }, at) => {
    const [before, after] = [line[at - 1], line[at + 1]];
    if (text !== ' ' || !after || Math.abs(after.x - x) > size * 0.05) return true;
    if (before && ARABIC.test(before.text) && ARABIC.test(after.text)) after.text = NON_JOINER + after.text;
    return false;
  });
}
