import { randomUUID } from 'node:crypto';
import { MINUTE, sleep } from '../platform/time.js';
import type { Redis } from '../storage/redis/connection.js';

/**
 * The lock is renewed while the work goes on. If its holder dies, others take over after this long. A shorter stall
 * keeps the lock.
 */
const LEASE_MS = 3000;
const POLL_MS = 40;
const LONGEST_WAIT_MS = MINUTE;

const IF_HELD = `if redis.call('GET', KEYS[1]) == ARGV[1] then return redis.call('PEXPIRE', KEYS[1], ARGV[2]) end`;

export type Lease<T> = { found: T } | { release: () => Promise<unknown> };

/**
 * Waits until `look` finds the value that another process made, or this process gets the lock to make it. When Redis is
 * down, every process goes ahead without a lock.
 */
export async function acquireLease<T>(
  redis: Redis,
  key: string,
  look: () => Promise<T | undefined>,
): Promise<Lease<T>> {
  const lock = `${redis.prefix}lock:${key}`;
  const token = randomUUID();
  const expireIn = (ms: number) => redis.attempt(['EVAL', IF_HELD, '1', lock, token, String(ms)]);
  const giveUp = Date.now() + LONGEST_WAIT_MS;
  for (;;) {
    const taken = await redis.attempt<'OK' | null>(['SET', lock, token, 'NX', 'PX', String(LEASE_MS)]);
    // The previous holder may have stored the value since this process missed it.
    const found = await look();
    if (found !== undefined) {
      if (taken) redis.later(expireIn(0));
      return { found };
    }
    if (taken) {
      const renewal = setInterval(() => void expireIn(LEASE_MS), LEASE_MS / 8).unref();
      return { release: () => (clearInterval(renewal), expireIn(0)) };
    }
    if (taken === undefined || Date.now() > giveUp) return { release: () => Promise.resolve() };
    await sleep(POLL_MS);
  }
}
