import { messageOf, UsageError } from '../../../platform/errors.js';
import { parseAddress } from '../../../storage/redis/address.js';
import type { Redis } from '../../../storage/redis/connection.js';
import type { Command } from '../../../storage/redis/link.js';
import { VectorSet } from './vector-set.js';
import { vectorKey, type VectorStore } from './vector-store.js';

export type StoreClass = new (redis: Redis, vectorsId: string) => VectorStore;

/** The search module where it can be used, else vector sets. */
export async function chooseStore(redis: Redis, url: string): Promise<StoreClass> {
  const { topology, database } = parseAddress(url);
  // @langchain/redis cannot write to a cluster, and the module indexes database 0 alone.
  if (topology !== 'cluster' && database === 0 && (await knows(redis, ['FT._LIST']))) {
    return (await import('./search-module.js')).SearchModuleStore;
  }
  if (await knows(redis, ['VCARD', vectorKey(redis.prefix, 'probe')])) return VectorSet;
  throw new UsageError(
    'VECTOR_INDEX=redis needs vector sets (Redis 8 or later) or the search module (on database 0, and not on a ' +
      'cluster), and the server at REDIS_URL offers neither. Use such a server, or set VECTOR_INDEX=local.',
  );
}

async function knows(redis: Redis, command: Command): Promise<boolean> {
  try {
    await redis.call(command, { optional: true });
    return true;
  } catch (error) {
    if (/unknown command|command is not available|^NOPERM/i.test(messageOf(error))) return false;
    throw error;
  }
}
