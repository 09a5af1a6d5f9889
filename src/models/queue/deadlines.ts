import { ModelError } from '../failure.js';

export interface Deadline {
  signal: AbortSignal;
  /** Starts the deadline again, so that a stream may run as long as it keeps coming. */
  heard: () => void;
  end(): void;
}

interface Running {
  sentAt: number;
  controller: AbortController;
  timer: NodeJS.Timeout;
  /** The server has begun its reply, so the call waits for no other. */
  served: boolean;
  overdue: boolean;
  background: boolean;
}

/** Calls that are sent this close together may arrive in either order. */
const TOGETHER_MS = 250;

/**
 * The deadlines of the calls under way. A server such as Ollama works on one request at a time and keeps the
 * others waiting in silence, so a call's deadline starts again whenever a call ahead of it is answered. A server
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

  /** A `background` call, such as an ingest's, has a long deadline. An overdue question is not kept waiting for it. */
  start(ms: number, background = false): Deadline {
    const call: Running = {
      sentAt: performance.now(),
      controller: new AbortController(),
      timer: setTimeout(() => {
        call.overdue = true;
        this.#expire();
      }, ms),
      served: false,
      overdue: false,
      background,
    };
    this.#running.add(call);
    return {
      signal: call.controller.signal,
      heard: () => {
        call.served = true;
        if (this.#running.has(call)) restart(call);
      },
      end: () => this.#end(call),
    };
  }

  #end(call: Running): void {
    clearTimeout(call.timer);
    this.#running.delete(call);
    if (!call.controller.signal.aborted) {
      for (const other of this.#running) if (mayWaitFor(other, call)) restart(other);
    }
    this.#expire();
  }

  /** Aborts the overdue calls, except those that may be waiting for a call that still has time. */
  #expire(): void {
    const calls = [...this.#running];
    for (const call of calls.filter(({ overdue }) => overdue)) {
      if (!calls.some((ahead) => !ahead.overdue && !ahead.background && mayWaitFor(call, ahead))) {
        call.controller.abort(new ModelError('timeout'));
      }
    }
  }
}

const mayWaitFor = (call: Running, ahead: Running) =>
  !call.served && ahead.sentAt < call.sentAt + TOGETHER_MS;

function restart(call: Running): void {
  call.overdue = false;
  call.timer.refresh();
}
