import { randomUUID } from 'node:crypto';
import { MINUTE, sleep } from '../platform/time.js';
import { Leases } from '../state/lease.js';
import type { Redis } from '../storage/redis/connection.js';

/**
 * The lock is renewed while the work goes on. If its holder dies, others take over after this long. A shorter stall
 * keeps the lock.
 */
const LEASE_MS = 3000;
const POLL_MS = 40;
const LONGEST_WAIT_MS = MINUTE;

export type Turn<T> = { found: T } | { release: () => Promise<unknown> };

/**
 * Waits until `look` finds the value that another process made, or this process gets the lock to make it. When Redis is
 * down, every process goes ahead without a lock.
 */
export async function awaitTurn<T>(
  redis: Redis,
  key: string,
  look: () => Promise<T | undefined>,
): Promise<Turn<T>> {
  const lock = `${redis.prefix}lock:${key}`;
  const token = randomUUID();
  const leases = new Leases(redis);
  const release = () => leases.release(lock, token);
  const giveUp = Date.now() + LONGEST_WAIT_MS;
  for (;;) {
    const { kind } = await leases.acquire(lock, token, LEASE_MS);
    // The previous holder may have stored the value since this process missed it.
    const found = await look();
    if (found !== undefined) {
      if (kind === 'won') redis.later(release());
      return { found };
    }
    if (kind === 'won') {
      const renewal = setInterval(() => void leases.renew(lock, token, LEASE_MS), LEASE_MS / 8).unref();
      return { release: () => (clearInterval(renewal), release()) };
    }
    if (kind === 'unshared' || Date.now() > giveUp) return { release: () => Promise.resolve() };
    await sleep(POLL_MS);
  }
}
