import { mapParts } from '../../text/addresses.js';
import { terms } from '../../text/analysis/terms.js';
import { withoutLatex } from './latex.js';
import { isCited, normaliseMarks, withoutMarks, type Shown } from './marks.js';
import { askBackIn, withoutAskBackLabel } from './ask-back.js';

/** What the prompt asks for when the passages hold no answer. */
export const NOT_FOUND = 'NOT_FOUND';
const SENTINEL = /(?<![A-Za-z\d]|[A-Z\d]_)NOT\\?_FOUND(?![A-Za-z\d]|_[A-Z\d])/g;
/**
 * Replaces NOT_FOUND inside an answer that covers only part of the question. It becomes a sentence in the asker's
 * language when the answer is sent.
 */
export const MISSING = '[^missing]';
const STANDS_IN_EVIDENCE = 0.8;

export type Reply = { kind: 'cited' | 'uncited' | 'asks-back'; text: string } | { kind: 'declined' };

/**
 * Hears of each piece of an answer that is being written. `read` gives the Markdown so far, if it may be shown, and is
 * too slow to call for every piece.
 */
export type DraftListener = (read: () => string | undefined) => void;

/** Reads what the writer sent. No list of phrases decides what is a refusal: only whether the reply cites. */
export function readReply(raw: string, shown: Shown, question: string): Reply {
  const text = withoutLatex(normaliseMarks(unwrapped(raw.trim()), shown, question)).trim();
  const bare = withoutMarks(text).replace(/[^\p{L}\p{N}]/gu, '');
  if (/^(notfound)?$/i.test(bare)) return { kind: 'declined' };
  const askedBack = askBackIn(withoutMarks(text), isCited(text));
  if (askedBack !== undefined) {
    return askedBack ? { kind: 'asks-back', text: askedBack } : { kind: 'declined' };
  }
  const isSubject = [question, ...shown.map((one) => one.text)].some((known) => known.search(SENTINEL) >= 0);
  if (isCited(text)) {
    const inWords = (part: string, isCode: boolean) =>
      isCode ? part : withoutAskBackLabel(part).replace(SENTINEL, MISSING);
    return { kind: 'cited', text: isSubject ? text : mapParts(text, inWords) };
  }
  if (!isSubject && text.search(SENTINEL) >= 0) return { kind: 'declined' };
  return { kind: 'uncited', text };
}

/** Some models put their whole reply into a fence. One without a language counts only if it holds a citation. */
function unwrapped(reply: string): string {
  const [, , language, inside] = /^(`{3,})(markdown|md|text|)[ \t]*\n([^]*?)(?:\n\1)?$/.exec(reply) ?? [];
  if (inside === undefined) return reply;
  return /^m/.test(language!) || (/\[S\d+\]/.test(inside) && !inside.includes('```')) ? inside : reply;
}

/** The number of the passage that holds most of the text's words, if the evidence holds nearly all of them. */
export function passageQuoted(text: string, shown: Shown, question: string): number | undefined {
  const own = [...new Set(terms(text))];
  const held = shown.map((one) => new Set(terms(one.text)));
  const standing = own.filter((term) => held.some((passage) => passage.has(term)));
  // A refusal repeats the question's words, which the passages hold too, so those prove nothing.
  const asked = new Set(terms(question));
  const isNew = (term: string) => !asked.has(term);
  if (
    !standing.some(isNew) ||
    standing.filter(isNew).length < STANDS_IN_EVIDENCE * own.filter(isNew).length
  ) {
    return undefined;
  }
  const counts = held.map((passage) => standing.filter((term) => passage.has(term)).length);
  return counts.indexOf(Math.max(...counts)) + 1;
}
