import bidiModule from 'bidi-js';

// The package is CommonJS, and its types describe an ES module.
const bidi = (bidiModule as unknown as typeof bidiModule.default)();

const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/g;

export const hasRightToLeft = (text: string): boolean => text.search(RIGHT_TO_LEFT) >= 0;

export const isMostlyRightToLeft = (text: string): boolean =>
  (text.match(RIGHT_TO_LEFT)?.length ?? 0) * 2 > (text.match(/\p{L}/gu)?.length ?? 0);

/** Turns the order of reading into the order on the page, and back. Numbers and Latin words keep theirs. */
export function reordered(text: string, direction: 'ltr' | 'rtl'): string {
  const indices = bidi.getReorderedIndices(text, bidi.getEmbeddingLevels(text, direction));
  return indices.map((at) => text[at]).join('');
}

/** Some writers store a bracket by its shape on the page, so that the closing one comes first. */
export function withBracketsPaired(text: string): string {
  if (!/^[^()]*\)[^()]*\(/.test(text) || /\([^()]*\)[^()]*$/.test(text.slice(-200))) return text;
  return text.replace(/[()]/g, (bracket) => (bracket === '(' ? ')' : '('));
}
