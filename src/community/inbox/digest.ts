import type { Counters } from '../../accounting/counters.js';
import { count, dollars } from '../../accounting/describe.js';
import { periodFigures } from '../../accounting/period.js';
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

const WEEK = 7 * DAY;
const FIRST_MONDAY = 4 * DAY;
const DUE_AFTER = 9 * HOUR;
/** Without Redis the figures lack the other replicas', and each would send its own, so it is waited for this long. */
const REDIS_PATIENCE = 6 * HOUR;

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
        questions: count(week.questions),
        answered: Math.round((100 * week.answered) / week.questions),
        ...week.votes,
        spent: dollars(week.dollars.answers),
        ingest: dollars(week.dollars.ingest),
        saved: dollars(week.dollars.saved),
        gaps: (await gaps.groups()).length,
        flagged: review.flagged().length,
      };
      await notices.raise({ key: `digest:${values.from}`, text: 'weeklyDigest', values }, WEEK - late + HOUR);
    }
    this.#done = monday;
  }
}
