import { DAY, dayOf } from '../../platform/time.js';
import { mapParts } from '../../text/addresses.js';
import { detectLanguage } from '../../text/analysis/language.js';
import { terms } from '../../text/analysis/terms.js';
import { anyOf, wordPattern, type Lexicon } from '../../text/lexicon.js';
import type { Evidence } from '../prompts.js';
import { relativeWords } from './calendar-names.js';
import { datesIn, type Mention } from './dates.js';
import type { LocalDays } from './local-days.js';

/** The day that an answer is written for. */
export interface Today {
  /** As the writer is told it: `2026-12-24, Thursday`. */
  text: string;
  /** When the day ends, and the answer with it. */
  ends: number;
}

/** Further from today than this, a date is history or a distant plan, unless something is said to end on it. */
const NEAR_DAYS = 366;
/** A number such as 2048 is taken for a year only this close to ours. */
const NEAR_YEARS = 5;

const proseOf = (markdown: string) =>
  mapParts(markdown, (part, isCode) => (isCode ? ' ' : part.replace(/:\/\/\S+|[*_\\]/g, '')));

/** Tells which answers depend on what day it is. A wrong yes costs a call a day, and a wrong no a stale answer. */
export class Calendar {
  readonly days: LocalDays;
  readonly #namesToday: (text: string) => boolean;
  readonly #namesPresent: (text: string) => boolean;
  readonly #ending: RegExp;
  readonly #endingAfter: RegExp;
  readonly #due: RegExp;
  readonly #forAWhile: RegExp;
  readonly #stamp: RegExp;
  readonly #kindOfDay: RegExp;

  constructor(words: Lexicon, days: LocalDays) {
    this.days = days;
    const spans = ['day', 'week', 'month', 'year'] as const;
    this.#namesToday = relativeWords(
      spans.flatMap((span) => [[0, span] as const, [1, span] as const]),
      words.today,
    );
    this.#namesPresent = relativeWords(
      [[0, 'second'], ...spans.map((span) => [-1, span] as const)],
      words.present,
    );
    this.#ending = wordPattern(anyOf(words.endsOn));
    this.#endingAfter = wordPattern(anyOf(words.endsOnAfter));
    this.#due = wordPattern(String.raw`(?:${anyOf(words.dueBy)}|\d ?[-–—])\s?(?:the )?$`);
    this.#forAWhile = wordPattern(anyOf(words.forAWhile));
    this.#stamp = wordPattern(`${anyOf(words.stamps)}[^.]{0,12}$`);
    this.#kindOfDay = wordPattern(anyOf(words.kindsOfDay));
  }

  /** Whether a question speaks of the present, as "still" and "today" do, and the one that it restates does not. */
  addsNow(question: string, restated: string): boolean {
    const isOfNow = (prose: string) => this.#namesToday(prose) || this.#namesPresent(prose);
    return isOfNow(proseOf(question)) && !isOfNow(proseOf(restated));
  }

  /**
   * For an answer that holds only for a while by its own words, such as "today" or "until". `named` is the last day,
   * where it gives one that is still to come.
   */
  suggestLastDay(answer: string): { named: string | undefined } | undefined {
    const [prose, today] = [proseOf(answer), this.days.dayOf(Date.now())];
    const ends = this.#datesIn(prose, today).filter((date) => this.#endsOn(date));
    if (ends.length === 0 && !this.#namesToday(prose) && !this.#forAWhile.test(prose)) return undefined;
    const year = parseInt(today);
    const days = ends.flatMap(({ day, inYear }) =>
      inYear ? (day ?? `${inYear >= today.slice(5) ? year : year + 1}-${inYear}`) : [],
    );
    return { named: days.filter((day) => day >= today).sort()[0] };
  }

  /** Today, if the answer depends on it. `ofNow`: the asker's own words speak of the present, if these do not. */
  todayFor(question: string, evidence: readonly Evidence[], ofNow = false): Today | undefined {
    const day = this.days.dayOf(Date.now());
    const asked = proseOf(question);
    const isOfNow = ofNow || this.#namesPresent(asked);
    const depends =
      this.#namesToday(asked) ||
      this.#datesIn(asked, day).some((date) => date.kind === 'date' && isNear(date, day)) ||
      bearingOn(question, evidence).some((one) => this.#changesWithTime(one, day, isOfNow));
    if (!depends) return undefined;
    const weekday = new Date(day).toLocaleDateString('en', { weekday: 'long', timeZone: 'UTC' });
    return { text: `${day}, ${weekday}`, ends: this.days.endOf(day) };
  }

  #changesWithTime(
    { passage: { heading, text, postedAt } }: Evidence,
    today: string,
    ofNow: boolean,
  ): boolean {
    const prose = proseOf(postedAt ? text : `${heading}\n\n${text}`);
    // A message's "today" is the day on which it was posted.
    if (postedAt && (ofNow || this.#namesToday(prose))) return true;
    if (ofNow && this.#kindOfDay.test(prose)) return true;
    const dates = this.#datesIn(prose, today);
    return dates.some((date) => {
      const { kind, day, before } = date;
      const ends = this.#endsOn(date);
      if (kind === 'figure') return ends;
      // "Until Friday" in a message is one Friday, and "Monday through Friday" is every week.
      if (kind === 'weekday') return ofNow || (ends && postedAt !== undefined && dates.length === 1);
      const isAhead = day !== undefined && day >= today;
      return ends || (isNear(date, today) && (ofNow || isAhead || this.#due.test(before)));
    });
  }

  #endsOn({ before, after }: Mention): boolean {
    return this.#ending.test(before) || this.#endingAfter.test(after);
  }

  /** Without those that only say when a page was written. */
  #datesIn(prose: string, today: string): Mention[] {
    const isYear = (day: string) => Math.abs(parseInt(day) - parseInt(today)) <= NEAR_YEARS;
    return datesIn(prose).filter(
      ({ kind, day, before }) => !this.#stamp.test(before) && (kind !== 'figure' || !day || isYear(day)),
    );
  }
}

function isNear({ day }: Mention, today: string): boolean {
  const moved = (days: number) => dayOf(Date.parse(today) + days * DAY);
  return day === undefined || (day >= moved(-NEAR_DAYS) && day <= moved(NEAR_DAYS));
}

/**
 * The evidence holds whole sections and short pages, with their other subjects. This leaves the passages that share
 * at least half as many words with the question as the best one does, which across languages is all of them.
 */
function bearingOn(question: string, evidence: readonly Evidence[]): Evidence[] {
  const language = detectLanguage(question);
  const asked = new Set(terms(question, language));
  const shared = evidence.map(({ passage: { heading, text } }) => {
    const held = new Set(terms(`${heading}\n${text}`, language));
    return [...asked].filter((term) => held.has(term)).length;
  });
  return evidence.filter((_, at) => shared[at]! >= Math.max(...shared) / 2);
}
