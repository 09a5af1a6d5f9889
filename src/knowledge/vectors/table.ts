import { DAY } from '../../platform/time.js';
import type { Sqlite } from '../../storage/sqlite.js';
import { vectorBytes, vectorFromBytes } from './arithmetic.js';

/**
 * A vector with no passage may belong to an ingest that was cut short, or to an edit that will be undone. The time
 * counts from `stored_at`, which is renewed when the vector goes out of use.
 */
const ORPHAN_GRACE_MS = 14 * DAY;

const LACKS_VECTOR = 'NOT EXISTS (SELECT 1 FROM vectors v WHERE v.space = ?1 AND v.text_hash = p.text_hash)';

export function hasVector(db: Sqlite, embedderId: string, textHash: string): boolean {
  return (
    db.get('SELECT 1 FROM vectors WHERE space = ? AND text_hash = ?', embedderId, textHash) !== undefined
  );
}

export function readVector(db: Sqlite, embedderId: string, textHash: string): Float32Array | undefined {
  const row = db.get<{ vector: Buffer }>(
    'SELECT vector FROM vectors WHERE space = ? AND text_hash = ?',
    embedderId,
    textHash,
  );
  return row && vectorFromBytes(row.vector);
}

export function passageVector(db: Sqlite, embedderId: string, passageId: number): Float32Array | undefined {
  const row = db.get<{ vector: Buffer }>(
    'SELECT vector FROM passages p JOIN vectors v ON v.space = ? AND v.text_hash = p.text_hash WHERE p.id = ?',
    embedderId,
    passageId,
  );
  return row && vectorFromBytes(row.vector);
}

/** Vectors are stored as they arrive, ahead of their passages, so that no interruption loses paid work. */
export function storeVectors(
  db: Sqlite,
  embedderId: string,
  vectors: Iterable<[string, Float32Array]>,
): Promise<void> {
  return db.write(() => {
    for (const [textHash, vector] of vectors) {
      db.run(
        'INSERT OR IGNORE INTO vectors VALUES (?, ?, ?, ?)',
        embedderId,
        textHash,
        Date.now(),
        vectorBytes(vector),
      );
    }
  });
}

export function unembeddedPassages(
  db: Sqlite,
  embedderId: string,
): { source: string; path: string; heading: string; text: string }[] {
  return db.all(
    `SELECT source, path, heading, text FROM passages p JOIN documents d ON d.id = document WHERE ${LACKS_VECTOR}`,
    embedderId,
  );
}

/** The text hashes of the passages that lack a vector. */
export function unembeddedTexts(db: Sqlite, embedderId: string): string[] {
  const sql = `SELECT DISTINCT text_hash AS text FROM passages p WHERE ${LACKS_VECTOR}`;
  return db.all<{ text: string }>(sql, embedderId).map((row) => row.text);
}

/** Inside a publication: dates the vectors that are about to go out of use, those of one document or all. */
export function markLastUse(db: Sqlite, document?: number): void {
  const passages = document === undefined ? 'passages' : 'passages WHERE document = ?';
  db.run(
    `UPDATE vectors SET stored_at = ?
     WHERE space = (SELECT vector_space FROM corpus) AND text_hash IN (SELECT text_hash FROM ${passages})`,
    Date.now(),
    ...(document === undefined ? [] : [document]),
  );
}

/** Inside a publication: deletes the vectors that no longer serve, and counts the passages that lack one. */
export function settleVectors(db: Sqlite, embedderId: string): number {
  db.run(
    'DELETE FROM vectors WHERE stored_at < ?2 AND (space != ?1 OR text_hash NOT IN (SELECT text_hash FROM passages))',
    embedderId,
    Date.now() - ORPHAN_GRACE_MS,
  );
  return db.get<{ missing: number }>(
    `SELECT count(*) AS missing FROM passages p WHERE ${LACKS_VECTOR}`,
    embedderId,
  )!.missing;
}
