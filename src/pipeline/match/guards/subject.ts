import type { Lexicon } from '../../../text/lexicon.js';
import { exclusiveDiffer } from './exclusive.js';
import { formsOf, onlyIn, stemsOf, type Differs, type Wording } from './wording.js';

const SCRIPTS = ['Cyrillic', 'Arabic', 'Han', 'Hangul', 'Thai', 'Greek', 'Hebrew', 'Devanagari'].map(
  (script) => new RegExp(`\\p{sc=${script}}`, 'u'),
);

export function languageDiffers(a: Wording, b: Wording): boolean {
  if (a.language && b.language && a.language !== b.language) return true;
  return SCRIPTS.some((script) => script.test(a.folded) !== script.test(b.folded));
}

export function hasOwnName(a: Wording, b: Wording): boolean {
  const [stems, forms] = [stemsOf(b), formsOf(b)];
  return a.words.some((word) => word.isName && !stems.has(word.stem) && !forms.has(word.form));
}

/** One frame around wholly other words, or the same words under another question word. */
export function subjectDiffers({ questionWords }: Lexicon): Differs {
  const asksOtherwise = exclusiveDiffer(questionWords);
  const content = ({ words }: Wording) =>
    new Set(words.filter(({ isContent }) => isContent).map(({ stem }) => stem));
  const frame = ({ words }: Wording) =>
    words.flatMap(({ isContent, form }) => (isContent ? [] : form)).join(' ');
  return (a, b) => {
    const [ours, theirs] = [content(a), content(b)];
    const own = onlyIn(ours, theirs).length;
    if (own === ours.size) return frame(a) !== '' && frame(a) === frame(b);
    return own === 0 && ours.size === theirs.size && asksOtherwise(a, b);
  };
}

/** A line of exclusive names, for people who type them in lower case. */
export function countries(): string[][] {
  const names = new Intl.DisplayNames('en', { type: 'region', fallback: 'none' });
  const letters = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'];
  const all = letters.flatMap((first) =>
    letters.flatMap((second) => names.of(first + second)?.toLowerCase() ?? []),
  );
  return [...new Set(all)].filter((name) => !name.includes(' ')).map((name) => [name]);
}
