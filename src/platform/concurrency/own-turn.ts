import { setImmediate } from 'node:timers/promises';

let last: Promise<void> = Promise.resolve();

/**
 * Await this before work that blocks for milliseconds. Each caller goes on in a turn of the event loop of its own, in
 * order. After a plain `setImmediate` they would all go on in the same turn, and their times would add up to a stall.
 */
export function ownTurn(): Promise<void> {
  // The first immediate still belongs to the caller's turn.
  return (last = Promise.all([last, setImmediate()]).then(() => setImmediate()));
}

/** Gives the items in order, `size` of them in each turn. */
export async function* inTurns<Item>(items: Iterable<Item>, size: number): AsyncIterable<Item> {
  let count = 0;
  for (const item of items) {
    if (count++ % size === 0) await ownTurn();
    yield item;
  }
}
