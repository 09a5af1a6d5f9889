import { onTestFinished, vi } from 'vitest';

/** Moves this process's wall clock, which runs on from there until the test ends. Timers stay real. */
export function moveClock(ms: number) {
  const now = Date.now() + ms;
  vi.useRealTimers();
  vi.useFakeTimers({ toFake: ['Date'], now, shouldAdvanceTime: true });
  onTestFinished(() => void vi.useRealTimers());
}
