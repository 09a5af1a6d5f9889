import { HOUR, MINUTE } from '../../platform/time.js';

/** Every zone's offset is a multiple of this, so a day ends on one. */
const STEP = 15 * MINUTE;
const LONGEST_DAY = 26 * HOUR;

export function isTimeZone(name: string): boolean {
  try {
    new Date().toLocaleDateString('sv', { timeZone: name });
    return true;
  } catch {
    return false;
  }
}

/** Days as the operator counts them, written `2026-12-24`. */
export class LocalDays {
  readonly #timeZone: string | undefined;

  /** What is not a zone's name, such as `:/etc/localtime`, is left to Node, which has read `TZ` for itself. */
  constructor(tz: string | undefined) {
    this.#timeZone = tz && isTimeZone(tz) ? tz : undefined;
  }

  dayOf(time: number): string {
    return this.minuteOf(time).slice(0, 10);
  }

  /** As `2026-12-24 18:30`. */
  minuteOf(time: number): string {
    return new Date(time).toLocaleString('sv', { timeZone: this.#timeZone }).slice(0, 16);
  }

  /** The first moment after this day. It is searched for, because a change of the clocks can skip midnight. */
  endOf(day: string): number {
    let [early, late] = [-LONGEST_DAY, 2 * LONGEST_DAY].map((ms) => (Date.parse(day) + ms) / STEP) as [
      number,
      number,
    ];
    while (late - early > 1) {
      const middle = Math.floor((early + late) / 2);
      if (this.dayOf(middle * STEP) > day) late = middle;
      else early = middle;
    }
    return late * STEP;
  }
}
