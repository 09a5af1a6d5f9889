import { existsSync, readdirSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import os from 'node:os';
import { expect, it, onTestFinished, vi } from 'vitest';
import { ownTurn } from '../../src/platform/concurrency/own-turn.js';
import { putMainThreadFirst } from '../../src/platform/concurrency/priority.js';

it('lets the event loop go round between pieces of long work that were due at once', async () => {
  let turn = 0;
  let counting: NodeJS.Immediate | undefined;
  const count = () => (counting = setImmediate(() => (turn++, count())));
  count();
  const turns = await Promise.all([1, 2, 3].map(() => ownTurn().then(() => turn)));
  clearImmediate(counting);
  expect(turns).toEqual([1, 2, 3]);
});

it.runIf(existsSync('/proc/self/task'))('lowers the priority of every thread but the main one', () => {
  // The tests run at the low priority already, so the system would show no change.
  const setPriority = vi.spyOn(os, 'setPriority').mockImplementation(() => {});
  syncBuiltinESMExports();
  onTestFinished(() => {
    setPriority.mockRestore();
    syncBuiltinESMExports();
  });
  const others = readdirSync('/proc/self/task')
    .map(Number)
    .filter((id) => id !== process.pid);
  putMainThreadFirst();
  const lowered = new Map(setPriority.mock.calls as unknown as [number, number][]);
  expect([...lowered.keys()]).toEqual(others);
  expect(Math.min(...lowered.values())).toBeGreaterThanOrEqual(os.constants.priority.PRIORITY_BELOW_NORMAL);
});
