import { ModelError } from '../failure.js';

export interface Deadline {
  signal: AbortSignal;
  /** Starts the deadline again, so that a stream may run as long as it keeps coming. */
  heard: () => void;
  /** When the call was sent or its deadline last started again, by `performance.now()`. */
  silentSince(): number;
  end(): void;
}

interface Running {
  sentAt: number;
  silentSince: number;
  controller: AbortController;
  timer: NodeJS.Timeout;
  /** Ends the call even while one ahead of it still has time. */
  limit: NodeJS.Timeout | undefined;
  /** The server has begun its reply, so the call waits for no other. */
  served: boolean;
  overdue: boolean;
  background: boolean;
}

/** Calls that are sent this close together may arrive in either order. */
const TOGETHER_MS = 250;

/**
 * The deadlines of the calls under way. A server such as Ollama works on one request at a time and keeps the
 * others waiting in silence, so a call's deadline starts again whenever a call ahead of it is heard. A server
 * that answers nothing gets no more time than its longest deadline.
 */
export class Deadlines {
  /** In the order of sending. */
  readonly #running = new Set<Running>();

  constructor(closed: AbortSignal) {
    closed.addEventListener('abort', () =>
      this.#running.forEach(({ controller }) => controller.abort(closed.reason)),
    );
  }

  /**
   * A `background` call, such as an ingest's, has a long deadline. An overdue question is not kept waiting for it.
   * `limitMs` is the most that the call waits for its first piece while nothing ahead of it is heard either.
   */
  start(ms: number, background = false, limitMs?: number): Deadline {
    const sentAt = performance.now();
    const call: Running = {
      sentAt,
      silentSince: sentAt,
      controller: new AbortController(),
      timer: setTimeout(() => {
        call.overdue = true;
        this.#expire();
      }, ms),
      limit: limitMs === undefined ? undefined : setTimeout(() => timeOut(call), limitMs),
      served: false,
      overdue: false,
      background,
    };
    this.#running.add(call);
    return {
      signal: call.controller.signal,
      heard: () => {
        if (!this.#running.has(call)) return;
        call.served = true;
        clearTimeout(call.limit);
        call.limit = undefined;
        restart(call);
        this.#restartBehind(call);
      },
      silentSince: () => call.silentSince,
      end: () => this.#end(call),
    };
  }

  #end(call: Running): void {
    clearTimeout(call.timer);
    clearTimeout(call.limit);
    this.#running.delete(call);
    if (!call.controller.signal.aborted) this.#restartBehind(call);
    this.#expire();
  }

  #restartBehind(call: Running): void {
    for (const other of this.#running) if (mayWaitFor(other, call)) restart(other);
  }

  /** Aborts the overdue calls, except those that may be waiting for a call that still has time. */
  #expire(): void {
    const calls = [...this.#running];
    for (const call of calls.filter(({ overdue }) => overdue)) {
      if (!calls.some((ahead) => !ahead.overdue && !ahead.background && mayWaitFor(call, ahead))) {
        timeOut(call);
      }
    }
  }
}

const mayWaitFor = (call: Running, ahead: Running) =>
  !call.served && ahead.sentAt < call.sentAt + TOGETHER_MS;

const timeOut = ({ controller }: Running) => controller.abort(new ModelError('timeout'));

function restart(call: Running): void {
  call.silentSince = performance.now();
  call.overdue = false;
  call.timer.refresh();
  call.limit?.refresh();
}
