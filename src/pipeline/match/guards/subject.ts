import { UNSPACED } from '../../../text/analysis/scripts.js';
import type { Lexicon } from '../../../text/lexicon.js';
import { exclusiveDiffer } from './exclusive.js';
import { formsOf, onlyIn, stemsOf, type Differs, type Wording } from './wording.js';

const SCRIPTS = ['Cyrillic', 'Arabic', 'Han', 'Hangul', 'Thai', 'Greek', 'Hebrew', 'Devanagari'].map(
  (script) => new RegExp(`\\p{sc=${script}}`, 'u'),
);

/**
 * Whether the questions are in different languages or scripts. A text too short to show its language counts as being
 * in the other's only if the other has its words too.
 */
export function languageDiffers(a: Wording, b: Wording): boolean {
  if (a.language && b.language) {
    if (a.language !== b.language) return true;
  } else if (!UNSPACED.test(a.folded) && (leavesLanguageOf(a, b) || leavesLanguageOf(b, a))) return true;
  return SCRIPTS.some((script) => script.test(a.folded) !== script.test(b.folded));
}

function leavesLanguageOf(text: Wording, other: Wording): boolean {
  const [language, ...rivals] = other.languages;
  if (!language || rivals.length > 0) return false;
  if (text.languages.includes(language) && (text.languages.length === 1 || text.words.length > 3)) {
    return false;
  }
  const [stems, forms] = [stemsOf(other), formsOf(other)];
  const shared = text.words.filter(
    ({ stem, form, isContent }) => stems.has(stem) || forms.has(form) || !isContent,
  ).length;
  return shared < text.words.length * (text.languages.includes(language) ? 0.7 : 1);
}

export function hasOwnName(a: Wording, b: Wording): boolean {
  const [stems, forms] = [stemsOf(b), formsOf(b)];
  return a.words.some((word) => word.isName && !stems.has(word.stem) && !forms.has(word.form));
}

/**
 * The questions have the same small words and no content word in common ("What is staking?", "What is gas?"), or the
 * same content words under another question word ("when" and "where").
 */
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

/** Country names, as a line of words that exclude each other. The guard on capitals misses them in lower case. */
export function countries(): string[][] {
  const names = new Intl.DisplayNames('en', { type: 'region', fallback: 'none' });
  const letters = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'];
  const all = letters.flatMap((first) =>
    letters.flatMap((second) => names.of(first + second)?.toLowerCase() ?? []),
  );
  return [...new Set(all)].filter((name) => !name.includes(' ')).map((name) => [name]);
}
