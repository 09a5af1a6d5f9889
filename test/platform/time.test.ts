import { setImmediate } from 'node:timers/promises';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { DeadlineError, within } from '../../src/platform/time.js';

let now = 0;
let failure: unknown;

beforeEach(() => {
  [now, failure] = [0, undefined];
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  vi.spyOn(performance, 'now').mockImplementation(() => now);
  within(200, new Promise(() => {})).catch((error: unknown) => (failure = error));
});
afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

/** Timers fire only at the end of `ms`, as after a stall. */
async function failureAfter(ms: number): Promise<unknown> {
  now += ms;
  vi.advanceTimersByTime(ms);
  await setImmediate();
  return failure;
}

it('gives work its whole time, and then fails it', async () => {
  expect(await failureAfter(199)).toBeUndefined();
  expect(await failureAfter(1)).toBeInstanceOf(DeadlineError);
});

it('waits a moment longer when this process was stalled', async () => {
  now += 100;
  expect(await failureAfter(200)).toBeUndefined();
  expect(await failureAfter(25)).toBeInstanceOf(DeadlineError);
});
