import { MINUTE, SECOND } from '../../platform/time.js';
import type { Quota } from '../failure.js';

export type Cost = Record<Quota['unit'], number>;

export interface Sending {
  at: number;
  cost: Cost;
}

/** A provider counts from a call's arrival, which is a little after its sending. */
const LONGEST_WINDOW_MS = MINUTE + SECOND;
/** A learnt limit is forgotten after this long, since the key may have moved to a higher tier. */
const REMEMBERED_MS = 30 * MINUTE;

/** One model's per-minute limits, as its refusals have named them, and what was sent against them. */
export class MinuteQuota {
  readonly #limits = new Map<Quota['unit'], { limit: number; windowMs: number; learntAt: number }>();
  /** Oldest first. */
  readonly #sent = new Set<Sending>();

  limitOf(unit: Quota['unit']): number {
    const known = this.#limits.get(unit);
    return known && Date.now() - known.learntAt < REMEMBERED_MS ? known.limit : Infinity;
  }

  record(cost: Cost): Sending {
    const sending = { at: Date.now(), cost: { ...cost } };
    for (const old of this.#sent) {
      if (old.at > sending.at - LONGEST_WINDOW_MS) break;
      this.#sent.delete(old);
    }
    this.#sent.add(sending);
    return sending;
  }

  /**
   * Takes a refused call off the count, and learns the limits that the refusal names. The delay shows how long
   * the provider goes on counting a call, which is less than a minute where its window does not slide.
   */
  refused(sending: Sending, quotas: readonly Quota[], retryAfterMs = MINUTE): void {
    this.#sent.delete(sending);
    const now = Date.now();
    for (const { unit, per, limit } of quotas) {
      if (per !== 'minute' || !limit) continue;
      const counted = this.#lastInTheWay(unit, limit - sending.cost[unit])?.at ?? now;
      const shown = Math.max(now + retryAfterMs - counted, this.#limits.get(unit)?.windowMs ?? 0);
      this.#limits.set(unit, { limit, windowMs: Math.min(shown, LONGEST_WINDOW_MS), learntAt: now });
    }
  }

  /**
   * The time at which `cost` fits within `share` of every limit. A cost that can never fit goes when the window is
   * empty.
   */
  roomAt(cost: Cost, share: number): number {
    let at = 0;
    for (const [unit, { windowMs }] of this.#limits) {
      const room = Math.max(0, Math.floor(this.limitOf(unit) * share) - cost[unit]);
      const inTheWay = this.#lastInTheWay(unit, room);
      if (inTheWay) at = Math.max(at, inTheWay.at + windowMs);
    }
    return at;
  }

  /** The newest call that must leave the window before the count is down to `room`. */
  #lastInTheWay(unit: Quota['unit'], room: number): Sending | undefined {
    let sum = 0;
    return room === Infinity ? undefined : [...this.#sent].findLast(({ cost }) => (sum += cost[unit]) > room);
  }
}
