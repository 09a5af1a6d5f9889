import { join as joinPath } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { SharedRecords } from '../../../src/knowledge/replication/shared-records.js';
import { openAssistant } from '../../rigs/assistant.js';
import { tempFolder } from '../../rigs/scope.js';
import { pages, type Replica } from '../replica.js';
import { settle, sharedStore } from './shared-store.js';

afterEach(() => void vi.restoreAllMocks());

const sharedSources = ({ spaces }: Replica) => [...spaces.scopeOf({}).visible];

describe('between replicas', () => {
  // Over 30 passages are exchanged by a child process.
  it.each([1, 40])(
    '%i private pages arrive with their space, however late the records are',
    async (count) => {
      const { join } = await sharedStore();
      const [a, b] = [await join(), await join()];
      vi.spyOn(SharedRecords.prototype, 'sync').mockResolvedValue();
      await a.spaces.place('/staff', ['staff']);
      await a.ingest('/staff', pages(count));
      await settle(a, b);
      expect([b.texts().length, sharedSources(b)]).toEqual([count, []]);
      await a.spaces.place('/staff', []);
      await settle(a, b);
      expect(sharedSources(b)).toEqual(['/staff']);
    },
  );

  it('a replica that read a private folder as part of another, during an outage, never shares it', async () => {
    const { server, join } = await sharedStore();
    const a = await join();
    await a.ingest('/docs', { 'a.md': 'public' });
    await a.share();
    await a.spaces.place('/docs/staff', ['staff']);
    await a.close();
    await server.call('SAVE');
    await server.kill();
    const cold = await join();
    await cold.ingest('/docs', { 'a.md': 'public', 'b.md': 'new', 'staff/safe.md': 'secret' });
    await server.restart();
    await cold.share();
    expect([cold.texts(), (await join()).texts()]).toEqual([
      ['new', 'public'],
      ['new', 'public'],
    ]);
  });
});

describe('an import', () => {
  const SAFE = '# Safe\n\nThe safe opens with the otter code.';

  it("places a channel's source before it stores the posts", async () => {
    const [from, to] = [await openAssistant(), await openAssistant()];
    const channel = { id: -1005, title: 'Staff news' };
    await from.placeSource(await from.addedSources.addChannel(channel), ['staff']);
    await from.addedSources.addPost({ channel, id: 1, date: 1, markdown: SAFE });
    const { ingestor } = to.services;
    const addUploads = ingestor.addUploads.bind(ingestor);
    const spacesAtArrival: (readonly string[])[] = [];
    vi.spyOn(ingestor, 'addUploads').mockImplementation((posts) => {
      spacesAtArrival.push(to.spaces.ofSource(posts[0]!.source!));
      return addUploads(posts);
    });
    await to.importData((await from.exportData()).json);
    expect(spacesAtArrival).toEqual([['staff']]);
    expect([await to.search('otter'), await to.search('otter', { space: 'staff' })]).toMatchObject([
      [],
      [{}],
    ]);
  });

  it('takes a private folder out of the source around it', async () => {
    const docs = tempFolder({ 'open.md': 'We open at nine.', 'staff/safe.md': SAFE });
    const [from, to] = [await openAssistant(), await openAssistant()];
    await from.ingest([joinPath(docs, 'staff')], { space: 'staff' });
    await to.ingest([docs]);
    await to.importData((await from.exportData()).json);
    expect([await to.search('otter'), await to.search('nine')]).toMatchObject([[], [{}]]);
  });
});
