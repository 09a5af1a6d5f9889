import type { Chunk } from '../passage.js';

/** How many passages on each side of the expected place are compared. */
const REACH = 6;
/** What a place at the edge of that reach loses, where sharing every word gains 1. */
const DISTANCE_COST = 0.5;

/** Where each section begins, and at last where the document ends. */
const sectionStarts = (chunks: readonly Chunk[]): number[] => [
  ...chunks.flatMap(({ heading }, at) => (heading === chunks[at - 1]?.heading ? [] : [at])),
  chunks.length,
];

const wordsOf = ({ heading, text }: Chunk): Set<string> =>
  new Set(`${heading} ${text}`.toLowerCase().match(/[\p{L}\p{N}_]{2,}/gu));

/**
 * The index of the passage in another copy of a document that says what `own[at]` does. Versions keep their headings,
 * and translations the order of their sections. Code, names and numbers are the same in both.
 */
export function counterpart(own: readonly Chunk[], at: number, other: readonly Chunk[]): number {
  const { heading, text } = own[at]!;
  const [starts, otherStarts] = [sectionStarts(own), sectionStarts(other)];
  const section = starts.findLastIndex((start) => start <= at);
  const same = other.findIndex((chunk) => chunk.heading === heading && chunk.text === text);
  if (same >= 0) return same;
  const named = otherStarts.findIndex((start) => other[start]?.heading === heading);
  const twin = named >= 0 ? named : starts.length === otherStarts.length ? section : undefined;
  const [from, to] = twin === undefined ? [0, own.length] : [starts[section]!, starts[section + 1]!];
  const [first, end] = twin === undefined ? [0, other.length] : [otherStarts[twin]!, otherStarts[twin + 1]!];
  const expected = first + ((at - from + 0.5) / (to - from)) * (end - first) - 0.5;

  const words = wordsOf(own[at]!);
  let best = { at: first, fit: -Infinity };
  for (
    let place = Math.max(first, Math.ceil(expected - REACH));
    place < end && place <= expected + REACH;
    place++
  ) {
    const theirs = wordsOf(other[place]!);
    const shared =
      [...words].filter((word) => theirs.has(word)).length / (Math.max(words.size, theirs.size) || 1);
    const fit = Math.sqrt(shared) - (DISTANCE_COST * Math.abs(place - expected)) / REACH;
    if (fit > best.fit) best = { at: place, fit };
  }
  return best.at;
}
