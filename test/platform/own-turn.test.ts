import { stat } from 'node:fs/promises';
import { expect, it } from 'vitest';
import { ownTurn } from '../../src/platform/concurrency/own-turn.js';

it('lets the event loop go round between pieces of long work that were due at once', async () => {
  let turn = 0;
  let counting: NodeJS.Immediate | undefined;
  const count = () => (counting = setImmediate(() => (turn++, count())));
  count();
  const turns = await Promise.all([1, 2, 3].map(() => ownTurn().then(() => turn)));
  clearImmediate(counting);
  expect(new Set(turns).size).toBe(3);
  expect(turns).toEqual(turns.toSorted());
});

it('lets what is due run first, when it is called as input arrives', async () => {
  await stat('.');
  let hasRun = false;
  setTimeout(() => (hasRun = true), 1);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
  await ownTurn();
  expect(hasRun).toBe(true);
});
