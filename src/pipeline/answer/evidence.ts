import type { Passage } from '../../knowledge/passage.js';
import { sha256 } from '../../platform/hash.js';
import { toEvidence, type Evidence } from '../prompts.js';

/**
 * How much the writer sees. `budget` is in bytes of UTF-8, which follow tokens more closely than characters do. The
 * best `certain` passages are taken before any is widened, each by at least `neighbours` and at most `radius`
 * passages on a side. A document of up to `wholeDocument` characters is given whole. All this is part of the response
 * key.
 */
export const EVIDENCE = { budget: 8000, certain: 4, neighbours: 2, wholeDocument: 3500, radius: 40 };

/** A passage that passed validation, in its document. */
export interface Placed {
  place: string;
  /** In the document's order. */
  passages: Passage[];
  at: number;
}

export interface Selection {
  /** Document by document, the best first, and each one's parts in order. */
  evidence: Evidence[];
  /** For each passage that passed, whether all of its section is there. */
  whole: boolean[];
}

const LIST_ITEM = /^[^\S\n]*(?:[-*+]|\d+[.)]) |^\|/m;
/** "Step 3: Connect", "3. Connect". */
const NUMBERED_HEADING =
  /(^| > )(?:\p{L}+ )?\d{1,2}(?![\d.]\d)[.):\s–—-](?:(?! > ).)*$|(^| > )\p{L}+ \d{1,2}$/u;

/** Steps that each have a numbered heading form one section. */
const sectionOf = ({ heading }: Passage): string => heading.replace(NUMBERED_HEADING, ' > #');

/**
 * Chooses what the writer sees, within the budget. The best few passages are sure of a place. Then each one in turn is
 * widened to its section, and with what is left to its subsections and neighbours.
 */
export function selectEvidence(ranked: readonly Placed[]): Selection {
  const documents = new Map<string, Passage[]>();
  const chosen = new Map<string, Evidence>();
  const texts = new Set<string>();
  let left = EVIDENCE.budget;
  const take = ({ place, passages }: Placed, at: number): boolean => {
    const passage = passages[at];
    if (!passage || chosen.has(passage.hash)) return passage !== undefined;
    const evidence = toEvidence(passage, place);
    const size = texts.has(evidence.hash) ? 0 : Buffer.byteLength(evidence.text);
    if (size > left && chosen.size > 0) return false;
    left -= size;
    chosen.set(passage.hash, evidence);
    texts.add(evidence.hash);
    return true;
  };
  /** Adds neighbouring passages while `belongs` accepts them, one on each side in turn. False if some did not fit. */
  const widen = (placed: Placed, belongs: (passage: Passage, distance: number) => boolean): boolean => {
    let complete = take(placed, placed.at);
    for (let sides = complete ? [1, -1] : [], distance = 1; sides.length > 0; distance++) {
      sides = sides.filter((side) => {
        const at = placed.at + side * distance;
        const next = placed.passages[at];
        return next !== undefined && belongs(next, distance) && (take(placed, at) || (complete = false));
      });
    }
    return complete;
  };
  const inSection =
    ({ passages, at }: Placed) =>
    (other: Passage) =>
      sectionOf(other) === sectionOf(passages[at]!);

  for (const placed of ranked.slice(0, EVIDENCE.certain)) take(placed, placed.at);
  const whole = ranked.map((placed) => widen(placed, inSection(placed)));
  for (const placed of ranked) {
    const { heading } = placed.passages[placed.at]!;
    const isShort = placed.passages.reduce((sum, { text }) => sum + text.length, 0) <= EVIDENCE.wholeDocument;
    widen(
      placed,
      (other, distance) =>
        isShort ||
        distance <= EVIDENCE.neighbours ||
        inSection(placed)(other) ||
        other.heading.startsWith(`${heading} > `),
    );
  }

  for (const { place, passages } of ranked) documents.set(place, merge(documents.get(place) ?? [], passages));
  const evidence = [...documents.values()].flatMap((passages) =>
    passages.flatMap((passage, at) => {
      const one = chosen.get(passage.hash);
      if (!one || !texts.delete(one.hash)) return [];
      const isList = LIST_ITEM.test(passage.text) || NUMBERED_HEADING.test(passage.heading);
      const cut =
        isList &&
        [passages[at - 1], passages[at + 1]].some(
          (other) => other && !chosen.has(other.hash) && sectionOf(other) === sectionOf(passage),
        );
      return cut ? { ...one, cut, text: `${one.text}\n[…]`, hash: sha256(one.hash, cut) } : one;
    }),
  );
  return { evidence, whole };
}

/** Two stretches of one document as one, in order where they overlap. */
function merge(first: Passage[], second: Passage[]): Passage[] {
  const known = new Set(first.map(({ hash }) => hash));
  const overlap = second.findIndex(({ hash }) => known.has(hash));
  const isNew = ({ hash }: Passage) => !known.has(hash);
  return overlap < 0
    ? [...first, ...second]
    : [...second.slice(0, overlap), ...first, ...second.slice(overlap).filter(isNew)];
}
