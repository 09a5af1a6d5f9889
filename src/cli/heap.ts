import { setFlagsFromString } from 'node:v8';

/**
 * V8 sizes its heap for the machine, and on a large host lets garbage grow to several times the live data. A bot is
 * billed by its memory, so it collects sooner and does without the baseline compiler's machine code.
 * These flags are read on use, and so work after start-up.
 */
export function keepHeapSmall(): void {
  setFlagsFromString('--semi-space-growth-factor=1');
  setFlagsFromString('--heap-growing-percent=15');
  // The young generation is so small that waiting for helper threads takes longer than collecting it.
  setFlagsFromString('--no-parallel-scavenge');
  setFlagsFromString('--no-sparkplug');
  // `fetch` parses HTTP in WebAssembly. Optimising that code takes 20 MB, of which about 6 are never given back.
  setFlagsFromString('--no-wasm-tier-up');
  setFlagsFromString('--no-wasm-dynamic-tiering');
}
