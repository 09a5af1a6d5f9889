import type { Lexicon } from '../../../text/lexicon.js';
import { onlyIn, stemsOf, type Differs, type Word, type Wording } from './wording.js';

/** "From A to B" against "from B to A": a word that follows "from" in one question follows "to" in the other. */
export function rolesReversed(words: Lexicon): Differs {
  const markers = new Set([...words.from, ...words.to]);
  const marked = ({ words: all, language }: Wording, by: string[]) => {
    const stems = new Set<string>();
    let left = 0;
    for (const { form, stem, isContent } of all) {
      if (markers.has(form) && !(form === 'a' && (language ?? 'en') === 'en')) {
        left = by.includes(form) ? 3 : 0;
      } else if (left-- > 0 && (isContent || form.length === 1)) stems.add(stem);
    }
    return stems;
  };
  return (a, b) => {
    const [aFrom, aTo, bFrom, bTo] = [
      marked(a, words.from),
      marked(a, words.to),
      marked(b, words.from),
      marked(b, words.to),
    ];
    return onlyIn(aFrom, aTo).some((stem) => bTo.has(stem) && !bFrom.has(stem));
  };
}

/** "A to B" and "B into A", with no "from" to mark the start. */
export function endsExchanged(words: Lexicon): Differs {
  const ends = ({ words: all }: Wording) =>
    all.flatMap(({ form }, at) => {
      if (!words.to.includes(form) || form === 'a') return [];
      const stems = (some: Word[]) => some.filter((word) => word.isContent).map((word) => word.stem);
      return { before: stems(all.slice(Math.max(0, at - 2), at)), after: stems(all.slice(at + 1, at + 4)) };
    });
  const crosses = (start: string[], end: string[], otherStart: string[]) =>
    start.some((stem) => end.includes(stem) && !otherStart.includes(stem));
  return (a, b) =>
    ends(a).some((ours) =>
      ends(b).some(
        (theirs) =>
          crosses(ours.before, theirs.after, theirs.before) &&
          crosses(theirs.before, ours.after, ours.before),
      ),
    );
}

/**
 * Two words have changed sides of a third, as in "Does A need B?" and "Does B need A?". A phrase that merely moves to
 * the other end of the sentence does not count.
 */
export function placesSwapped(words: Lexicon): Differs {
  const directed = new Set([...words.from, ...words.to, ...words.pivots]);
  const symmetric = new Set(['and', 'or', 'vs', 'versus', 'y', 'et', 'und', 'и', 'или', '和']);
  return (a, b) => {
    const place = new Map(b.words.map((word, at) => [word.stem, at]));
    const [ours, theirs] = [stemsOnce(a), stemsOnce(b)];
    const shared = a.words.filter(({ stem }) => ours.get(stem) && theirs.get(stem));
    const ownWords = onlyIn(stemsOf(a), stemsOf(b)).length + onlyIn(stemsOf(b), stemsOf(a)).length;
    // When both questions have exactly the same words, small words count too, since order is all that can differ.
    const counts = (word: Word) => word.isContent || word.isName || ownWords === 0;
    return (
      shared.some((pivot, at) => {
        if (symmetric.has(pivot.form) || !(directed.has(pivot.form) || (ownWords <= 2 && counts(pivot)))) {
          return false;
        }
        const middle = place.get(pivot.stem)!;
        return (
          shared.slice(0, at).some((word) => counts(word) && place.get(word.stem)! > middle) &&
          shared.slice(at + 1).some((word) => counts(word) && place.get(word.stem)! < middle)
        );
      }) ||
      (ownWords === 0 && exchanged(a, b, symmetric))
    );
  };
}

/** For each stem, whether only one word has it. */
function stemsOnce({ words }: Wording): Map<string, boolean> {
  const once = new Map<string, boolean>();
  for (const { stem } of words) once.set(stem, !once.has(stem));
  return once;
}

/** Whether the questions are word for word the same, except that two content words have changed places. */
function exchanged(a: Wording, b: Wording, symmetric: Set<string>): boolean {
  if (a.words.length !== b.words.length) return false;
  const moved = a.words.flatMap((word, at) => (word.stem === b.words[at]!.stem ? [] : [at]));
  const [first = 0, second = 0] = moved;
  const listed =
    a.words.slice(first, second).some((word) => symmetric.has(word.form)) && second - first === 2;
  return moved.length === 2 && !listed && moved.every((at) => a.words[at]!.isContent);
}
