import { inTurns } from '../../platform/concurrency/own-turn.js';
import type { CuratedAnswer, CuratedView } from '../question/corrections.js';
import { toPoolEntry, type Embedded } from './nominate.js';
import { BUCKET_SIZE, idOf, type ReadablePool, type PoolEntry } from './pool.js';

/** An answer is the same object until it changes, so every space and every later state shares its entry. */
const entries = new WeakMap<CuratedAnswer, PoolEntry>();

/** The curated questions as a pool. It is scanned and not indexed, so that a change or another space builds nothing. */
export async function curatedPool(
  curated: CuratedView,
  vectorOf: (answer: CuratedAnswer) => Embedded | undefined,
): Promise<ReadablePool> {
  const isDue = (one: CuratedAnswer) => !entries.has(one) || (!entries.get(one)!.vector && vectorOf(one));
  const due = [...curated].filter(([, one]) => isDue(one));
  for await (const [hash, one] of inTurns(due, 50)) {
    if (isDue(one)) entries.set(one, toPoolEntry({ hash, text: one.question }, vectorOf(one), Infinity));
  }
  const filed = new Map<string, PoolEntry>();
  return {
    buckets(names) {
      const found = new Map(names.map((name) => [name, [] as string[]]));
      for (const one of [...curated.values()].reverse()) {
        const entry = entries.get(one)!;
        for (const name of entry.buckets) {
          const ids = found.get(name);
          if (!ids || ids.length === BUCKET_SIZE) continue;
          ids.push(idOf(entry));
          filed.set(idOf(entry), entry);
        }
      }
      return Promise.resolve({ ids: names.map((name) => found.get(name)!), size: curated.size });
    },
    get: (ids) => Promise.resolve(ids.flatMap((id) => filed.get(id) ?? [])),
  };
}
