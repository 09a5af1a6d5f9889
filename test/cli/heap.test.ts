import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';

const PROGRAM = `
import { constants, PerformanceObserver } from 'node:perf_hooks';
import { setImmediate as turn } from 'node:timers/promises';
import { runInNewContext } from 'node:vm';
import { keepHeapSmall } from '${new URL('../../dist/cli/heap.js', import.meta.url)}';

const item = (n) => ({ text: 'item ' + n, next: [n] });
const live = Array.from({ length: 100_000 }, (_, n) => item(n));
const collections = [];
const observer = new PerformanceObserver((list) => collections.push(...list.getEntries()));
observer.observe({ type: 'gc' });
keepHeapSmall();
for (let step = 0; step < 300_000; step++) {
  const n = (step * 7919) % live.length;
  live[n] = item(n);
}
await turn();
collections.push(...observer.takeRecords());
console.log(JSON.stringify({
  whole: live.every(({ text, next }, n) => text === 'item ' + n && next[0] === n),
  forced: collections.filter(({ detail }) => detail.flags & constants.NODE_PERFORMANCE_GC_FLAGS_FORCED).length,
  exposed: runInNewContext('typeof gc') !== 'undefined',
}));`;

it('ends the marking that is under way before it changes how V8 marks, and leaves the heap whole', async () => {
  const args = ['--stress-incremental-marking', '--input-type=module', '--eval', PROGRAM];
  const { stdout, stderr } = await promisify(execFile)(process.execPath, args);
  expect(JSON.parse(stdout)).toEqual({ whole: true, forced: 1, exposed: false });
  // V8 complains here of a flag that it does not know.
  expect(stderr).toBe('');
});
