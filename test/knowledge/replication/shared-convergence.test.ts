import fc from 'fast-check';
import { expect, it } from 'vitest';
import { sleep } from '../../../src/platform/time.js';
import type { Replica } from '../replica.js';
import { CORPUS_KEY, RECORDS_KEY, settle, sharedStore } from './shared-store.js';

const step = fc.record({
  replica: fc.nat(2),
  action: fc.constantFrom(
    'ingest',
    'upload',
    'note',
    'remove',
    'delete note',
    'share',
    'share',
    'evict',
    'save',
    'roll back',
  ),
  name: fc.constantFrom('x', 'y'),
});

it(
  'replicas end with the last write of everything, in any order of writes, deliveries and losses',
  { tags: 'slow' },
  async () => {
    const { server, join } = await sharedStore();
    let run = 0;

    const property = fc.asyncProperty(fc.array(step, { minLength: 25, maxLength: 40 }), async (steps) => {
      const redisPrefix = `run${run++}:`;
      const keys = [CORPUS_KEY, RECORDS_KEY].map((key) => key.replace('askonce:', redisPrefix));
      const replicas = await Promise.all([
        join({ redisPrefix }),
        join({ redisPrefix }),
        join({ redisPrefix }),
      ]);
      const [texts, notes] = [new Map<string, string>(), new Map<string, string>()];
      const sharing: Promise<void>[] = [];

      for (const [n, { replica: r, action, name }] of steps.entries()) {
        const replica = replicas[r]!;
        const text = `text ${n}`;
        if (action === 'ingest') {
          await replica.ingest(name, { 'a.md': text }).then(() => texts.set(name, text));
        }
        if (action === 'upload') await replica.upload({ [n]: text }).then(() => texts.set(String(n), text));
        if (action === 'note') await replica.notes.set(name, text).then(() => notes.set(name, text));
        if (action === 'delete note' && (await replica.notes.delete(name))) notes.delete(name);
        if (action === 'remove' && replica.corpus.documents(name).length > 0) {
          // As the ingestor does. A removal leaves no row, so it is known and dated only by a look before and after.
          await replica.share();
          await replica.remove(name).then(replica.share);
          texts.delete(name);
        }
        if (action === 'share') sharing.push(replica.share());
        if (action === 'evict') await server.call('DEL', keys[name === 'x' ? 0 : 1]!);
        for (const key of keys) {
          if (action === 'save') await server.call('COPY', key, `${key}:saved`, 'REPLACE');
          if (action === 'roll back') await server.call('COPY', `${key}:saved`, key, 'REPLACE');
        }
        // Writes in the same millisecond have no order.
        await sleep(2);
      }

      await Promise.all(sharing);
      await settle(...replicas);
      const all: Replica[] = [...replicas, await join({ redisPrefix })];
      for (const replica of all) {
        expect(replica.texts()).toEqual([...texts.values()].sort());
        expect(replica.corpus.snapshot().vectorsMissing).toBe(0);
        expect(Object.fromEntries(replica.notes.list())).toEqual(Object.fromEntries(notes));
      }
      await Promise.all(all.map((replica) => replica.close()));
    });
    await fc.assert(property, { seed: 971392798, numRuns: 6, endOnFailure: true });
  },
);
