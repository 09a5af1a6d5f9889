import { setFlagsFromString } from 'node:v8';

/**
 * V8 sizes its heap for the machine, and on a large host lets garbage grow to several times the live data. A bot is
 * billed by its memory, so it collects sooner, packs its heap, and does without the baseline compiler's machine code.
 * These flags are read on use, and so work after start-up.
 */
export function keepHeapSmall(): void {
  setFlagsFromString('--semi-space-growth-factor=1');
  setFlagsFromString('--heap-growing-percent=15');
  setFlagsFromString('--optimize-for-size');
  setFlagsFromString('--no-sparkplug');
}
