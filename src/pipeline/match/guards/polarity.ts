import { UNSPACED } from '../../../text/analysis/scripts.js';
import { terms } from '../../../text/analysis/terms.js';
import { anyOf, type Lexicon } from '../../../text/lexicon.js';
import { formsOf, onlyIn, stemsOf, type Differs, type Word, type Wording } from './wording.js';

export function negationDiffers(words: Lexicon): Differs {
  const listed = new Set(words.negations);
  const unspaced = new RegExp(anyOf(words.negations.filter((word) => UNSPACED.test(word))), 'u');
  const negates = ({ form }: Word) => listed.has(form) || /n't$|^n'|m[ıiuü]yor/.test(form);
  /** The first content word after each negation. */
  const negated = ({ words: all }: Wording) => {
    const stems = new Set<string>();
    let next = '';
    for (const word of all.toReversed()) {
      if (negates(word)) stems.add(next);
      else if (word.isContent) next = word.stem;
    }
    return stems;
  };
  return (a, b) => {
    const [ours, theirs] = [negated(a), negated(b)];
    if (ours.size > 0 !== theirs.size > 0 || unspaced.test(a.folded) !== unspaced.test(b.folded)) return true;
    const [onlyOurs, onlyTheirs] = [onlyIn(ours, theirs), onlyIn(theirs, ours)];
    const [oursAffirmed, theirsAffirmed] = [
      onlyOurs.some((stem) => stemsOf(b).has(stem)),
      onlyTheirs.some((stem) => stemsOf(a).has(stem)),
    ];
    return (
      (oursAffirmed && (theirsAffirmed || onlyTheirs.length === 0)) ||
      (theirsAffirmed && onlyOurs.length === 0)
    );
  };
}

export function prefixedOpposite({ oppositePrefixes }: Lexicon): Differs {
  return (a, b) => {
    const [forms, stems] = [formsOf(b), stemsOf(b)];
    return a.words.some(({ form }) => {
      const bases = oppositePrefixes
        .filter((prefix) => form.startsWith(prefix))
        .map((prefix) => form.slice(prefix.length));
      return (
        !forms.has(form) &&
        bases.some(
          (base) => base.length >= 3 && (forms.has(base) || stems.has(terms(base, a.language)[0] ?? '')),
        )
      );
    });
  };
}

/** English verbs whose particle reverses them. */
const PARTICLE_PAIRS: [RegExp, RegExp][] = [
  [
    /\b(?:log|sign|opt|check|zoom|cash|clock)\w{0,4}[ -]?(?:in|on)(?:to)?\b/,
    /\b(?:log|sign|opt|check|zoom|cash|clock)\w{0,4}[ -]?(?:out|off)\b/,
  ],
  [
    /\b(?:enabl|activat)|\b(?:turn|switch)\w* (?:\w+ ){0,3}on\b/,
    /\b(?:disabl|deactivat)|\b(?:turn|switch)\w* (?:\w+ ){0,3}off\b/,
  ],
  [/\b(?:scal|round|go|mov|scroll|vot|turn|siz)\w* (?:\w+ ){0,2}up\b/, /\bdown\b/],
];

/** "Log in" and "log out", "scale up" and "scale down", "turn on" and "disable". */
export function particleDiffers(a: Wording, b: Wording): boolean {
  return PARTICLE_PAIRS.some(
    ([one, other]) => one.test(a.folded) && !other.test(a.folded) && other.test(b.folded),
  );
}

/** "Einschalten" and "ausschalten": one base under prefixes that exclude each other. */
export function prefixesOpposed({ opposedPrefixes }: Lexicon): Differs {
  const bases = (forms: string[], prefixes: string[] = []) =>
    forms.flatMap((form) =>
      prefixes.filter((prefix) => form.startsWith(prefix)).map((prefix) => form.slice(prefix.length)),
    );
  return (a, b) => {
    const [ours, theirs] = [onlyIn(formsOf(a), formsOf(b)), onlyIn(formsOf(b), formsOf(a))];
    return opposedPrefixes.some(([one, other]) =>
      bases(ours, one).some((base) => base.length >= 5 && bases(theirs, other).includes(base)),
    );
  };
}
