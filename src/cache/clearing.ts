import { messageOf, UsageError } from '../platform/errors.js';
import type { Redis } from '../storage/redis/connection.js';
import type { Signals } from '../storage/signals.js';
import type { Tiers } from './tiers.js';

/** Something that a stage keeps beside its entries, and that is cleared with them. */
export interface Clearable {
  clearLocal(): void;
  /** Rejects when Redis is down. */
  clearShared(): Promise<void>;
}

interface Caches {
  redis: Redis;
  signals: Signals;
  tiers: Tiers;
  stageNames: readonly string[];
  /** By stage name. */
  companions: Partial<Record<string, Clearable[]>>;
}

/** Redis still holds entries, although the processes' own tiers were cleared. */
export class ClearIncomplete extends Error {}

const signalOf = (stage: string) => `clear:${stage}`;

/** Listens for other processes' clears, and gives the function that clears one stage or all, everywhere. */
export function cacheClearing({
  redis,
  signals,
  tiers,
  stageNames,
  companions,
}: Caches): (stage?: string) => Promise<number> {
  signals.on('raised', (name) => {
    const stage = stageNames.find((known) => signalOf(known) === name);
    if (!stage) return;
    tiers.clearLocal(stage);
    for (const companion of companions[stage] ?? []) companion.clearLocal();
  });

  return async (stage) => {
    const stages = stageNames.filter((known) => stage === undefined || known === stage);
    if (stages.length === 0) throw new UsageError(`The stage should be one of ${stageNames.join(', ')}.`);
    try {
      if (redis.state === 'off') return 0;
      await redis.comesUp(1000);
      const deleted = await tiers.clearShared(stages);
      await Promise.all(stages.flatMap((name) => companions[name] ?? []).map((one) => one.clearShared()));
      return deleted;
    } catch (error) {
      throw new ClearIncomplete(
        `Only the in-process caches were cleared: ${messageOf(error)}. Clear again when it is back.`,
      );
    } finally {
      // After Redis, or a process would fill its memory again from there.
      await signals.raise(...stages.map(signalOf));
    }
  };
}
