import { setTimeout } from 'node:timers/promises';

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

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

/** `due` is a time of `performance.now`. */
export interface Deadline {
  due: number;
  extensions: number;
}

const EXTENSION_MS = 25;

/**
 * Call when a deadline's timer fires. One that fires late means that this process was stalled, not the other side,
 * so the work gets a moment more to be heard from. Tells whether it does.
 */
export function extend(deadline: Deadline): boolean {
  const now = performance.now();
  if (now - deadline.due <= 20 || deadline.extensions++ >= 3) return false;
  deadline.due = now + EXTENSION_MS;
  return true;
}

/** Rejects with a DeadlineError after `ms`. The work itself goes on. */
export function within<T>(ms: number, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const deadline = { due: performance.now() + ms, extensions: 0 };
    const check = () => {
      if (extend(deadline)) timer = globalThis.setTimeout(check, EXTENSION_MS);
      else setImmediate(() => reject(new DeadlineError(`no reply within ${ms} ms`)));
    };
    let timer = globalThis.setTimeout(check, ms);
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
