import { tokensOf, type Usage } from '../models/usage.js';
import type { Counters } from './counters.js';

/** Counts what models cost, and tells when DAILY_BUDGET_USD is spent. */
export class Budget {
  readonly #counters: Counters;
  readonly #dailyBudget: number | undefined;

  constructor(counters: Counters, dailyBudget: number | undefined) {
    this.#counters = counters;
    this.#dailyBudget = dailyBudget;
  }

  spend(usage: Usage): void {
    this.#counters.add('spent.calls', usage.calls);
    this.#counters.add('spent.tokens', tokensOf(usage));
    this.#counters.add('spent.usd', usage.usd);
    this.#counters.add('day.usd', usage.usd);
  }

  exhausted(): boolean {
    return this.#dailyBudget !== undefined && this.#counters.spentToday() >= this.#dailyBudget;
  }
}
