import type { ModelError } from '../failure.js';

/** What users report of a free Gemini key's quotas for embeddings. Google publishes none. */
const FREE_KEY = { textsPerMinute: 100, textsPerDay: 1000 };
/** The rest is kept for the embeddings of questions. */
const INGEST_SHARE = 0.9;

export const daysOnFreeKey = (texts: number): number =>
  Math.ceil(texts / (FREE_KEY.textsPerDay * INGEST_SHARE));

/** Gemini's day begins at midnight Pacific time. */
const quotaDay = () => new Date().toLocaleDateString('en', { timeZone: 'America/Los_Angeles' });

/** How many texts this process's ingests may still embed today. */
export class DailyQuota {
  #limit = Infinity;
  #named = false;
  #used = { day: '', texts: 0 };

  get left(): number {
    if (this.#limit === Infinity) return Infinity;
    return Math.floor(this.#limit * INGEST_SHARE) - (this.#used.day === quotaDay() ? this.#used.texts : 0);
  }

  count(texts: number): void {
    const day = quotaDay();
    this.#used = { day, texts: texts + (this.#used.day === day ? this.#used.texts : 0) };
  }

  /** The daily limit is named only once it is spent, so until then a free key is known by its per-minute limit. */
  learn({ details: { quotas = [], providerMessage = '' } }: ModelError): void {
    for (const { unit, per, limit } of quotas) {
      if (unit !== 'texts' || !limit) continue;
      if (per === 'day') [this.#limit, this.#named] = [limit, true];
      else if (!this.#named && limit === FREE_KEY.textsPerMinute && /free.?tier/i.test(providerMessage)) {
        this.#limit = FREE_KEY.textsPerDay;
      }
    }
  }
}
