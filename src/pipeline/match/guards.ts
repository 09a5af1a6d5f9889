import { terms } from '../../text/analysis.js';
import { anyOf, UNSPACED, type Lexicon } from '../../text/lexicon.js';
import type { Word, Wording } from './wording.js';

type Differs = (a: Wording, b: Wording) => boolean;
type Exclusive = Lexicon['opposites'];

const NUMBER =
  /(?:(?<![\p{L}\p{N}])[-+−])?(?:(?<![\p{L}.])\.)?\p{N}+(?:[.,:/]\p{N}+)*|[一二两三四五六七八九十百千万]+(?=[个次天年月周元秒分小])/gu;
/** Flags, commands, paths, dotted and snake_case names, mixed letters and digits, and whatever kept its case. */
const CODE_LIKE = /^(?:--?|[/~$.@#\\%])\p{L}|\p{L}[+#]+$|[\w)][_=(\\]|\w\w\.[a-z]|[a-z]\d|\d-?[a-z]|[A-Z]/u;
const SYMBOLS =
  /[<>=≤≥≠!]=|&&|\|\||[<>=≤≥≠%^*|~+×÷°\p{Sc}]|(?<= )(?:[-/]|\.{1,2})(?= |$)|(?![\u{1F600}-\u{1F64F}])\p{Extended_Pictographic}/gu;
const SCRIPTS = ['Cyrillic', 'Arabic', 'Han', 'Hangul', 'Thai', 'Greek', 'Hebrew', 'Devanagari'].map(
  (script) => new RegExp(`\\p{sc=${script}}`, 'u'),
);

const sameList = (a: string[], b: string[]) => a.join('\n') === b.join('\n');
const onlyIn = <T>(a: Iterable<T>, b: Set<T>) => [...a].filter((item) => !b.has(item));
const stemsOf = (wording: Wording) => new Set(wording.words.map((word) => word.stem));
const formsOf = (wording: Wording) => new Set(wording.words.map((word) => word.form));
const eitherWay =
  (test: Differs): Differs =>
  (a, b) =>
    test(a, b) || test(b, a);

/**
 * Differences that make two questions different whatever a model says. Each guard errs towards refusing: that
 * costs one answer's price, and the other error costs a wrong answer.
 */
export class Guards {
  readonly #guards: [name: string, differs: Differs][];

  constructor(words: Lexicon) {
    this.#guards = [
      ['language', languageDiffers],
      ['number', numbersDiffer(words)],
      ['code or identifier', (a, b) => !sameList(identifiers(a), identifiers(b))],
      ['unit', unitsDiffer(words)],
      ['name', (a, b) => hasOwnName(a, b) && hasOwnName(b, a)],
      ['name', exclusiveDiffer(words.alternatives)],
      ['negation', negationDiffers(words)],
      ['opposite word', exclusiveDiffer(words.opposites)],
      ['opposite word', eitherWay(prefixedOpposite(words))],
      ['opposite word', eitherWay(particleDiffers)],
      ['direction', eitherWay(rolesReversed(words))],
      ['direction', endsExchanged(words)],
      ['direction', placesSwapped(words)],
    ];
  }

  /** What the two differ in, or undefined when no guard objects. */
  objection(a: Wording, b: Wording): string | undefined {
    return this.#guards.find(([, differs]) => differs(a, b))?.[0];
  }
}

function languageDiffers(a: Wording, b: Wording): boolean {
  if (a.language && b.language && a.language !== b.language) return true;
  return SCRIPTS.some((script) => script.test(a.folded) !== script.test(b.folded));
}

function numbersDiffer(words: Lexicon): Differs {
  const digits = new Map(
    Object.entries(words.numbers).flatMap(([value, names]) => names.map((name) => [name, value])),
  );
  const spelled = new RegExp(anyOf([...digits.keys()]), 'gu');
  const numbers = ({ folded }: Wording) => {
    const found = folded
      .replace(/(?<=\p{L})-(?=\p{L})/gu, ' ')
      .replace(spelled, (name) => digits.get(name) ?? name)
      .match(NUMBER);
    return [...new Set(found)];
  };
  return (a, b) => !sameList(numbers(a), numbers(b));
}

function identifiers({ folded }: Wording): string[] {
  const quoted = [...folded.matchAll(/`+([^`]+)`+/g)].flatMap((code) => code[1]!.split(/\s+/));
  const tokens = folded
    .split(/[\s`"\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]+/u)
    .map((token) => token.replace(/^[('[]+|('s)?[)'\],.?!:;]*$/g, ''))
    .filter((token) => CODE_LIKE.test(token));
  return [...new Set([...quoted, ...tokens, ...(folded.match(SYMBOLS) ?? [])])].sort();
}

function hasOwnName(a: Wording, b: Wording): boolean {
  const [stems, forms] = [stemsOf(b), formsOf(b)];
  return a.words.some((word) => word.isName && !stems.has(word.stem) && !forms.has(word.form));
}

/** Finds which sides of each line of exclusive words a question names, as `line:side`. */
function sideFinder(lines: Exclusive): (wording: Wording) => Set<string> {
  const entries = lines.flatMap((sides, line) =>
    sides.flatMap((names, side) => names.map((name) => ({ name, id: `${line}:${side}` }))),
  );
  const unspaced = entries.filter(({ name }) => UNSPACED.test(name));
  const byLanguage = new Map<string | undefined, Map<string, string[]>>();
  const indexFor = (language: string | undefined) => {
    const index = new Map<string, string[]>();
    for (const { name, id } of entries) {
      for (const key of new Set([name, terms(name, language)[0] ?? name]))
        index.set(key, [...(index.get(key) ?? []), id]);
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

/** Each names a side of some line that the other does not. */
function exclusiveDiffer(lines: Exclusive): Differs {
  const sidesOf = sideFinder(lines);
  const lineOf = (id: string) => id.split(':')[0];
  return (a, b) => {
    const [ours, theirs] = [sidesOf(a), sidesOf(b)];
    const contested = new Set(onlyIn(ours, theirs).map(lineOf));
    return onlyIn(theirs, ours).some((id) => contested.has(lineOf(id)));
  };
}

function unitsDiffer(words: Lexicon): Differs {
  const named = exclusiveDiffer([words.units.flat()]);
  const afterNumbers = ({ folded }: Wording) =>
    [...folded.matchAll(/\d ?(\p{L}{1,2}|[秒分天周年元])(?![\p{L}'])/gu)]
      .map((unit) => unit[1]!)
      .filter((unit) => !/^(i[nstf]|o[nrf]|to|a[st]?|i|be|do|so|my|me|by|up)$/.test(unit));
  return (a, b) => named(a, b) || !sameList(afterNumbers(a), afterNumbers(b));
}

function negationDiffers(words: Lexicon): Differs {
  const listed = new Set(words.negations);
  const unspaced = new RegExp(anyOf(words.negations.filter((word) => UNSPACED.test(word))), 'u');
  const negates = ({ form }: Word) => listed.has(form) || /n't$|^n'/.test(form);
  /** The first content word after each negation. */
  const negated = ({ words: all }: Wording) =>
    new Set(
      all.flatMap((word, at) =>
        negates(word) ? (all.slice(at + 1).find((next) => next.isContent && !negates(next))?.stem ?? '') : [],
      ),
    );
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

function prefixedOpposite({ oppositePrefixes }: Lexicon): Differs {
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

/** "Log in" and "log out", "scale up" and "scale down", "turn on" and "disable". */
function particleDiffers(a: Wording, b: Wording): boolean {
  const PAIRS: [RegExp, RegExp][] = [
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
  return PAIRS.some(([one, other]) => one.test(a.folded) && !other.test(a.folded) && other.test(b.folded));
}

/** What one question moves from, the other moves to. */
function rolesReversed(words: Lexicon): Differs {
  const markers = new Set([...words.from, ...words.to]);
  const marked = ({ words: all, language }: Wording, by: string[]) => {
    const stems = new Set<string>();
    let left = 0;
    for (const { form, stem, isContent } of all) {
      if (markers.has(form) && !(form === 'a' && (language ?? 'en') === 'en'))
        left = by.includes(form) ? 3 : 0;
      else if (left-- > 0 && (isContent || form.length === 1)) stems.add(stem);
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
function endsExchanged(words: Lexicon): Differs {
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

/** Two words stand on opposite sides of a third in the two questions. A phrase that merely moves does not do that. */
function placesSwapped(words: Lexicon): Differs {
  const directed = new Set([...words.from, ...words.to, ...words.pivots]);
  const symmetric = new Set(['and', 'or', 'vs', 'versus', 'y', 'et', 'und', 'и', 'или', '和']);
  return (a, b) => {
    const place = new Map(b.words.map((word, at) => [word.stem, at]));
    const once = (wording: Wording, stem: string) =>
      wording.words.filter((word) => word.stem === stem).length === 1;
    const shared = a.words.filter(({ stem }) => once(a, stem) && once(b, stem));
    const ownWords = onlyIn(stemsOf(a), stemsOf(b)).length + onlyIn(stemsOf(b), stemsOf(a)).length;
    // With the very same words, any of them can be the pivot, and anything can change places.
    const counts = (word: Word) => word.isContent || word.isName || ownWords === 0;
    return (
      shared.some((pivot, at) => {
        if (symmetric.has(pivot.form) || !(directed.has(pivot.form) || (ownWords <= 2 && counts(pivot))))
          return false;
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

/** The same words in the same frame, with two content words exchanged. */
function exchanged(a: Wording, b: Wording, symmetric: Set<string>): boolean {
  if (a.words.length !== b.words.length) return false;
  const moved = a.words.flatMap((word, at) => (word.stem === b.words[at]!.stem ? [] : [at]));
  const [first = 0, second = 0] = moved;
  const listed =
    a.words.slice(first, second).some((word) => symmetric.has(word.form)) && second - first === 2;
  return moved.length === 2 && !listed && moved.every((at) => a.words[at]!.isContent);
}
