import { serveParent } from '../../platform/concurrency/child.js';
import { configureNetwork } from '../../platform/network.js';
import { eraseOwnDeletions } from '../erasure.js';
import { openCorpus } from '../open.js';
import { openBulkRedis, requireRedis } from './bulk-redis.js';
import { exchange } from './exchange.js';
import type { ExchangeJob } from './shared-corpus.js';

serveParent<ExchangeJob, void>(async ({ settings, embedderId }) => {
  await configureNetwork(process.env);
  const corpus = openCorpus(settings.dataDir);
  const redis = await openBulkRedis(settings);
  try {
    await requireRedis(redis);
    await exchange(corpus, redis, embedderId);
  } finally {
    await redis.close();
    await eraseOwnDeletions(corpus.db);
    corpus.db.close();
  }
});
