import { expect, it, onTestFinished, vi } from 'vitest';
import { backOff, type BackOff } from '../../src/platform/back-off.js';

const waitsOf = (options: BackOff): number[] => [0, 1, 2, 5000].map((failures) => backOff(failures, options));

it('grows by its factor up to the longest wait', () => {
  expect(waitsOf({ firstMs: 250, longestMs: 10_000 })).toEqual([250, 500, 1000, 10_000]);
  expect(waitsOf({ firstMs: 1000, longestMs: 60_000, factor: 4 })).toEqual([1000, 4000, 16_000, 60_000]);
});

it('takes up to half off with jitter', () => {
  const random = vi.spyOn(Math, 'random').mockReturnValue(0);
  onTestFinished(() => random.mockRestore());
  expect(waitsOf({ firstMs: 300, longestMs: 2000, jitter: true })).toEqual([150, 300, 600, 1000]);
});
