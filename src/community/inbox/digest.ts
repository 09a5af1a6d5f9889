import { narrowed } from '../../accounting/by-space.js';
import type { Counters } from '../../accounting/counters.js';
import { count, dollars } from '../../accounting/describe.js';
import { periodFigures, type PeriodFigures } from '../../accounting/period.js';
import { filterOf, SHARED } from '../../knowledge/spaces/filter.js';
import type { Spaces } from '../../knowledge/spaces/spaces.js';
import type { Settings } from '../../platform/settings.js';
import { DAY, dayOf, HOUR } from '../../platform/time.js';
import type { Notices } from '../../state/notices.js';
import type { Store } from '../../state/store.js';
import type { Gaps } from '../gaps.js';
import type { CuratedReview } from '../review.js';

export interface DigestServices {
  settings: Settings;
  store: Store;
  notices: Notices;
  counters: Counters;
  gaps: Gaps;
  review: CuratedReview;
}

export interface SpaceWeek {
  /** Undefined for what was asked in no space. */
  space: string | undefined;
  figures: ReturnType<typeof wordsFor>;
}

/** The spaces that had questions, the busiest first. With `within`, only what a chat with those spaces may see. */
export type WeekBySpace = (within?: readonly string[]) => SpaceWeek[];

const WEEK = 7 * DAY;
const FIRST_MONDAY = 4 * DAY;
const DUE_AFTER = 9 * HOUR;
/** Without Redis the figures lack the other replicas', and each would send its own, so it is waited for this long. */
const REDIS_PATIENCE = 6 * HOUR;

const wordsFor = (week: PeriodFigures, gaps: number, flagged: number) => ({
  questions: count(week.questions),
  answered: Math.round((100 * week.answered) / week.questions),
  ...week.votes,
  spent: dollars(week.dollars.answers),
  ingest: dollars(week.dollars.ingest),
  saved: dollars(week.dollars.saved),
  gaps,
  flagged,
});

/** Reads the seven days from `start` once, for any number of readers. */
export async function weekBySpace(
  { counters, gaps, review }: Pick<DigestServices, 'counters' | 'gaps' | 'review'>,
  spaces: Spaces,
  start: number,
): Promise<WeekBySpace> {
  const [days, open, flagged] = [await counters.days(start, 7), await gaps.groups(), review.flagged()];
  return (within) =>
    [...spaces.names().filter((name) => within?.includes(name) ?? true), undefined]
      .map((space) => {
        const passes = filterOf(spaces, { space: space ?? SHARED, within })!;
        const own = days.map(({ day, counts }) => ({ day, counts: narrowed(counts, passes) }));
        const among = (all: { spaces?: readonly string[] }[]) =>
          all.filter((one) => passes(one.spaces ?? [])).length;
        const week = periodFigures(own);
        return { space, asked: week.questions, figures: wordsFor(week, among(open), among(flagged)) };
      })
      .filter(({ asked }) => asked > 0)
      .sort((a, b) => b.asked - a.asked);
}

/** Tells the admins of the past week, from Monday 09:00 UTC on. A week with no questions is passed over. */
export class WeeklyDigest {
  readonly #services: DigestServices;
  #done: number | undefined;

  constructor(services: DigestServices) {
    this.#services = services;
  }

  /** For a timer. It reads nothing but the clock until a digest is due. */
  async check(): Promise<void> {
    const { settings, store, notices, counters, gaps, review } = this.#services;
    const late = (Date.now() - FIRST_MONDAY - DUE_AFTER) % WEEK;
    const monday = Math.floor((Date.now() - late) / DAY) * DAY;
    if (!settings.weeklyDigest || this.#done === monday) return;
    if (store.sharing === 'down' && late < REDIS_PATIENCE) return;
    const week = periodFigures(await counters.days(monday - WEEK, 7));
    if (week.questions > 0) {
      const values = {
        from: dayOf(monday - WEEK),
        to: dayOf(monday - DAY),
        ...wordsFor(week, (await gaps.groups()).length, review.flagged().length),
      };
      await notices.raise({ key: `digest:${values.from}`, text: 'weeklyDigest', values }, WEEK - late + HOUR);
    }
    this.#done = monday;
  }
}
