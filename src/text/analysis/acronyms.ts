// Acronyms that spell a function word. The index stores them as that word, so their form in a question is the
// capitals themselves, which no stored form has.

const ACRONYMS = ['US', 'IT', 'WHO'];
const WRITTEN = new RegExp(String.raw`(?<![a-zA-Z])(?:${ACRONYMS.join('|')}|U\.S)(?![a-zA-Z])`, 'g');

export const isAcronym = (form: string): boolean => ACRONYMS.includes(form);

export const acronymsIn = (text: string): string[] =>
  (text.match(WRITTEN) ?? []).map((acronym) => acronym.replace('.', ''));

/** Whether most of the words are in capitals, so that capitals do not mark an acronym or an identifier. */
export function isShouted(words: readonly string[]): boolean {
  const capitals = words.filter((word) => /\p{Lu}{2}/u.test(word) && !/\p{Ll}/u.test(word)).length;
  const others = words.filter((word) => /\p{Ll}/u.test(word)).length;
  return others === 0 ? capitals >= 2 : capitals >= 4 && capitals > others;
}

/**
 * The acronym that a word of a question stands for. An opening "WHO" is the question word, and "us" after "the" is the
 * country.
 */
export function acronymOf(word: string, previous: string | undefined, shouted: boolean): string | undefined {
  if (/^the (?:us|who)$/i.test(`${previous} ${word}`)) return word.toUpperCase();
  return !shouted && isAcronym(word) && (previous || word !== 'WHO') ? word : undefined;
}
