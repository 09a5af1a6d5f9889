import { z } from 'zod';
import { revisionOf } from '../../state/records.js';
import { restrictionOf } from '../../storage/formats.js';
import type { Redis } from '../../storage/redis/connection.js';
import type { Corpus } from '../corpus.js';
import { PLACEMENTS } from '../spaces/kinds.js';
import { openCatalog, versionOf, type Published } from './catalog.js';
import { DamagedCopy, mirror } from './mirror.js';
import { Conflict, retryingConflicts, SharedHash } from './shared-hash.js';
import { storedValue } from './stored-value.js';
import { Upload } from './upload.js';

/**
 * The file's revision and restrictions and Redis's version at the end of the last exchange, and the embedding model that
 * was shared then. While none has changed, there is nothing to exchange.
 */
export const agreement = storedValue(
  'corpus',
  z.object({
    revision: z.number(),
    restrictions: z.string().optional(),
    version: z.string(),
    space: z.string().optional(),
  }),
  { revision: 0, version: '' },
);

/** Changes with what goes to Redis beside the documents: the format, and the sources' spaces. */
export function restrictionsOf({ db }: Corpus): string | undefined {
  const restriction = restrictionOf(db);
  return restriction === 'nothing' ? undefined : `${restriction} ${revisionOf(db, PLACEMENTS.key)}`;
}

/** Brings the file and Redis to the same documents and vectors. It blocks for as long as the corpus is large. */
export function exchange(corpus: Corpus, redis: Redis, ownEmbedder: string | undefined): Promise<void> {
  const hash = new SharedHash(redis, 'corpus', corpus.db);
  return retryingConflicts(async () => {
    const { published, version } = await openCatalog(hash);
    const localCatalog = await mirror(corpus, hash, published, ownEmbedder).catch(async (error: unknown) => {
      if (!(error instanceof DamagedCopy)) throw error;
      await withdraw(hash, published, error);
      throw new Conflict();
    });
    const restrictions = restrictionsOf(corpus);
    const written = await new Upload(corpus, hash, localCatalog, published).run();
    const agreed = {
      revision: localCatalog.revision,
      restrictions,
      version: written ?? version,
      space: localCatalog.space?.digest,
    };
    await corpus.db.write(() => agreement.save(corpus.db, agreed));
  });
}

/**
 * Takes a damaged entry out of the catalog in Redis. That does not count as a removal, so the replicas that still
 * have its documents publish them again.
 */
function withdraw(hash: SharedHash, published: Published, { entry, fields }: DamagedCopy): Promise<void> {
  const rest = { ...published, entries: published.entries.filter((other) => other !== entry) };
  return hash.commit(Object.entries({ catalog: JSON.stringify(rest), version: versionOf(rest) }), fields);
}
