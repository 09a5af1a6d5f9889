import type { Piece } from './pieces.js';

export const MOST_CHARS = 600;
/** An excerpt that has the best sentence and its neighbours stops growing at this length. */
const AMPLE_CHARS = 400;

/** Whole pieces of the text from its start, for a passage whose heading is what the question asks. */
export function opening(text: string, pieces: readonly Piece[]): string {
  let to = 0;
  while (canTake(text, pieces, 0, to + 1)) to++;
  return withoutLeadIn(text, pieces, 0, to, 0);
}

/** The piece with the best score, and what stands around it. Of a table, the rows that score as well as it does. */
export function around(text: string, pieces: readonly Piece[], scores: readonly number[]): string {
  const best = scores.indexOf(Math.max(...scores));
  const anchor = pieces[best]!;
  if (anchor.kind === 'row') {
    let table = span(text, anchor, anchor);
    for (const [at, piece] of pieces.entries()) {
      if (
        at <= best ||
        piece.kind !== 'row' ||
        piece.header !== anchor.header ||
        scores[at] !== scores[best]
      ) {
        continue;
      }
      const longer = `${table}\n${text.slice(piece.start, piece.end)}`;
      if (longer.length <= MOST_CHARS) table = longer;
    }
    return table;
  }
  let [from, to] = [best, best];
  if (canTake(text, pieces, from, to + 1)) to++;
  // If the best sentence is a question, as in a FAQ, the sentence before it ends the previous answer, and is left out.
  const asks = /[?？؟][*_]*$/.test(span(text, anchor, anchor));
  const before = pieces[from - 1];
  if (!asks && before?.kind === 'sentence' && span(text, before, pieces[to]!).length <= MOST_CHARS) from--;
  while (span(text, pieces[from]!, pieces[to]!).length < AMPLE_CHARS && canTake(text, pieces, from, to + 1)) {
    to++;
  }
  return withoutLeadIn(text, pieces, from, to, best);
}

/** Code that a sentence introduces is taken whole, even past the limit. */
function canTake(text: string, pieces: readonly Piece[], from: number, to: number): boolean {
  const [first, previous, last] = [pieces[from]!, pieces[to - 1]!, pieces[to]];
  if (!last) return false;
  const introduced = last.kind === 'code' && (to - from === 1 || leadsIn(text, previous));
  return span(text, first, introduced ? previous : last).length <= MOST_CHARS;
}

function withoutLeadIn(
  text: string,
  pieces: readonly Piece[],
  from: number,
  to: number,
  kept: number,
): string {
  return span(text, pieces[from]!, pieces[to > kept && leadsIn(text, pieces[to]!) ? to - 1 : to]!);
}

const leadsIn = (text: string, piece: Piece): boolean =>
  /[:：?？؟][*_]*$/.test(text.slice(piece.start, piece.end));

/** The text from one piece to another, as Markdown that stands alone. */
export function span(text: string, first: Piece, last: Piece): string {
  return (first.kind === 'row' ? first.header : '') + text.slice(first.start, last.end);
}
