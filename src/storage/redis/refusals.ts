import type { Log } from '../../platform/log.js';
import { MINUTE, SECOND } from '../../platform/time.js';
import type { Command } from './link.js';

/** Hosted plans report a spent quota, a full database and a missing command with a plain ERR. */
const REFUSAL = /^(ERR|OOM|MISCONF|NOPERM)\b/;
const SHORTEST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = MINUTE;
/**
 * A full server often has room a moment later, so writes are not paused for this long. Each skipped write is an answer
 * that other replicas lack.
 */
const FULL_GRACE_MS = 15 * SECOND;
/** A refusal that has not come again for this long is taken to be over. */
const OVER_AFTER_MS = 3 * LONGEST_PAUSE_MS;

/** The search module reports an index that is not made yet as an error too. */
export const isRefusal = (message: string): boolean => REFUSAL.test(message) && !/\bindex\b/i.test(message);

/** Scripts are told apart, since a full server runs those that only read or delete. */
export const nameOf = ([name, script]: Command): string => String(name === 'EVAL' ? script : name);

/**
 * The commands that a server refuses. Each is paused separately, so that reads go on while a full server refuses
 * writes.
 */
export class Refusals {
  readonly #log: Log | undefined;
  readonly #refused = new Map<string, { reason: string; first: number; last: number }>();
  #warnedAt = -Infinity;

  constructor(log: Log | undefined) {
    this.#log = log;
  }

  /** The server's words, while it refuses anything. */
  get reason(): string | undefined {
    for (const [command, { reason, last }] of this.#refused) {
      if (performance.now() - last < OVER_AFTER_MS) return reason;
      this.#refused.delete(command);
    }
    return undefined;
  }

  /** False while the command is paused. The pause grows with the time for which it has been refused. */
  allows(command: string): boolean {
    const refused = this.#refused.get(command);
    if (!refused) return true;
    const refusedFor = refused.last - refused.first - (refused.reason.startsWith('OOM') ? FULL_GRACE_MS : 0);
    if (refusedFor < 0) return true;
    const pause = Math.min(Math.max(refusedFor, SHORTEST_PAUSE_MS), LONGEST_PAUSE_MS);
    if (performance.now() - refused.last < pause) return false;
    refused.last = performance.now();
    return true;
  }

  refuse(command: string, message: string): void {
    // Redis repeats the arguments of a command that it does not know, and they may be a member's text.
    const reason = message.replace(/,? with args beginning with.*/s, '').slice(0, 200);
    const now = performance.now();
    if (this.reason === undefined && now - this.#warnedAt > 10 * MINUTE) {
      const what = /^(OOM|MISCONF)/.test(reason) ? 'writes' : 'commands';
      this.#log?.warn(`Redis refuses ${what}, so this process does without them for now: ${reason}`);
      this.#warnedAt = now;
    }
    this.#refused.set(command, { reason, first: this.#refused.get(command)?.first ?? now, last: now });
  }

  /** When a refused command succeeds, all commands that were refused with the same message are allowed again. */
  accept(command: string): void {
    const ended = this.#refused.get(command)?.reason;
    if (ended === undefined) return;
    for (const [other, { reason }] of this.#refused) if (reason === ended) this.#refused.delete(other);
  }

  clear(): void {
    this.#refused.clear();
  }
}
