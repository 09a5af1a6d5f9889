import type { Counts } from '../state/layouts.js';

/** `answers` is what questions cost, `ingest` what documents cost, and `saved` what cache hits would have cost. */
interface Spend {
  answers: number;
  ingest: number;
  saved: number;
}

export interface PeriodFigures {
  questions: number;
  answered: number;
  /** Those that the cache answered. */
  reused: number;
  votes: { up: number; down: number };
  dollars: Spend;
  tokens: Spend;
  /** Every day of the period in UTC, oldest first. */
  days: { day: string; questions: number; answered: number }[];
}

export function periodFigures(days: readonly { day: string; counts: Counts }[]): PeriodFigures {
  const count = (name: string) => days.reduce((sum, { counts }) => sum + (counts[name] ?? 0), 0);
  const spend = (unit: string): Spend => ({
    answers: Math.max(0, count(`spent.${unit}`) - count(`ingest.${unit}`)),
    ingest: count(`ingest.${unit}`),
    saved: count(`saved.${unit}`),
  });
  return {
    questions: count('asked'),
    answered: count('answered'),
    reused: count('reused'),
    votes: { up: count('votes.up'), down: count('votes.down') },
    dollars: spend('usd'),
    tokens: spend('tokens'),
    days: days.map(({ day, counts: { asked = 0, answered = 0 } }) => ({ day, questions: asked, answered })),
  };
}
