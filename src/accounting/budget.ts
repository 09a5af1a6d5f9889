import type { Priority } from '../models/queue/urgency.js';
import { tokensOf, type Usage } from '../models/usage.js';
import type { Counters } from './counters.js';

/** Ingests and unasked answers stop at this part of the day's budget. The rest is kept for those who ask. */
const LOW_PRIORITY_SHARE = 0.7;

/** Counts what models cost, and tells when DAILY_BUDGET_USD is spent. */
export class Budget {
  readonly #counters: Counters;
  readonly #dailyBudget: number | undefined;

  constructor(counters: Counters, dailyBudget: number | undefined) {
    this.#counters = counters;
    this.#dailyBudget = dailyBudget;
  }

  spend(usage: Usage, priority: Priority): void {
    for (const account of priority === 'ingest' ? ['spent', 'ingest'] : ['spent']) {
      this.#counters.add(`${account}.calls`, usage.calls);
      this.#counters.add(`${account}.tokens`, tokensOf(usage));
      this.#counters.add(`${account}.usd`, usage.usd);
    }
    this.#counters.add('day.usd', usage.usd);
  }

  /** Whether a call may be made. `usd` is its price where that is known beforehand, as for embeddings. */
  allows(priority: Priority, usd: number): boolean {
    if (this.#dailyBudget === undefined) return true;
    const spent = this.#counters.spentToday();
    const isFreeIngest = priority === 'ingest' && usd === 0;
    return priority === 'asked' || isFreeIngest
      ? spent < this.#dailyBudget
      : spent + usd < this.#dailyBudget * LOW_PRIORITY_SHARE;
  }
}
