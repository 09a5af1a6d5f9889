import { setMaxListeners } from 'node:events';
import { Budget } from '../accounting/budget.js';
import { Counters } from '../accounting/counters.js';
import { readSpacesFile, type SpacesFile } from '../community/access/spaces-file.js';
import { openKnowledge, type Knowledge } from '../knowledge/open.js';
import { loadKnownEnds } from '../models/ends/known-ends.js';
import { openModels, type CustomModels, type Models } from '../models/open.js';
import { loadPrices } from '../models/prices.js';
import { Config } from '../platform/config.js';
import { Health } from '../platform/health.js';
import type { Log } from '../platform/log.js';
import type { Environment, Settings } from '../platform/settings.js';
import { Notices } from '../state/notices.js';
import { Store } from '../state/store.js';
import { Redis } from '../storage/redis/connection.js';
import { State } from '../storage/state.js';

/** The files, connections and models that every other service stands on. Opening them may fail. */
export interface Resources {
  settings: Settings;
  env: Environment;
  log: Log;
  config: Config;
  spacesFile: SpacesFile;
  health: Health;
  state: State;
  redis: Redis;
  store: Store;
  notices: Notices;
  counters: Counters;
  models: Models;
  knowledge: Knowledge;
  /** Aborted when the assistant closes. */
  lifetime: AbortController;
}

/** If one of them cannot be opened, those already open are closed again. */
export async function openResources(
  settings: Settings,
  env: Environment,
  log: Log,
  custom: CustomModels,
): Promise<Resources> {
  const config = new Config(settings.configDir);
  const spacesFile = readSpacesFile(config, settings.configDir);
  const health = new Health();
  const lifetime = new AbortController();
  setMaxListeners(0, lifetime.signal);
  const state = new State(settings.dataDir);
  const redis = await Redis.open(settings, log);
  health.warnWhile('redis', () => redis.refusal && `Redis refuses commands: ${redis.refusal}`);
  try {
    const backing = { state, redis, settings };
    const store = new Store(backing);
    await store.bots.check();
    await store.signals.poll();
    const notices = new Notices(backing, config, log);
    const counters = new Counters(store);
    // A budget needs the other replicas' spend all the time, and the stats only when asked.
    if (settings.dailyBudgetUsd !== undefined) counters.spend.follow();
    await store.flush('counter');
    const models = await openModels(settings, custom, {
      prices: loadPrices(config),
      ends: loadKnownEnds(config),
      budget: new Budget(counters, settings.dailyBudgetUsd),
      timeoutMs: settings.modelTimeoutMs,
      log,
      signal: lifetime.signal,
    });
    const knowledge = await openKnowledge(settings, models.embedder?.id, log, health, spacesFile);
    return {
      settings,
      env,
      log,
      config,
      spacesFile,
      health,
      state,
      redis,
      store,
      notices,
      counters,
      models,
      knowledge,
      lifetime,
    };
  } catch (error) {
    await closeResources({ state, redis });
    throw error;
  }
}

export async function closeResources({
  knowledge,
  redis,
  state,
}: Pick<Resources, 'redis' | 'state'> & { knowledge?: Knowledge }): Promise<void> {
  await Promise.all([knowledge?.close(), redis.close()]);
  await state.drain();
  state.close();
}
