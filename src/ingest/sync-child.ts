import { eraseOwnDeletions } from '../knowledge/erasure.js';
import { openCorpus } from '../knowledge/open.js';
import { serveParent } from '../platform/concurrency/child.js';
import { configureNetwork } from '../platform/network.js';
import { sync, type SyncHooks, type SyncReport, type SyncRequest } from './sync.js';

// The parent embeds and reads pictures, since it holds the model, the cache and the budget.
serveParent<SyncRequest, SyncReport>(async (request, ask) => {
  await configureNetwork(process.env);
  const corpus = openCorpus(request.settings.dataDir);
  try {
    return await sync(corpus, request, {
      embed: ask as SyncHooks['embed'],
      transcribe: ask as SyncHooks['transcribe'],
    });
  } finally {
    await eraseOwnDeletions(corpus.db);
    corpus.db.close();
  }
});
