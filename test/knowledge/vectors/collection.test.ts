import { afterEach, expect, it, vi } from 'vitest';
import { SharedCorpus } from '../../../src/knowledge/replication/shared-corpus.js';
import type { Element } from '../../../src/knowledge/vectors/redis/vector-store.js';
import { DAY, sleep } from '../../../src/platform/time.js';
import { openReplica, type Replica } from '../replica.js';
import { sharedStore } from '../replication/shared-store.js';

/** An index that only lists its ids, so that this runs on a Redis with no vector search. */
const index = vi.hoisted(() => ({ ids: new Set<string>(), removed: [] as string[] }));
vi.mock('../../../src/knowledge/vectors/redis/choose-store.js', () => ({
  chooseStore: async () =>
    class {
      size = async () => index.ids.size;
      add = async (elements: Element[]) => elements.forEach(({ id }) => index.ids.add(id));
      remove = async (ids: string[]) => ids.forEach((id) => index.ids.delete(id) && index.removed.push(id));
      async *ids() {
        yield [...index.ids];
      }
    },
}));

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

/** The count of vectors after so many days more, and a publication. */
async function vectorsAfter(days: number, replica: Replica) {
  vi.setSystemTime(Date.now() + days * DAY);
  await replica.ingest('/other', { 'b.md': 'always there' }, { day: String(Date.now()) });
  return replica.corpus.db.all('SELECT 1 FROM vectors').length;
}

it('keeps a vector for 14 days after its last use, and then drops it', async () => {
  const replica = await openReplica({});
  await replica.ingest('/docs', { 'a.md': 'text' });
  expect(await vectorsAfter(100, replica)).toBe(2);
  await replica.remove('/docs');
  expect([await vectorsAfter(13, replica), await vectorsAfter(2, replica)]).toEqual([2, 1]);
});

it("keeps a model's vectors for 14 days after another took over", async () => {
  const old = await openReplica({});
  await vectorsAfter(0, old);
  await vectorsAfter(100, old);
  const next = await openReplica({ dataDir: old.dataDir, embedderId: 'model-b/32' });
  await next.embedMissing();
  expect([await vectorsAfter(13, next), await vectorsAfter(2, next)]).toEqual([2, 1]);
});

it('a replica that is behind does not delete from the index what an ingest has just written', async () => {
  const { join } = await sharedStore();
  const sync = vi.spyOn(SharedCorpus.prototype, 'sync');
  const replica = await join({ vectorIndex: 'redis' });
  await replica.ingest('/docs', { 'a.md': 'old' });
  await replica.share();

  const lagging = sync.mock.contexts[0] as SharedCorpus;
  sync.mockRestore();
  let release!: () => void;
  const released = new Promise<void>((resolve) => (release = resolve));
  lagging.sync = (signal) => released.then(() => SharedCorpus.prototype.sync.call(lagging, signal));
  const ingest = await join({ vectorIndex: 'redis' });
  await ingest.upload({ 'b.md': 'new' });
  await ingest.share();
  await ingest.close();

  const refreshed = replica.vectors!.refresh();
  await Promise.race([refreshed, sleep(200)]);
  release();
  await refreshed;
  expect([index.removed, index.ids.size]).toEqual([[], 2]);

  await replica.remove('/docs');
  await replica.share();
  expect(index.ids.size).toBe(1);
});
