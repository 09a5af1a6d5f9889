import type { SpaceFilter } from '../knowledge/spaces/filter.js';
import type { Counts, Periods } from '../state/layouts.js';

/**
 * A count's plain name holds the whole bot's. The part that askers with spaces caused is counted again, under a name such
 * as `@staff,wallet:questions`. No space's name holds these signs.
 */
export const prefixOf = (spaces: readonly string[]): string => `@${spaces.toSorted().join()}:`;

export const plainName = (name: string): string => name.slice(name.indexOf(':') + 1);

export function countsFor(periods: Periods, filter: SpaceFilter | undefined): Periods {
  if (!filter) return periods;
  const each = Object.entries(periods).map(([period, all]) => [period, narrowed(all, filter)] as const);
  return Object.fromEntries(each.filter(([, counts]) => Object.keys(counts).length > 0));
}

/** The counts of the askings that pass, under their plain names. Reading documents is no asking, and is left out. */
export function narrowed(all: Counts, filter: SpaceFilter): Counts {
  const counts: Counts = {};
  const add = (name: string, amount: number) => (counts[name] = (counts[name] ?? 0) + amount);
  // Askers without a space have no counts of their own. Theirs is what the others leave of the whole.
  const fromWhole = filter([]);
  for (const [name, amount] of Object.entries(all)) {
    if (name.startsWith('@')) {
      const passes = filter(name.slice(1, name.indexOf(':')).split(','));
      if (passes !== fromWhole) add(plainName(name), passes ? amount : -amount);
    } else if (fromWhole) {
      if (name.startsWith('ingest.')) add(name.replace('ingest.', 'spent.'), -amount);
      else add(name, amount);
    }
  }
  // A difference of dollars may leave a rounding error.
  return Object.fromEntries(Object.entries(counts).filter(([, amount]) => amount > 1e-12));
}
