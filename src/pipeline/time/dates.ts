import { anyOf, wordPattern } from '../../text/lexicon.js';
import { calendarNames, languagesOf } from './calendar-names.js';

/** A place where a text names a day, a month or a year. */
export interface Mention {
  /** `figure` may as well be an amount: "2027", "30.11". */
  kind: 'date' | 'weekday' | 'figure';
  /** The last day that it can mean, as `2026-12-24`. Absent when it has no year. */
  day?: string;
  /** As `12-24`, for a date that names its day. */
  inYear?: string;
  /** The nearest words of its sentence. */
  before: string;
  after: string;
}

const NEAR = { before: 48, after: 16 };
const YEAR = String.raw`(?:19|20)\d\d`;
const ORDINAL = String.raw`(?:st|nd|rd|th|er|º|\.|-го)?`;
const START = String.raw`(?<![\w./:=-])`;
const END = String.raw`(?![\d/]|[.,:-]\d)`;
const IN_DIGITS = [
  String.raw`${START}(?<year>${YEAR})[-/.](?<month>\d\d?)[-/.](?<day>\d\d?)${END}`,
  String.raw`${START}(?<day>\d\d?)[-/.](?<month>\d\d?)[-/.](?<year>${YEAR})${END}`,
  String.raw`(?<!\d)(?:(?<year>${YEAR}) ?[年년] ?)?(?<month>\d\d?) ?[月월](?: ?(?<day>\d\d?) ?[日号號일])?`,
].map((source) => new RegExp(source, 'gu'));
const FIGURE = new RegExp(
  String.raw`${START}(?:(?<year>${YEAR})|(?:[0-2]\d|3[01])[./](?:0[1-9]|1[0-2]))${END}(?![\w%])`,
  'gu',
);
const SENTENCE_END = /[!?。！？]|(?<=\p{L}{4}|\d{4})\.\s|\n\s*\n/u;
/** In English these are verbs too. */
const VERB = /^(?:may|march)$/;

interface Named {
  months: Map<string, number>;
  abbreviations: Set<string>;
  date: RegExp;
  weekday: RegExp;
}

const byLanguage = new Map<string, Named>();

function namedIn(language: string): Named {
  let named = byLanguage.get(language);
  if (!named) {
    const { months, abbreviations, weekdays } = calendarNames(language);
    // An ending may follow an apostrophe, as in Turkish, and a hyphen may join two names.
    const any = (words: string[]) => anyOf(words).replaceAll(String.raw`_'-]`, '_]');
    const date = [
      String.raw`(?:(?<year0>${YEAR})\. )?`,
      String.raw`(?:(?<!\d)(?<day>\d\d?)${ORDINAL}[ -](?:de |of )?ב?)?`,
      `(?<name>${any([...months.keys()])})`,
      String.raw`(?:\.? (?<day1>\d\d?)${ORDINAL}(?![\d:%]))?`,
      String.raw`(?:\.?,?[ -](?:de |del )?(?<year>${YEAR})(?!\d))?`,
    ].join('');
    const weekday = wordPattern(any(weekdays.flatMap((name) => [name, `${name}s`])), 'g');
    named = { months, abbreviations, date: wordPattern(date, 'g'), weekday };
    byLanguage.set(language, named);
  }
  return named;
}

/** The dates in a piece of prose, in digits or in the words of its language. */
export function datesIn(prose: string): Mention[] {
  let text = prose.replace(/[٠-٩۰-۹０-９]/g, (digit) => String(digit.charCodeAt(0) % 16));
  const whole = text;
  const found: Mention[] = [];
  /** What one pattern has read is blanked, so that the next does not read a part of it again. */
  const read = (
    pattern: RegExp,
    meaning: (
      parts: Partial<Record<string, string>>,
      before: string,
    ) => Pick<Mention, 'kind' | 'day' | 'inYear'> | false,
  ) => {
    text = text.replace(pattern, (match, ...rest: unknown[]) => {
      const at = rest.find((value) => typeof value === 'number')!;
      const before = whole
        .slice(Math.max(0, at - NEAR.before), at)
        .split(SENTENCE_END)
        .at(-1)!;
      const after = whole.slice(at + match.length, at + match.length + NEAR.after).split(/[.,;!?。，\n]/)[0]!;
      const meant = meaning(rest.at(-1) as Record<string, string>, before);
      if (meant) found.push({ ...meant, before, after });
      return meant ? ' '.repeat(match.length) : match;
    });
  };

  for (const pattern of IN_DIGITS) {
    read(pattern, ({ year, month, day }) => {
      // 03/04 is read both ways round, and the later day is taken.
      const orders = pattern === IN_DIGITS[1] ? [day, month].sort((a, b) => Number(b) - Number(a)) : [];
      return dateOf(year, orders[0], orders[1]) || dateOf(year, orders[1] ?? month, orders[0] ?? day);
    });
  }
  for (const { months, abbreviations, date, weekday } of languagesOf(prose).map(namedIn)) {
    read(date, ({ name = '', year0, year = year0, day1, day = day1 }, before) => {
      const lower = name.toLowerCase();
      const isVerb = VERB.test(name) || (VERB.test(lower) && !day && !before.trim());
      if (!year && (isVerb || (!day && abbreviations.has(lower)))) return false;
      return dateOf(year, months.get(lower), day);
    });
    read(weekday, () => ({ kind: 'weekday' }));
  }
  read(FIGURE, ({ year }) => ({ kind: 'figure', day: year && `${year}-12-31` }));
  return found;
}

function dateOf(year: string | undefined, month: string | number | undefined, day?: string) {
  const [m, d] = [Number(month), Number(day ?? 31)];
  if (!(m >= 1 && m <= 12 && d >= 1 && d <= 31)) return false;
  const padded = [m, d].map((part) => String(part).padStart(2, '0'));
  return { kind: 'date' as const, day: year && [year, ...padded].join('-'), inYear: day && padded.join('-') };
}
