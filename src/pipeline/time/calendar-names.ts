import { LANGUAGES, SCRIPTS } from '../../text/analysis/language-table.js';
import { likelyLanguages } from '../../text/analysis/language.js';
import { anyOf, wordPattern } from '../../text/lexicon.js';

/** What a language calls the months and the days. The runtime's locale data supplies them. */
export interface CalendarNames {
  /** In lower case, each with its number from 1. */
  months: Map<string, number>;
  /** Those that are too short to be taken for a month without a number beside them. */
  abbreviations: Set<string>;
  weekdays: string[];
}

/** Everyday words in other languages: "hier" is "here" in German, and "most" is "now" in Hungarian. */
const AMBIGUOUS = new Set(['hier', 'ma', 'most', 'ora', 'nu', '今']);

const plain = (name: string) =>
  name
    .toLowerCase()
    .replace(/[.॰׳]$/, '')
    .replace('’', "'");

const names = new Map<string, CalendarNames>();

export function calendarNames(language: string): CalendarNames {
  const known = names.get(language);
  if (known) return known;
  const inEach = (options: Intl.DateTimeFormatOptions, part: 'month' | 'weekday', times: number[]) => {
    const format = new Intl.DateTimeFormat(language, { ...options, calendar: 'gregory', timeZone: 'UTC' });
    return times.map((time) => plain(format.formatToParts(time).find(({ type }) => type === part)!.value));
  };
  const monthsAs = (options: Intl.DateTimeFormatOptions) =>
    inEach(
      options,
      'month',
      Array.from({ length: 12 }, (_, month) => Date.UTC(2001, month)),
    ).flatMap((name, at) => (/\p{L}/u.test(name) ? [[name, at + 1] as const] : []));
  // Beside a day, many languages put the month in another case.
  const whole = new Map([...monthsAs({ month: 'long' }), ...monthsAs({ month: 'long', day: 'numeric' })]);
  const short = monthsAs({ month: 'short' }).filter(([name]) => !whole.has(name));
  const made = {
    months: new Map([...short, ...whole]),
    abbreviations: new Set(short.map(([name]) => name)),
    weekdays: inEach(
      { weekday: 'long' },
      'weekday',
      Array.from({ length: 7 }, (_, day) => Date.UTC(2001, 0, day + 1)),
    ),
  };
  names.set(language, made);
  return made;
}

/** The languages in which a text may name its dates. English turns up in all others. */
export function languagesOf(text: string): string[] {
  const likely = likelyLanguages(text);
  const written = Object.entries(LANGUAGES).flatMap(([language, { script }]) =>
    (script === 'latin' && likely.length > 0 ? likely.includes(language) : SCRIPTS[script].pattern.test(text))
      ? language
      : [],
  );
  return [...new Set(['en', ...written])];
}

type Offset = readonly [count: number, unit: Intl.RelativeTimeFormatUnit];

/** Gives a test for the words that every known language has for these offsets, such as "tomorrow", and for `more`. */
export function relativeWords(
  offsets: readonly Offset[],
  more: readonly string[],
): (text: string) => boolean {
  let patterns: { anywhere: RegExp; ambiguous: (readonly [string, RegExp])[] } | undefined;
  const compile = () => {
    const words = Object.keys(LANGUAGES).flatMap((language) => {
      const format = new Intl.RelativeTimeFormat(language, { numeric: 'auto' });
      return offsets.map((offset) => [language, plain(format.format(...offset))] as const);
    });
    return {
      anywhere: wordPattern(
        anyOf([...more, ...words.flatMap(([, word]) => (AMBIGUOUS.has(word) ? [] : word))]),
      ),
      ambiguous: words
        .filter(([, word]) => AMBIGUOUS.has(word))
        .map(([language, word]) => [language, wordPattern(anyOf([word]))] as const),
    };
  };
  return (text) => {
    patterns ??= compile();
    // A word may carry an ending, as in "today's".
    const words = text.replace(/['’]s\b/g, '').replaceAll('’', "'");
    return (
      patterns.anywhere.test(words) ||
      patterns.ambiguous.some(
        ([language, word]) => word.test(words) && likelyLanguages(text).includes(language),
      )
    );
  };
}
