import type { Passage } from '../../knowledge/passage.js';
import { isFiller } from '../../text/analysis/fillers.js';
import { forms, isFragment, isTerm } from '../../text/analysis/terms.js';

export interface HeadingMatch {
  /** From 0 to 1, how many words the question and the passage's own heading share, function words included. */
  likeness: number;
  /** They are the same words in the same order. */
  same?: true;
  /** Set when the question restates a heading above the passage: the headings down to that one. */
  restated?: string;
}

/**
 * A question restates a heading when it has all of that heading's subject, and no other subject than the title and
 * the headings on the way there. So "How do I install the agent?" restates "Agent > Installation".
 */
export function matchHeadings(question: string, { title, heading }: Passage, language: string): HeadingMatch {
  const wordsOf = (text: string) => new Set(forms(text, language).filter((form) => !isFragment(form)));
  const subjectOf = (words: Set<string>) =>
    [...words].filter((word) => isTerm(word) && !isFiller(word, language));
  const asked = wordsOf(question);
  const levels = heading.split(' > ');
  const own = wordsOf(levels.at(-1)!);
  const shared = new Set([...own].filter((word) => asked.has(word)));
  const likeness = (2 * shared.size) / (own.size + asked.size);
  // A question with no subject, such as "Who are we?", restates a heading only if both have the same words in order.
  if (likeness === 1 && [...own].join() === [...asked].join()) {
    return { likeness, same: true, restated: heading };
  }

  const depth = levels.findLastIndex((level, at) => {
    const subject = subjectOf(wordsOf(level));
    if (subject.length === 0 || !subject.every((term) => asked.has(term))) return false;
    const above = wordsOf([title, ...levels.slice(0, at + 1)].join('\n'));
    return subjectOf(asked).every((term) => above.has(term));
  });
  return {
    likeness: subjectOf(shared).length > 0 ? likeness : 0,
    ...(depth >= 0 && { restated: levels.slice(0, depth + 1).join(' > ') }),
  };
}

/** The last passages of `earlier` that stand under `headings`, which are the start of that section. */
export function underHeadings(headings: string, earlier: readonly Passage[]): Passage[] {
  const outside = ({ heading }: Passage) => !`${heading} > `.startsWith(`${headings} > `);
  return earlier.slice(earlier.findLastIndex(outside) + 1);
}

/** A heading with nothing under it is stored with itself as its text, and answers nothing. */
export const isBareHeading = ({ heading, text }: Passage): boolean => text === heading.split(' > ').at(-1);
