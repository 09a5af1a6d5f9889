import { UNSPACED } from '../../../text/analysis/scripts.js';
import { terms } from '../../../text/analysis/terms.js';
import type { Lexicon } from '../../../text/lexicon.js';
import { onlyIn, type Differs, type Wording } from './wording.js';

type Exclusive = Lexicon['opposites'];

/**
 * A line of the lexicon lists words that exclude each other, as in "enable, activate | disable", and each part between bars
 * is a side. This gives a function that lists the sides which a question names, as `line:side`.
 */
function sideFinder(lines: Exclusive): (wording: Wording) => Set<string> {
  const entries = lines.flatMap((sides, line) =>
    sides.flatMap((names, side) => names.map((name) => ({ name, id: `${line}:${side}` }))),
  );
  const unspaced = entries.filter(({ name }) => UNSPACED.test(name));
  const byLanguage = new Map<string | undefined, Map<string, string[]>>();
  const indexFor = (language: string | undefined) => {
    const index = new Map<string, string[]>();
    for (const { name, id } of entries) {
      for (const key of new Set([name, terms(name, language)[0] ?? name])) {
        index.set(key, [...(index.get(key) ?? []), id]);
      }
    }
    byLanguage.set(language, index);
    return index;
  };
  return ({ words, language, folded }) => {
    const index = byLanguage.get(language) ?? indexFor(language);
    return new Set([
      ...words.flatMap((word) => index.get(word.form) ?? index.get(word.stem) ?? []),
      ...unspaced.filter(({ name }) => folded.includes(name)).map(({ id }) => id),
    ]);
  };
}

/** The questions name different sides of the same line: one says "enable", and the other "disable". */
export function exclusiveDiffer(lines: Exclusive): Differs {
  const sidesOf = sideFinder(lines);
  const lineOf = (id: string) => id.split(':')[0];
  return (a, b) => {
    const [ours, theirs] = [sidesOf(a), sidesOf(b)];
    const contested = new Set(onlyIn(ours, theirs).map(lineOf));
    return onlyIn(theirs, ours).some((id) => contested.has(lineOf(id)));
  };
}
