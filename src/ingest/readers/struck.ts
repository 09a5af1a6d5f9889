const CODE_OR_STRUCK = /`[^`\n]*`|(?<![~\\])~~(?=[^\s~])((?:[^~]|~(?!~)){1,1000})(?<=\S)~~(?!~)[ \xa0]?/g;
const FIGURE_FOLLOWS = /^[^\d\n.|~]{0,16}\d/;
const ONLY_STRUCK = /^\s*(?:(?:[-+*]|\d{1,9}[.)]) +)?[*_]{0,3}~~(?:[^~]|~(?!~)){1,5000}~~[*_.]{0,4}$/;

/**
 * Drops a struck-out figure that has its replacement beside it. Other struck-out words keep their `~~` marks,
 * because the sentence may need them: "~~Fax~~ is no longer offered."
 */
export function withoutOldFigures(markdown: string): string {
  if (!markdown.includes('~~')) return markdown;
  return markdown.replace(CODE_OR_STRUCK, (whole, struck: string | undefined, at: number) => {
    const after = markdown.slice(at + whole.length, at + whole.length + 20);
    const isFigure = struck !== undefined && struck.length <= 40 && /\d/.test(struck);
    return isFigure && FIGURE_FOLLOWS.test(after) ? '' : whole;
  });
}

/** A paragraph without what its author took back. One that is struck out as a whole gives nothing. */
export const withoutStruck = (paragraph: string): string =>
  ONLY_STRUCK.test(paragraph) ? '' : withoutOldFigures(paragraph);
