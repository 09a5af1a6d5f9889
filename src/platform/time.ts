import { setTimeout } from 'node:timers/promises';

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** The day in UTC, as `2026-01-31`. */
export const dayOf = (time: number): string => new Date(time).toISOString().slice(0, 10);
export const today = (): string => dayOf(Date.now());

/** Resolves after `ms`, or at once when the signal aborts. */
export async function sleep(ms: number, signal?: AbortSignal): Promise<void> {
  await setTimeout(ms, undefined, { signal }).catch(() => {});
}

/** Rejects with the signal's reason when it aborts. The work itself goes on. */
export function orAbort<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason as Error);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort, { once: true });
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

export class DeadlineError extends Error {}

const LATE_MS = 20;
const EXTENSION_MS = 25;
const MOST_EXTENSIONS = 3;

/** Rejects with a DeadlineError after `ms`. The work itself goes on. */
export function within<T>(ms: number, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    let timer: NodeJS.Timeout;
    const wait = (waitMs: number, extensions: number) => {
      const due = performance.now() + waitMs;
      timer = globalThis.setTimeout(() => {
        // A late timer means that this process was stalled, not the other side, so the work gets a moment more.
        if (performance.now() - due > LATE_MS && extensions > 0) wait(EXTENSION_MS, extensions - 1);
        // A reply that has arrived meanwhile is read first.
        else setImmediate(() => reject(new DeadlineError(`no reply within ${ms} ms`)));
      }, waitMs);
    };
    wait(ms, MOST_EXTENSIONS);
    work.then(
      (value) => (clearTimeout(timer), resolve(value)),
      (error: Error) => (clearTimeout(timer), reject(error)),
    );
  });
}

export interface Repeating {
  /** Resolves when the run in hand, if any, has ended. */
  stop(): Promise<void>;
}

/** Runs `work` every `ms`, never two at once. It does not keep the process alive. */
export function repeat(
  ms: number,
  work: () => Promise<unknown>,
  onError: (error: unknown) => void,
): Repeating {
  let running: Promise<unknown> | undefined;
  const timer = setInterval(() => {
    running ??= work()
      .catch(onError)
      .finally(() => (running = undefined));
  }, ms).unref();
  return {
    async stop() {
      clearInterval(timer);
      await running;
    },
  };
}
