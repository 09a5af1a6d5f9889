import { ModelError } from '../models/failure.js';
import { MINUTE, sleep } from '../platform/time.js';

const WAITS = 2;

/** Waits out a per-minute limit. A free key may allow fewer calls a minute than the checks make, and that is no fault. */
export async function paced<T>(check: () => Promise<T>): Promise<T> {
  for (let waited = 0; ; waited++) {
    try {
      return await check();
    } catch (error) {
      if (!(error instanceof ModelError) || error.kind !== 'rate-limit' || waited === WAITS) throw error;
      await sleep(Math.min(error.details.retryAfterMs ?? MINUTE, 2 * MINUTE));
    }
  }
}
