import { messageOf, UsageError } from '../platform/errors.js';
import type { Redis } from '../storage/redis/connection.js';
import type { Signals } from '../state/signals.js';
import type { Disk } from './disk.js';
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
  disk: Disk;
  stageNames: readonly string[];
  /** By stage name. */
  companions: Partial<Record<string, Clearable[]>>;
}

/** Redis still holds entries, although the processes' own tiers were cleared. */
export class ClearIncomplete extends Error {}

export interface CacheClearing {
  /** Clears these stages, or one, or all, everywhere. Gives the number of Redis entries deleted. */
  clear: (chosen?: string | readonly string[]) => Promise<number>;
  /** Clears them in this process, and on a disk that has not been cleared since that time. */
  clearHere: (stages: readonly string[], at: number) => Promise<void>;
}

const signalOf = (stage: string) => `clear:${stage}`;

/** Listens for other processes' clears, and gives the ways to clear. */
export function cacheClearing({
  redis,
  signals,
  tiers,
  disk,
  stageNames,
  companions,
}: Caches): CacheClearing {
  const clearDisk = (stages: readonly string[], at = 0) =>
    disk.clear(new Map(stages.map((stage) => [stage, Math.max(at, signals.time(signalOf(stage)))])));
  const clearHere = (stages: readonly string[], at?: number) => {
    for (const stage of stages) {
      tiers.clearLocal(stage);
      for (const companion of companions[stage] ?? []) companion.clearLocal();
    }
    return clearDisk(stages, at);
  };
  // Another replica may have cleared the cache while no process ran on this DATA_DIR.
  const everCleared = stageNames.filter((stage) => signals.time(signalOf(stage)) > 0);
  if (everCleared.length > 0) clearDisk(everCleared).catch(() => {});

  signals.on('raised', (name) => {
    const stage = stageNames.find((known) => signalOf(known) === name);
    // The signals of one clear arrive in the same turn, so the disk erases all their stages in one pass.
    if (stage) clearHere([stage]).catch(() => {});
  });

  const clear: CacheClearing['clear'] = async (chosen = stageNames) => {
    const stages = stageNames.filter((known) => [chosen].flat().includes(known));
    if (stages.length === 0) throw new UsageError(`The stage should be one of ${stageNames.join(', ')}.`);
    try {
      if (redis.state === 'off') return 0;
      await redis.comesUp(1000);
      const deleted = await tiers.clearShared(stages);
      await Promise.all(stages.flatMap((name) => companions[name] ?? []).map((one) => one.clearShared()));
      return deleted;
    } catch (error) {
      throw new ClearIncomplete(
        `Only the in-process caches and the disk cache were cleared: ${messageOf(error)}. Clear again when it is back.`,
      );
    } finally {
      // Redis is cleared first, because a process would otherwise fill its memory again from there.
      await signals.raise(...stages.map(signalOf));
      await clearDisk(stages);
    }
  };
  return { clear, clearHere };
}
