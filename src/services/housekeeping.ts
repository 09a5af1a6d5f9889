import { cacheClearing } from '../cache/clearing.js';
import { STAGE_NAMES, STAGES } from '../pipeline/stages/index.js';
import { messageOf } from '../platform/errors.js';
import { MINUTE, repeat, SECOND } from '../platform/time.js';
import { StorageHealth } from '../state/storage-health.js';
import type { AnsweringServices } from './answering.js';
import type { CommunityServices } from './community.js';
import type { DocumentServices } from './documents.js';
import { Eraser } from './eraser.js';
import { closeResources, type Resources } from './resources.js';

export interface Housekeeping {
  storageHealth: StorageHealth;
  /** Deletes what is past its retention period. It runs at start and every ten minutes. */
  forgetOldData(): Promise<void>;
  clearCache(stage?: string): Promise<number>;
  eraser: Eraser;
  /** Stops the timers and a background ingest, saves what is unsaved, and releases everything. */
  close(): Promise<void>;
}

/** The one scheduler: it flushes and prunes every kind of state, sweeps the cache, carries out erasures and watches the storage. */
export function startHousekeeping(
  services: Resources & AnsweringServices & DocumentServices & CommunityServices,
): Housekeeping {
  const { settings, log, redis, store, disk, matcher, recentMatches } = services;
  const { signals, bots } = store;
  const logFailure = (error: unknown) => log.error(`Housekeeping failed: ${messageOf(error)}`);
  const ttlsMs = new Map(STAGES.map((stage) => [stage.name, stage.ttl(settings) * SECOND]));
  const storageHealth = new StorageHealth({ ...services, knowledge: services.knowledge.corpus.db });
  const clearing = cacheClearing({
    redis,
    signals,
    tiers: services.cache.tiers,
    disk,
    stageNames: STAGE_NAMES,
    companions: { match: [matcher, recentMatches] },
  });
  const eraser = new Eraser(services, clearing);
  const forget = () => store.prune(services.knowledge.corpus.db).then(() => matcher.shared.forgetExpired());
  // These also run at once, because a CLI command exits long before a ten-minute timer fires.
  void disk.sweep(ttlsMs);
  const firstRound = Promise.all([forget().catch(logFailure), eraser.catchUp().catch(logFailure)]);
  const timers = [
    repeat(SECOND, () => store.flush('log'), logFailure),
    repeat(10 * MINUTE, () => disk.sweep(ttlsMs), logFailure),
    repeat(SECOND / 2, () => signals.check().then(() => store.flush('counter')), logFailure),
    repeat(10 * MINUTE, forget, logFailure),
    repeat(10 * MINUTE, () => eraser.catchUp(), logFailure),
    repeat(SECOND / 2, () => eraser.check(), logFailure),
    repeat(SECOND / 2, () => storageHealth.check().then(() => bots.check()), logFailure),
  ];
  return {
    storageHealth,
    forgetOldData: forget,
    clearCache: clearing.clear,
    eraser,
    async close() {
      services.lifetime.abort(new Error('The assistant was closed.'));
      await Promise.all([
        ...timers.map((timer) => timer.stop()),
        firstRound,
        services.ingestor.idle(),
        services.liveTools.close(),
      ]);
      await disk.close();
      await store.flush().catch(logFailure);
      await eraser.noteOutage().catch(logFailure);
      await storageHealth.check().catch(logFailure);
      await closeResources(services);
    },
  };
}
