import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { sourceDigest, type Corpus, type SourceKind } from '../corpus.js';
import type { Tags } from '../passage.js';
import { byId, catalogSchema, idOf, taggedAt, withoutExpired, type Entry } from './catalog.js';
import { storedValue } from './stored-value.js';

const localCatalogSchema = catalogSchema.extend({ revision: z.number(), localSpace: z.string().nullable() });

/** The catalog of this file, as of one revision of it. Whatever differs from it was written here since. */
export type LocalCatalog = z.output<typeof localCatalogSchema>;

export const localCatalog = storedValue('ledger', localCatalogSchema, {
  entries: [],
  space: null,
  revision: 0,
  localSpace: null,
});

/** Inside `write`: enters local changes in the local catalog. `ownEmbedder` is that of this process's model. */
export function noticeChanges(corpus: Corpus, ownEmbedder: string | undefined): LocalCatalog {
  const before = localCatalog.load(corpus.db);
  const { revision, embeddedWith } = corpus.snapshot();
  if (before.revision === revision) return before;

  const entries = byId(before.entries);
  const present = byId(presentEntries(corpus));
  const removed = before.entries
    .filter((entry) => !present.has(idOf(entry)))
    .map((entry) => ({ ...entry, digest: null, at: Date.now() }));
  const written = [...present.values(), ...removed].filter(
    (entry) => entry.digest !== entries.get(idOf(entry))?.digest,
  );
  // A write is later than the one it replaces, even if this machine's clock is behind.
  for (const entry of written) {
    const earlier = entries.get(idOf(entry));
    const at = Math.max(entry.at, (earlier?.at ?? 0) + 1);
    const retagged = !isDeepStrictEqual(entry.tags, earlier?.tags ?? {});
    const tagsAt = earlier ? taggedAt(earlier) : 0;
    entries.set(idOf(entry), { ...entry, at, taggedAt: retagged ? Math.max(at, tagsAt + 1) : tagsAt });
  }

  // This replica's embedding model becomes the shared one when it embeds with a new model, or ingests with its own.
  // Receiving documents from Redis never changes the shared model.
  const claimed = embeddedWith !== before.localSpace || (written.length > 0 && embeddedWith === ownEmbedder);
  const embedderId =
    claimed && embeddedWith !== null && embeddedWith !== before.space?.digest
      ? { digest: embeddedWith, at: Math.max(Date.now(), (before.space?.at ?? 0) + 1) }
      : before.space;

  const after = {
    entries: withoutExpired([...entries.values()]),
    space: embedderId,
    revision,
    localSpace: embeddedWith,
  };
  localCatalog.save(corpus.db, after);
  return after;
}

function presentEntries(corpus: Corpus): Entry[] {
  const sources = corpus.db.all<{
    source: string;
    kind: SourceKind;
    tags: string;
    digest: string;
    at: number;
  }>('SELECT name AS source, kind, tags, digest, changed_at AS at FROM sources');
  return sources.flatMap(({ kind, ...row }): Entry[] => {
    // Each replica has the manual of its own release.
    if (kind === 'manual') return [];
    const entry = { ...row, kind, tags: JSON.parse(row.tags) as Tags };
    if (kind !== 'uploads') return [entry];
    const uploads = corpus
      .documents(entry.source)
      .map(({ path, hash }) => ({ ...entry, path, digest: hash }));
    return [{ ...entry, digest: sourceDigest(entry.tags, []) }, ...uploads];
  });
}

/** The documents in this file that an entry stands for. */
export function documentsOf(corpus: Corpus, { source, path, kind }: Entry): { path: string; hash: string }[] {
  if (kind !== 'uploads') return corpus.documents(source);
  if (path === undefined) return [];
  return corpus.db.all('SELECT path, hash FROM documents WHERE source = ? AND path = ?', source, path);
}
