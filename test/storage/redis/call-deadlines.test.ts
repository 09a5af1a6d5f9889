import { setImmediate } from 'node:timers/promises';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { CallDeadlines } from '../../../src/storage/redis/call-deadlines.js';

let now = 0;
let failed: string[] = [];

beforeEach(() => {
  [now, failed] = [0, []];
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  vi.spyOn(performance, 'now').mockImplementation(() => now);
});
afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

/** Lets `ms` pass. With `stalled`, the timers fire only at its end. */
async function pass(ms: number, stalled = false) {
  for (let left = ms; left > 0; left -= stalled ? ms : 1) {
    now += stalled ? ms : 1;
    vi.advanceTimersByTime(stalled ? ms : 1);
  }
  await setImmediate();
  return failed;
}

it('gives each call its whole time, and fails only those that have not ended', async () => {
  const deadlines = new CallDeadlines(200);
  const start = (name: string) => deadlines.start(() => failed.push(name));
  const [answered, first] = [start('answered'), start('first')];
  await pass(150);
  start('second');
  expect(deadlines.end(answered)).toBe(true);
  expect(await pass(50)).toEqual(['first']);
  expect(deadlines.end(first)).toBe(false);
  expect(await pass(149)).toEqual(['first']);
  expect(await pass(1)).toEqual(['first', 'second']);
  start('third');
  expect(await pass(200)).toEqual(['first', 'second', 'third']);
});

it('waits a moment longer when this process was stalled', async () => {
  new CallDeadlines(200).start(() => failed.push('call'));
  expect(await pass(300, true)).toEqual([]);
  expect(await pass(25)).toEqual(['call']);
});
