import type { DocumentLayout, Layout } from './layout.js';
import { ROW_SPAN, type Places } from './postings.js';

/**
 * BM25F: how soon repeats stop counting, how much length counts, and the weights of title and heading. The text weighs
 * 1.
 */
const PASSAGE = { saturation: 1.1, length: 0.5, title: 4, heading: 3 };
const DOCUMENT = { saturation: 1.2, length: 0.8, title: 10, heading: 1 };
/** The weight of a document's score in the score of each of its passages. */
const DOCUMENT_SHARE = 0.8;
/** Each better passage of the same document takes about this share off, so that one page cannot fill the list. */
const CROWDING = 0.12;

export interface Scored {
  slot: number;
  score: number;
}

export const idf = (holders: number, all: number): number =>
  Math.log(1 + (all - holders + 0.5) / (holders + 0.5));

const saturate = (count: number, at: number): number => (count * (at + 1)) / (count + at);

/** Adds up the evidence of one search, for each passage and for each document as a whole. */
export class Scores {
  readonly #layout: Layout;
  readonly #passages: Float64Array;
  readonly #documents: Float64Array;
  /** Weighted counts of the term being added, and zero between terms. */
  readonly #counts: Float64Array;

  constructor(layout: Layout) {
    this.#layout = layout;
    this.#passages = new Float64Array(layout.ids.length);
    this.#counts = new Float64Array(layout.ids.length);
    this.#documents = new Float64Array(layout.documents.length);
  }

  /** Counts in a term, or a pair of terms, that occurs at these places. */
  add(places: Places, weight: number): void {
    const { slots, documents } = this.#count(places);
    const [allPassages, allDocuments] = [this.#passages.length, this.#documents.length];
    const worth = (weight * (idf(slots.length, allPassages) + idf(documents.length, allDocuments))) / 2;
    for (const slot of slots) {
      this.#passages[slot]! += worth * saturate(this.#counts[slot]!, PASSAGE.saturation);
      this.#counts[slot] = 0;
    }
    // Where documents are long, a word has to recur more often to show that one is about it.
    const saturation = DOCUMENT.saturation * Math.sqrt(allPassages / allDocuments);
    for (const { number, count } of documents) {
      this.#documents[number]! += DOCUMENT_SHARE * worth * saturate(count, saturation);
    }
  }

  /** The best score among the passages at these places, or among all. */
  highest(places?: Places): number {
    const { documentOf } = this.#layout;
    let highest = 0;
    for (let at = 0; at < (places ?? documentOf).length; at++) {
      const slot = places ? Math.floor(places[at]! / ROW_SPAN) : at;
      highest = Math.max(highest, this.#passages[slot]! + this.#documents[documentOf[slot]!]!);
    }
    return highest;
  }

  /**
   * Ties are broken by the document's hash and then by the place in it, so the order of ingests does not affect the
   * result.
   */
  best(k: number, isWanted: (document: DocumentLayout) => boolean): Scored[] {
    const { documents, documentOf } = this.#layout;
    const precedes = (a: Scored, b: Scored): boolean => {
      if (a.score !== b.score) return a.score > b.score;
      const [one, other] = [documents[documentOf[a.slot]!]!, documents[documentOf[b.slot]!]!];
      return one.hash === other.hash ? a.slot - one.first < b.slot - other.first : one.hash < other.hash;
    };
    const best: Scored[] = [];
    for (const [number, document] of documents.entries()) {
      const { first, end } = document;
      const shared = this.#documents[number]!;
      if (shared === 0 || !isWanted(document)) continue;
      const floor = best[k - 1]?.score ?? 0;
      const own: Scored[] = [];
      for (let slot = first; slot < end; slot++) {
        const score = this.#passages[slot]! + shared;
        if (score > shared && score >= floor) insert(own, { slot, score }, k, precedes);
      }
      for (const [rank, { slot, score }] of own.entries()) {
        insert(best, { slot, score: score / (1 + CROWDING * rank) }, k, precedes);
      }
    }
    return best;
  }

  #count(places: Places): { slots: number[]; documents: { number: number; count: number }[] } {
    const { documents, documentOf, headingEnds, lengths, totalLength } = this.#layout;
    const counts = this.#counts;
    const perPassage = (PASSAGE.length * lengths.length) / (totalLength || 1);
    const perDocument = (DOCUMENT.length * documents.length) / (totalLength || 1);
    const slots: number[] = [];
    const holders: { number: number; count: number }[] = [];
    for (let at = 0; at < places.length;) {
      const number = documentOf[Math.floor(places[at]! / ROW_SPAN)]!;
      const { first, end, titleEnd, length } = documents[number]!;
      const titleLimit = first * ROW_SPAN + titleEnd;
      const inTitle = places[at]! < titleLimit;
      if (inTitle) {
        counts.fill(PASSAGE.title, first, end);
        for (let slot = first; slot < end; slot++) slots.push(slot);
        while (at < places.length && places[at]! < titleLimit) at++;
      }
      let count = 0;
      while (at < places.length && places[at]! < end * ROW_SPAN) {
        const slot = Math.floor(places[at]! / ROW_SPAN);
        const headingLimit = slot * ROW_SPAN + headingEnds[slot]!;
        const rowLimit = (slot + 1) * ROW_SPAN;
        let inHeading = 0;
        let inText = 0;
        for (; at < places.length && places[at]! < rowLimit; at++) {
          if (places[at]! < headingLimit) inHeading++;
          else inText++;
        }
        if (!inTitle) slots.push(slot);
        counts[slot]! +=
          inHeading * PASSAGE.heading + inText / (1 - PASSAGE.length + perPassage * lengths[slot]!);
        count += inHeading * DOCUMENT.heading + inText;
      }
      count /= 1 - DOCUMENT.length + perDocument * length;
      holders.push({ number, count: count + (inTitle ? DOCUMENT.title : 0) });
    }
    return { slots, documents: holders };
  }
}

/** Keeps `list` in order and no longer than `most`. */
function insert(
  list: Scored[],
  entry: Scored,
  most: number,
  precedes: (a: Scored, b: Scored) => boolean,
): void {
  let at = list.length;
  while (at > 0 && precedes(entry, list[at - 1]!)) at--;
  if (at >= most) return;
  list.splice(at, 0, entry);
  if (list.length > most) list.pop();
}
