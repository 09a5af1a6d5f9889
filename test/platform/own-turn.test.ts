import { expect, it } from 'vitest';
import { inTurns } from '../../src/platform/concurrency/own-turn.js';

it('lets other work run between the batches of a bulk loop', async () => {
  const events: (number | 'other')[] = [];
  for await (const item of inTurns([1, 2, 3, 4, 5], 2)) {
    events.push(item);
    if (item === 1 || item === 3) setImmediate(() => events.push('other'));
  }
  expect(events).toEqual([1, 2, 'other', 3, 4, 'other', 5]);
});
