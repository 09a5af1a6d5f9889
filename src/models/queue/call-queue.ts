import { MINUTE, SECOND } from '../../platform/time.js';
import { ModelError } from '../failure.js';
import { MinuteQuota, type Cost, type Sending } from './minute-quota.js';
import { PRIORITIES, type Priority, type Urgency } from './urgency.js';

export interface QueuedCall {
  priority: Priority;
  cost: Cost;
  /** The question that it belongs to. */
  urgency?: Urgency | undefined;
  /** It fails as soon as it is clear that the quota has no room for it by this time. */
  waitsUntil(): number;
}

interface Waiting {
  call: QueuedCall;
  resolve: (sending: Sending) => void;
  reject: (error: unknown) => void;
}

/** The part of a per-minute limit that the lower priorities may fill. The rest is kept for questions. */
export const LOW_PRIORITY_SHARE = 0.8;
const DAILY_LIMIT_PAUSE_MS = 5 * MINUTE;
const LONGEST_PAUSE_MS = 2 * MINUTE;
/** For refusals in a row that name no delay. Together they last a minute, which is what such a limit needs. */
const BACKOFF_MS = [0.5, 2, 8, 20, 30].map((seconds) => seconds * SECOND);

const rankOf = ({ priority }: QueuedCall) => PRIORITIES.indexOf(priority);

/** Decides when each call to one model is sent. Until the provider refuses one, all go at once. */
export class CallQueue {
  readonly quota = new MinuteQuota();
  #waiting: Waiting[] = [];
  #running = 0;
  /** After a refusal that names no limit, one call tries first, and each success lets one more run beside it. */
  #mayRun = Infinity;
  /** The unfinished questions that have had a call. */
  readonly #begun = new Set<Urgency>();
  /**
   * The pause after a 429, for each priority. An ingest's pause does not hold up questions, because a refused batch
   * does not mean that one short text would be refused.
   */
  readonly #pauses = new Map<Priority, { from: number; until: number; inARow: number; cause: ModelError }>();
  #timer: NodeJS.Timeout | undefined;

  /** Resolves when the call may be sent. `finish` must follow. */
  turn(call: QueuedCall): Promise<Sending> {
    call.urgency?.onChange(this.#advance);
    return new Promise((resolve, reject) => {
      this.#waiting.push({ call, resolve, reject });
      this.#advance();
    });
  }

  finish(call: QueuedCall, sending: Sending, error?: unknown): void {
    this.#running--;
    const pause = this.#pauses.get(call.priority);
    if (isOverQuota(error)) this.#pause(call, sending, error);
    else if (!pause || sending.at >= pause.until) {
      this.#pauses.delete(call.priority);
      this.#mayRun = this.#waiting.length > 0 ? this.#mayRun + 1 : Infinity;
    }
    this.#advance();
  }

  /** Fails the calls that have not been sent. */
  rejectAll(error: unknown): void {
    for (const { reject } of this.#waiting.splice(0)) reject(error);
    clearTimeout(this.#timer);
  }

  #pause({ priority, cost }: QueuedCall, sending: Sending, cause: ModelError): void {
    const { quotas = [], retryAfterMs } = cause.details;
    this.quota.refused(sending, quotas, retryAfterMs);
    if (exceedsQuota(cost, cause)) return;
    const last = this.#pauses.get(priority);
    // Calls that were sent together and refused together count once.
    const inARow = last && sending.at <= last.from ? last.inARow : (last?.inARow ?? 0) + 1;
    const backoff = (step: number) => BACKOFF_MS[Math.min(step, BACKOFF_MS.length) - 1] ?? 0;
    // A named delay that has proved too short several times is lengthened.
    const delay = retryAfterMs ? Math.max(retryAfterMs, backoff(inARow - 3)) : backoff(inARow);
    const from = Date.now();
    const until =
      from + (cause.kind === 'daily-limit' ? DAILY_LIMIT_PAUSE_MS : Math.min(delay, LONGEST_PAUSE_MS));
    if (!last || until >= last.until) this.#pauses.set(priority, { from, until, inARow, cause });
    if (Math.min(this.quota.limitOf('calls'), this.quota.limitOf('texts')) === Infinity) this.#mayRun = 1;
  }

  /** Sends what may go, in order, fails what cannot go in time, and sets the timer for the rest. */
  readonly #advance = (): void => {
    clearTimeout(this.#timer);
    for (const urgency of this.#begun) if (urgency.ended) this.#begun.delete(urgency);
    const now = Date.now();
    const inOrder = this.#waiting.sort((a, b) => this.#compare(a.call, b.call));
    this.#waiting = [];
    let wakeAt = Infinity;
    for (const waiting of inOrder) {
      const { call } = waiting;
      const pause = this.#pauseOf(call, now);
      const share = call.priority === 'asked' ? 1 : LOW_PRIORITY_SHARE;
      const roomAt = (calls: number) =>
        Math.max(pause?.until ?? 0, this.quota.roomAt({ ...call.cost, calls }, share));
      const dueAt = roomAt(call.cost.calls + this.#callsToKeep(call));
      const lacksRoom = dueAt > now || wakeAt < Infinity;
      const waitsUntil = call.waitsUntil();
      if (!lacksRoom && this.#running < this.#mayRun) this.#send(waiting);
      else if (
        pause?.cause.kind === 'daily-limit' ||
        (lacksRoom && Math.max(now, roomAt(call.cost.calls)) >= waitsUntil)
      ) {
        waiting.reject(
          pause?.cause ?? new ModelError('rate-limit', { retryAfterMs: Math.max(dueAt - now, SECOND) }),
        );
      } else {
        this.#waiting.push(waiting);
        if (lacksRoom) wakeAt = Math.min(wakeAt, dueAt > now ? dueAt : Infinity, waitsUntil);
      }
    }
    if (wakeAt < Infinity) this.#timer = setTimeout(this.#advance, wakeAt - now);
  };

  #send({ call, resolve }: Waiting): void {
    this.#running++;
    if (call.urgency) this.#begun.add(call.urgency);
    resolve(this.quota.record(call.cost));
  }

  /** By priority, then questions that have begun, then the older question. */
  #compare(a: QueuedCall, b: QueuedCall): number {
    const begun = ({ urgency }: QueuedCall) => Number(urgency !== undefined && this.#begun.has(urgency));
    return rankOf(a) - rankOf(b) || begun(b) - begun(a) || (a.urgency?.since ?? 0) - (b.urgency?.since ?? 0);
  }

  /**
   * How many calls of the quota to keep free beside this one. A question begins only when the quota also has room for
   * its next call, and for that of each question under way. Otherwise validation would use up a minute's calls, and
   * no answer would be written.
   */
  #callsToKeep(call: QueuedCall): number {
    if (!call.urgency || call.cost.texts > 0 || this.#begun.has(call.urgency)) return 0;
    return 1 + [...this.#begun].filter(({ priority }) => PRIORITIES.indexOf(priority) <= rankOf(call)).length;
  }

  #pauseOf(call: QueuedCall, now: number) {
    // A pause for asked or unasked questions applies to both, and to ingests too, since their calls are no smaller.
    const binding = PRIORITIES.slice(0, Math.max(rankOf(call), PRIORITIES.indexOf('unasked')) + 1);
    return binding
      .flatMap((priority) => this.#pauses.get(priority) ?? [])
      .filter(({ until }) => until > now)
      .sort((a, b) => b.until - a.until)[0];
  }
}

/**
 * Whether a batch is larger than a whole minute's quota. Waiting would never help, but a smaller batch may go at
 * once.
 */
export const exceedsQuota = (cost: Cost, { details: { quotas = [] } }: ModelError): boolean =>
  cost.texts > 0 && quotas.some(({ per, unit, limit = Infinity }) => per === 'minute' && cost[unit] > limit);

const isOverQuota = (error: unknown): error is ModelError =>
  error instanceof ModelError && (error.kind === 'rate-limit' || error.kind === 'daily-limit');
