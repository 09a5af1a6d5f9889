import { halfJitterGenerator, noJitterGenerator } from 'cockatiel';

export interface BackOff {
  firstMs: number;
  longestMs?: number;
  /** Each wait is this many times the last. */
  factor?: number;
  /** Takes up to half off at random, so that callers that failed together do not return together. */
  jitter?: boolean;
}

/** How long to wait before trying again, when `failures` waits have gone before. */
export function backOff(
  failures: number,
  { firstMs, longestMs = Infinity, factor = 2, jitter }: BackOff,
): number {
  const generator = jitter ? halfJitterGenerator : noJitterGenerator;
  // These generators ignore `exponent` and always double.
  const doublings = failures * Math.log2(factor);
  return generator(doublings, { generator, initialDelay: firstMs, maxDelay: longestMs, exponent: 2 })[0];
}
