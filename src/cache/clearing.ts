import type { Cache } from './cache.js';
import { STAGE_NAMES, type StageName } from './stages.js';
import { messageOf, UsageError } from '../platform/errors.js';
import type { Matcher } from '../pipeline/stages/match.js';
import type { Redis } from '../storage/redis/connection.js';
import type { RecentMatches } from '../community/recent-matches.js';
import type { Signals } from '../storage/signals.js';

interface Cleared {
  redis: Redis;
  signals: Signals;
  cache: Cache;
  matcher: Matcher;
  recentMatches: RecentMatches;
}

/** Redis still holds entries, although the processes' own tiers were cleared. */
export class ClearIncomplete extends Error {}

const signalOf = (stage: StageName) => `clear:${stage}`;

/** Listens for other processes' clears, and gives the function that clears one stage or all, everywhere. */
export function cacheClearing({
  redis,
  signals,
  cache,
  matcher,
  recentMatches,
}: Cleared): (stage?: string) => Promise<number> {
  signals.on('raised', (name) => {
    const stage = STAGE_NAMES.find((known) => signalOf(known) === name);
    if (stage) cache.tiers.clearLocal(stage);
    if (stage !== 'match') return;
    matcher.local.clear();
    recentMatches.clearLocal();
  });

  return async (stage) => {
    const stages = STAGE_NAMES.filter((known) => stage === undefined || known === stage);
    if (stages.length === 0) throw new UsageError(`The stage should be one of ${STAGE_NAMES.join(', ')}.`);
    try {
      if (redis.state === 'off') return 0;
      await redis.comesUp(1000);
      const deleted = await cache.tiers.clearShared(stages);
      if (stages.includes('match')) await Promise.all([matcher.shared.clear(), recentMatches.clearShared()]);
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
