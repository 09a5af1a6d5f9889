import { sha256 } from '../platform/hash.js';
import type { Sqlite } from '../storage/sqlite.js';
import { sourceDigest, type Corpus, type Source } from './corpus.js';
import { markForErasure } from './erasure.js';
import { indexDocument, unindexDocument } from './keywords/keyword-index.js';
import { contentHash, dateOf, textHash, type Content } from './passage.js';
import { markLastUse, settleVectors } from './vectors/table.js';

export type SourceChange =
  | { kind: 'remove'; name: string }
  | {
      kind: 'update';
      source: Source;
      /** Documents to add or replace. One whose content is unchanged only gets the new stamp. */
      put: Iterable<{ path: string; stamp: string; content: Content }>;
      /** Paths to delete. */
      drop: Iterable<string>;
    };

/**
 * Applies all changes in one transaction, so a reader sees the old corpus or the new. `embeddedWith` names the
 * vectors that serve from now on; without it, the present ones stay.
 */
export function publish(
  corpus: Corpus,
  changes: readonly SourceChange[],
  embeddedWith?: string,
): Promise<void> {
  return corpus.db.write(() => applyChanges(corpus, changes, embeddedWith));
}

/** As `publish`, inside a `write` of the caller's. */
export function applyChanges(corpus: Corpus, changes: readonly SourceChange[], embeddedWith?: string): void {
  const { db } = corpus;
  const before = corpus.snapshot();
  let touched = false;
  for (const change of changes) {
    touched =
      (change.kind === 'remove' ? removeSource(corpus, change.name) : updateSource(corpus, change)) ||
      touched;
  }
  const embedderId = embeddedWith ?? before.embeddedWith;
  if (embedderId !== before.embeddedWith) markLastUse(db);
  touched ||= embedderId !== before.embeddedWith;
  if (!touched && before.vectorsMissing === 0) return;
  const vectorsMissing = embedderId === null ? 0 : settleVectors(db, embedderId);
  if (!touched && vectorsMissing === before.vectorsMissing) return;

  const digests = db.all<{ digest: string }>('SELECT digest FROM sources ORDER BY digest');
  db.run(
    `UPDATE corpus SET version = ?, revision = revision + 1, passages = (SELECT count(*) FROM passages),
       vector_space = ?, vectors_missing = ?`,
    sha256(digests.map((row) => row.digest)),
    embedderId,
    vectorsMissing,
  );
}

function updateSource(corpus: Corpus, { source, put, drop }: SourceChange & { kind: 'update' }): boolean {
  const { db } = corpus;
  const { name, kind, tags } = source;
  db.run(`INSERT OR IGNORE INTO sources VALUES (?, ?, '{}', '', 0)`, name, kind);
  let touched = false;
  for (const path of drop) touched = dropDocument(db, name, path) || touched;
  const stored = new Map(corpus.documents(name).map(({ path, hash }) => [path, hash]));
  for (const { path, stamp, content } of put) {
    const hash = contentHash(path, content);
    if (stored.get(path) === hash) {
      db.run('UPDATE documents SET stamp = ? WHERE source = ? AND path = ?', stamp, name, path);
      continue;
    }
    if (stored.has(path)) dropDocument(db, name, path);
    stored.set(path, hash);
    const { title, url = null } = content;
    const document = db.run(
      'INSERT INTO documents VALUES (NULL, ?, ?, ?, ?, ?, ?)',
      name,
      path,
      title,
      url,
      hash,
      stamp,
    );
    addPassages(db, document.id, path, content);
    touched = true;
  }
  const digest = sourceDigest(tags, [...stored.values()]);
  const { changes } = db.run(
    'UPDATE sources SET tags = ?1, digest = ?2, changed_at = max(?3, changed_at + 1) WHERE name = ?4 AND digest != ?2',
    JSON.stringify(tags),
    digest,
    Date.now(),
    name,
  );
  return touched || changes > 0;
}

function addPassages(db: Sqlite, document: number, path: string, content: Content): void {
  const passages = content.chunks.map((chunk) => {
    const text = textHash(chunk);
    return db.run(
      'INSERT INTO passages VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)',
      document,
      sha256(path, content.title, chunk.url ?? content.url, chunk.page, text, ...dateOf(chunk)),
      text,
      chunk.page ?? null,
      chunk.url ?? null,
      chunk.heading,
      chunk.text,
      chunk.postedAt ?? null,
    ).id;
  });
  indexDocument(db, document, passages, path, content);
}

function dropDocument(db: Sqlite, source: string, path: string): boolean {
  const document = db.get<{ id: number }>(
    'SELECT id FROM documents WHERE source = ? AND path = ?',
    source,
    path,
  );
  if (!document) return false;
  markLastUse(db, document.id);
  unindexDocument(db, document.id);
  markForErasure(db);
  db.run('DELETE FROM passages WHERE document = ?', document.id);
  db.run('DELETE FROM documents WHERE id = ?', document.id);
  return true;
}

function removeSource(corpus: Corpus, name: string): boolean {
  for (const { path } of corpus.documents(name)) dropDocument(corpus.db, name, path);
  return corpus.db.run('DELETE FROM sources WHERE name = ?', name).changes > 0;
}
