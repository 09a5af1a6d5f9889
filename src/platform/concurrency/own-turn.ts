import { setImmediate } from 'node:timers/promises';

/** Await this between the steps of a bulk loop, so that members are answered meanwhile. */
export const ownTurn = (): Promise<void> => setImmediate();

/** Gives the items in order, `size` of them in each turn of the event loop. */
export async function* inTurns<Item>(items: Iterable<Item>, size: number): AsyncIterable<Item> {
  let count = 0;
  for (const item of items) {
    yield item;
    if (++count % size === 0) await ownTurn();
  }
}
