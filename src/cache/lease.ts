import { randomUUID } from 'node:crypto';
import { MINUTE, sleep } from '../platform/time.js';
import type { Redis } from '../storage/redis/connection.js';

/** Renewed while the work goes on. A holder that dies is soon missed, and one that only stalls for a moment is not. */
const LEASE_MS = 3000;
const POLL_MS = 40;
const LONGEST_WAIT_MS = MINUTE;

const IF_HELD = `if redis.call('GET', KEYS[1]) == ARGV[1] then return redis.call('PEXPIRE', KEYS[1], ARGV[2]) end`;

export type Lease<T> = { found: T } | { release: () => Promise<unknown> };

/**
 * Waits until either `look` finds what another process made, or it is this process's turn to make it. When
 * Redis cannot arbitrate, it is everyone's turn.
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
    // The last holder may have finished between our miss and our turn.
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
