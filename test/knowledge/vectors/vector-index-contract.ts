import { expect, it } from 'vitest';
import { dot } from '../../../src/knowledge/vectors/arithmetic.js';
import { pages, vectorOf, type Replica } from '../replica.js';
import { sharedScope } from '../shared-scope.js';

/** What every vector index does. `open` gives an empty knowledge base. */
export function vectorIndexContract(
  open: (options?: { embedderId?: string; dataDir?: string }) => Promise<Replica>,
) {
  it('gives the nearest passages first, scored by cosine', async () => {
    const replica = await open();
    await replica.ingest('/docs', pages(60));
    await replica.vectors!.refresh();
    const query = vectorOf('page number 7');
    const expected = Object.values(pages(60))
      .map((text) => ({ passage: { text }, score: dot(query, vectorOf(text)) }))
      .sort((a, b) => b.score - a.score);
    expect(await replica.vectors!.search(query, { k: 5, scope: sharedScope(replica.corpus) })).toMatchObject(
      expected.slice(0, 5),
    );
    expect(await replica.nearest('anything', 100)).toHaveLength(60);
  });

  it('finds nothing in an empty corpus', async () => {
    const replica = await open();
    await replica.vectors!.refresh();
    expect(await replica.nearest('anything')).toEqual([]);
  });

  it('keeps to the sources that have every tag, exactly as written', async () => {
    const replica = await open();
    await replica.ingest('/big', pages(300), { team: 'a/b, c', lang: 'en' });
    await replica.ingest('https://example.com/a b/', { 'a.md': 'hola' }, { team: 'a/b, c', lang: 'es' });
    await replica.ingest('/third', { 'a.md': 'hallo' }, { team: 'A/B, C', lang: 'es' });
    await replica.vectors!.refresh();
    expect(await replica.nearest('page number 1', 5, { team: 'a/b, c', lang: 'es' })).toEqual(['hola']);
    expect(await replica.nearest('hallo', 5, { lang: 'es' })).toEqual(['hallo', 'hola']);
    expect(await replica.nearest('hola', 5, { lang: 'fr' })).toEqual([]);
    expect(await replica.nearest('hola', 5, { lang: '' })).toEqual([]);
  });

  it('follows a change of tags', async () => {
    const replica = await open();
    await replica.ingest('/docs', { 'a.md': 'text' }, { v: '1' });
    await replica.vectors!.refresh();
    await replica.ingest('/docs', { 'a.md': 'text' }, { v: '2' });
    await replica.vectors!.refresh();
    expect([
      await replica.nearest('text', 1, { v: '1' }),
      await replica.nearest('text', 1, { v: '2' }),
    ]).toEqual([[], ['text']]);
  });

  it('finds the new text of a replaced document, and not the old', async () => {
    const replica = await open();
    await replica.ingest('/docs', { 'a.md': 'old\nsame' });
    await replica.vectors!.refresh();
    await replica.ingest('/docs', { 'a.md': 'new\nsame' });
    await replica.vectors!.refresh();
    expect((await replica.nearest('old', 10)).sort()).toEqual(['new', 'same']);
  });

  it('forgets deleted documents and removed sources, but not a copy elsewhere', async () => {
    const replica = await open();
    await replica.ingest('/one', { 'a.md': 'twin', 'b.md': 'doomed' });
    await replica.ingest('/two', { 'a.md': 'twin' });
    await replica.vectors!.refresh();
    await replica.ingest('/one', { 'a.md': 'twin' });
    await replica.remove('/two');
    await replica.vectors!.refresh();
    expect(await replica.nearest('doomed', 10)).toEqual(['twin']);
    await replica.ingest('/one', {});
    await replica.vectors!.refresh();
    expect(await replica.nearest('twin', 10)).toEqual([]);
  });

  it('never answers with the vectors of another model', async () => {
    const old = await open();
    await old.ingest('/docs', pages(20));
    await old.vectors!.refresh();
    const upgraded = await open({ embedderId: 'model-b/32', dataDir: old.dataDir });
    await upgraded.vectors!.refresh();
    expect(await upgraded.nearest('page number 3')).toEqual([]);
    await upgraded.embedMissing();
    for (const replica of [upgraded, old]) {
      await replica.vectors!.refresh();
      expect(await replica.nearest('page number 3')).toEqual(['page number 3']);
    }
  });
}
