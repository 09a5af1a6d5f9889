import { anyOf, type Lexicon } from '../../text/lexicon.js';

const NUMBER = /\d+(?:[.,:/'’٫٬]\d+|[ \u00a0\u202f]\d{3}(?!\d))*/g;
const SCALES: [RegExp, number][] = [
  [/^ ?(?:k\b|thousand|тыс|mil\b|千)/i, 1e3],
  [/^ ?[万萬]/, 1e4],
  [/^ ?(?:M\b|[Mm]illi?[oó]n|[Mm]io|млн|миллион)/, 1e6],
  [/^ ?[亿億]/, 1e8],
  [/^ ?(?:B\b|bn\b|[Bb]illion|млрд|миллиард)/, 1e9],
  [/^ ?(?:%|per ?cent)/, 0.01],
];
const ORDINALS = [
  'one, a single, once, first, each, per, every',
  'second, both, double',
  'third',
  'fourth',
  'fifth',
  'sixth',
  'seventh',
  'eighth',
  'ninth',
  'tenth',
];
const MONTHS =
  'january, jan|february, feb|march, mar|april, apr|may|june, jun|july, jul|august, aug|september, sep, sept|october, oct|november, nov|december, dec'.split(
    '|',
  );
/** The code points of zero in the other scripts' digits. */
const ZEROS = [0x660, 0x6f0, 0x966, 0x9e6, 0xe50, 0xff10];

export interface WrittenNumber {
  typed: string;
  /** The ways to read it. The evidence supports the number if it holds every value of any one reading. */
  readings: string[][];
}

/** As the sets of values hold it. */
export const valueOf = (number: number): string => String(Number(number.toPrecision(15)));

export function withAsciiDigits(text: string): string {
  return text.replace(/(?![0-9])\p{Nd}/gu, (digit) => {
    const zero = ZEROS.find(
      (start) => digit.codePointAt(0)! - start >= 0 && digit.codePointAt(0)! - start < 10,
    );
    return zero ? String(digit.codePointAt(0)! - zero) : digit;
  });
}

/** What the words after a number multiply it by. */
export const scaleAfter = (after: string): number | undefined =>
  SCALES.find(([sign]) => sign.test(after))?.[1];

/** The numbers in a text, each in every way that it can be read: 1,500 is a thousand and a half, or one and a half. */
export function numbersIn(text: string): WrittenNumber[] {
  const plain = withAsciiDigits(text).replace(/\\(?=\W)/g, '');
  return [...plain.matchAll(NUMBER)].map(({ 0: typed, index }) => {
    const after = plain.slice(index + typed.length, index + typed.length + 12);
    const values = amountsOf(typed);
    const scale = scaleAfter(after);
    const readings = [...values, ...(scale ? values.map((value) => value * scale) : [])].map((value) => [
      valueOf(value),
    ]);
    const parts = typed.split(/\D/).map((part) => String(Number(part)));
    if (/^\d\d?(?::\d\d)*$/.test(typed) && (typed.includes(':') || /^ ?p\.?m/i.test(after))) {
      const [hour, ...rest] = parts.map(Number) as [number, ...number[]];
      const minutes = rest.filter(Boolean).map(String);
      readings.push([String(hour), ...minutes], [String((hour + 12) % 24), ...minutes]);
    }
    // A date, a fraction or a list. The parts of a version or a decimal mean nothing by themselves.
    if (/[/:\s]|,\d+,/.test(typed) || /^\d\d?\.\d\d?\.\d{4}$/.test(typed)) readings.push(parts);
    return { typed, readings: [[typed], ...readings] };
  });
}

/** As a whole number and as a decimal, where it can be either. */
export function amountsOf(typed: string): number[] {
  const amounts: number[] = [];
  const [, whole = typed, fraction] = /^(.*)[.,٫](\d+)$/.exec(typed) ?? [];
  const isWhole = (part: string) => /^\d+$|^\d{1,3}(?:[^\d:/]\d{2,3})*[^\d:/]\d{3}$/.test(part);
  if (isWhole(typed)) amounts.push(Number(typed.replace(/\D/g, '')));
  if (fraction && isWhole(whole)) amounts.push(Number(`${whole.replace(/\D/g, '')}.${fraction}`));
  return amounts.filter((amount) => amount < 1e15);
}

/** Gives a function that lists every value that a text vouches for, whether in digits or in words. */
export function valueFinder({ numbers }: Pick<Lexicon, 'numbers'>): (text: string) => Set<string> {
  const named = new Map<string, number>([
    ...Object.entries(numbers).flatMap(([value, names]) =>
      names.map((name) => [name, Number(value)] as const),
    ),
    ...[ORDINALS, MONTHS].flatMap((list) =>
      list.flatMap((names, at) => names.split(', ').map((name) => [name, at + 1] as const)),
    ),
  ]);
  const word = anyOf([...named.keys()]);
  const spelled = new RegExp(`(${word})(?: (${word}))?`, 'gu');
  return (text) => {
    const values = new Set<string>(text.includes('%') ? ['100'] : []);
    for (const { typed, readings } of numbersIn(text)) {
      // Version 2.4.1 vouches for 2.4 and 2.
      const prefixes = /^\d+(\.\d+){2,}$/.test(typed)
        ? typed.split('.').map((_, at, all) => all.slice(0, at + 1).join('.'))
        : [];
      for (const value of [
        ...readings.flat(),
        ...prefixes,
        ...(/^\d+(,\d\d?)+$/.test(typed) ? typed.split(',') : []),
      ]) {
        values.add(value);
      }
    }
    for (const [, ...words] of text.toLowerCase().replaceAll('-', ' ').matchAll(spelled)) {
      const [first = 0, second = 1] = words.map((name) => named.get(name));
      for (const value of words[1]
        ? [first, second, first > second ? first + second : first * second]
        : [first]) {
        values.add(String(value));
      }
    }
    return values;
  };
}
