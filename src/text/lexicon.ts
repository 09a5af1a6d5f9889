import { z } from 'zod';
import { UNSPACED } from './analysis/scripts.js';

const split = (words: string): string[] =>
  words
    .split(',')
    .map((word) => word.trim().toLowerCase())
    .filter(Boolean);

/** Phrases with commas between them. */
export const wordList = z.string().transform(split);
const list = wordList;
const exclusive = z.array(z.string().transform((line) => line.split('|').map(split)));

/** The shape of config/lexicon.yaml. */
export const lexiconSchema = z.object({
  greetings: list,
  audience: list,
  please: list,
  thanks: list,
  signOffs: list,
  acknowledgements: list,
  openers: list,
  aboutWords: list,
  followUpOpeners: list,
  followUpWords: list,
  aspects: list,
  pointers: list,
  pointerFillers: list,
  howAreYou: list,
  moreThanks: list,
  remarks: list,
  complaints: list,
  saysWrong: list,
  saysItPersists: list,
  trouble: list,
  earlier: list,
  questionOpeners: list,
  requests: list,
  chatter: list,
  languageCues: z.record(z.string(), list),
  aboutBot: list,
  humans: list,
  staff: list,
  talkTo: list,
  humanFillers: list,
  styles: list,
  styleFillers: list,
  today: list,
  present: list,
  kindsOfDay: list,
  endsOn: list,
  endsOnAfter: list,
  dueBy: list,
  forAWhile: list,
  stamps: list,
  outages: list,
  incidentFillers: list,
  negations: list,
  numbers: z.record(z.string(), list),
  from: list,
  to: list,
  pivots: list,
  questionWords: exclusive,
  units: exclusive,
  alternatives: exclusive,
  opposites: exclusive,
  oppositePrefixes: list,
  opposedPrefixes: exclusive,
});

export type Lexicon = z.output<typeof lexiconSchema>;

/** Compiles a source that was built with `anyOf`. It ignores case. */
export const wordPattern = (source: string, flags = ''): RegExp => new RegExp(source, `iu${flags}`);

/** The source of a Unicode regular expression for any of the phrases, as whole words where the script has them. */
export function anyOf(phrases: readonly string[]): string {
  const escaped = (wanted: (phrase: string) => boolean) =>
    phrases
      .filter(wanted)
      .sort((a, b) => b.length - a.length)
      .map((phrase) => phrase.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&'))
      .join('|') || '(?!)';
  const spaced = (phrase: string) => /\p{L}/u.test(phrase) && !UNSPACED.test(phrase);
  const inWord = String.raw`[\p{L}\p{N}_'-]`;
  return `(?:(?<!${inWord})(?:${escaped(spaced)})(?!${inWord})|${escaped((phrase) => !spaced(phrase))})`;
}
