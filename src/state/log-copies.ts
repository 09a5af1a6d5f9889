import { z } from 'zod';
import { parseJson } from '../platform/json.js';
import type { Redis } from '../storage/redis/connection.js';
import type { LogLayout } from './layouts.js';

/** A log's copy in Redis, in one of its released encodings. A result of undefined means that Redis did not answer. */
export interface LogCopy {
  /** The commands that add the entries, oldest first, and keep the newest `limit`. */
  add(key: string, rows: { at: number; body: string }[], limit: number): string[][];
  /** Up to `count` entries from that time on, after the first `offset` of them. */
  read(redis: Redis, key: string, from: number, offset: number, count: number): Promise<string[] | undefined>;
  count(redis: Redis, key: string, from: number, to: number): Promise<number | undefined>;
  deleteBefore(redis: Redis, key: string, time: number): Promise<unknown>;
  /** The command that removes one entry. */
  remove(key: string, body: string): string[];
}

const timeSchema = z.object({ at: z.number() });

async function listed(redis: Redis, key: string, from: number, to = Infinity): Promise<string[] | undefined> {
  const bodies = await redis.attempt<string[]>(['LRANGE', key, '0', '-1']);
  return bodies?.filter((body) => {
    const at = parseJson(timeSchema, body)?.at ?? 0;
    return at >= from && at <= to;
  });
}

export const LOG_COPIES: Record<LogLayout<unknown>['inRedis'], LogCopy> = {
  'sorted-set': {
    add: (key, rows, limit) => [
      ['ZADD', key, ...rows.flatMap(({ at, body }) => [String(at), body])],
      ['ZREMRANGEBYRANK', key, '0', String(-limit - 1)],
    ],
    read: (redis, key, from, offset, count) =>
      redis.attempt(['ZRANGEBYSCORE', key, String(from), '+inf', 'LIMIT', String(offset), String(count)]),
    count: (redis, key, from, to) => redis.attempt(['ZCOUNT', key, String(from), String(to)]),
    deleteBefore: (redis, key, time) => redis.attempt(['ZREMRANGEBYSCORE', key, '-inf', `(${time}`]),
    remove: (key, body) => ['ZREM', key, body],
  },
  list: {
    add: (key, rows, limit) => [
      ['LPUSH', key, ...rows.map(({ body }) => body)],
      ['LTRIM', key, '0', String(limit - 1)],
    ],
    read: async (redis, key, from, offset, count) =>
      (await listed(redis, key, from))?.slice(offset, offset + count),
    count: async (redis, key, from, to) => (await listed(redis, key, from, to))?.length,
    remove: (key, body) => ['LREM', key, '0', body],
    async deleteBefore(redis, key, time) {
      const old = await listed(redis, key, 0, time - 1);
      return old && Promise.all(old.map((body) => redis.attempt(['LREM', key, '0', body])));
    },
  },
};
