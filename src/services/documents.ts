import type { Cache } from '../cache/cache.js';
import { AddedSources } from '../ingest/added-sources.js';
import { Ingestor } from '../ingest/ingestor.js';
import { SiteSchedule } from '../ingest/schedule/site-schedule.js';
import { SyncHistory } from '../ingest/sync-history.js';
import type { Resources } from './resources.js';

/** What changes the knowledge base, and keeps track of when each source was read. */
export interface DocumentServices {
  ingestor: Ingestor;
  addedSources: AddedSources;
  siteSchedule: SiteSchedule;
  syncHistory: SyncHistory;
}

/** `adminIds` tells whose replies count as answers in a Telegram export. */
export function documentServices(
  resources: Resources,
  cache: Cache,
  adminIds: () => number[],
): DocumentServices {
  const { settings, store, notices, models, knowledge, lifetime } = resources;
  const { corpus } = knowledge;
  const syncHistory = new SyncHistory(store);
  const siteSchedule = new SiteSchedule(corpus, store);
  const ingestor = new Ingestor({
    notices,
    adminIds,
    listed: [...resources.spacesFile.values()].flatMap(({ locations }) => locations),
    siteSchedule,
    syncHistory,
    settings,
    knowledge,
    cache,
    embedder: models.embedder,
    mediaReaders: models.readers,
    signal: lifetime.signal,
  });
  return { ingestor, addedSources: new AddedSources(knowledge, ingestor), siteSchedule, syncHistory };
}
