import { DeadlineError, extend, type Deadline } from '../../platform/time.js';

interface Call extends Deadline {
  fail(error: Error): void;
}

/** As `within`, for many short calls. They share one timer, because a timer for each costs a twentieth of a read. */
export class CallDeadlines {
  readonly #ms: number;
  readonly #calls = new Set<Call>();
  #isArmed = false;

  constructor(ms: number) {
    this.#ms = ms;
  }

  /** Calls `fail` once the time is up, unless `end` is called first. */
  start(fail: Call['fail']): Call {
    const call = { due: performance.now() + this.#ms, extensions: 0, fail };
    this.#calls.add(call);
    if (!this.#isArmed) this.#arm(this.#ms);
    return call;
  }

  /** False when the call has failed already. */
  end(call: Call): boolean {
    return this.#calls.delete(call);
  }

  /** The timer need not keep the process alive, since the socket does. */
  #arm(ms: number): void {
    this.#isArmed = true;
    setTimeout(() => this.#check(), ms).unref();
  }

  #check(): void {
    const now = performance.now();
    let next = Infinity;
    for (const call of this.#calls) {
      if (call.due > now || extend(call)) next = Math.min(next, call.due);
      // A reply that has arrived meanwhile is read first.
      else {
        setImmediate(() => this.end(call) && call.fail(new DeadlineError(`no reply within ${this.#ms} ms`)));
      }
    }
    this.#isArmed = false;
    if (next < Infinity) this.#arm(next - now);
  }
}
