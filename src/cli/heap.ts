import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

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
  // Each of the compiler's threads keeps as much memory as its largest job took. The largest jobs are functions with
  // others inlined, and the WebAssembly in which `fetch` parses HTTP.
  setFlagsFromString('--no-turbo-inlining');
  setFlagsFromString('--no-wasm-tier-up');
  setFlagsFromString('--no-wasm-dynamic-tiering');
  markInSteps();
}

/**
 * V8 marks live objects on four threads, however few cores there are, and the answers then wait for a core. Without
 * them it marks in short steps on this thread.
 */
function markInSteps(): void {
  // Once the flag is off, V8 would move objects under a thread that is still marking. A full collection ends any such.
  setFlagsFromString('--expose-gc');
  runInNewContext('gc()');
  setFlagsFromString('--no-concurrent-marking');
  setFlagsFromString('--no-expose-gc');
}
