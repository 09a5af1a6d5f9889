import { Redis, type ConnectionSettings } from '../../storage/redis/connection.js';
import { SECOND } from '../../platform/time.js';

const BULK_CALL_MS = 5 * SECOND;

/** A connection apart from the cache's, so that moving a corpus never queues ahead of a question. */
export const openBulkRedis = (settings: ConnectionSettings): Promise<Redis> =>
  Redis.open(settings, undefined, Math.max(BULK_CALL_MS, settings.redisTimeoutMs));

export const outage = (redis: Redis): Error => new Error(`Redis is down (${redis.fault ?? 'closed'})`);

export async function requireRedis(redis: Redis): Promise<void> {
  if (!(await redis.comesUp(2 * SECOND))) throw outage(redis);
}
