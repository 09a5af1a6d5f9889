import type { Passage } from '../../knowledge/passage.js';
import { MOST_CHARS, opening } from './excerpt.js';
import { piecesOf } from './pieces.js';

/** A step of a numbered list that is not inside another list. */
const STEP = /^(\d{1,2})\\?[.)] /;

/**
 * Where the text at `offset` in the last of a section's passages belongs to a step of a numbered list, this
 * gives the start of that list, with the line that introduces it. `lead` is that line and the first step,
 * which say what the procedure is for.
 */
export function procedureStart(
  section: readonly Passage[],
  offset: number,
): { text: string; lead: string; passage: Passage } | undefined {
  let inList = false;
  for (const passage of section.toReversed()) {
    const { text } = passage;
    const pieces = piecesOf(text, MOST_CHARS);
    for (const [at, { start, end, kind }] of [...pieces.entries()].reverse()) {
      const opensLine = start === 0 || text[start - 1] === '\n';
      if (kind !== 'sentence' || !opensLine || (passage === section.at(-1) && start > offset)) continue;
      const step = Number(STEP.exec(text.slice(start, end))?.[1]);
      // A paragraph at the margin ends a list, so what follows it is no step.
      if (!step && !inList && (start === 0 || text[start - 2] === '\n')) return undefined;
      if (step === 1) {
        const before = pieces[at - 1];
        const introduced = before?.kind === 'sentence' && !STEP.test(text.slice(before.start, before.end));
        const rest = pieces.slice(introduced ? at - 1 : at);
        return { text: opening(text, rest), lead: text.slice(rest[0]!.start, end), passage };
      }
      inList ||= step > 1;
    }
  }
  return undefined;
}
