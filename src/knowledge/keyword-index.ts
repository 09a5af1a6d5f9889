import type { Sqlite } from '../sqlite.js';
import { terms } from '../text/analysis.js';
import type { Corpus } from './corpus.js';
import { byScore, type Chunk, type Hit, type SearchOptions } from './passage.js';

export interface IndexedDocument {
  id: number;
  path: string;
  title: string;
  passages: (Chunk & { id: number })[];
}

/** Raise it when the same corpus and question would rank otherwise: it is part of the retrieval key. */
export const RANKING_VERSION = 1;

export function indexDocument(db: Sqlite, { title, passages }: IndexedDocument): void {
  for (const { id, heading, text } of passages) {
    const columns = [`${title} ${heading}`, text].map((column) => terms(column).join(' '));
    db.run('INSERT INTO passage_terms (rowid, heading, text) VALUES (?, ?, ?)', id, ...columns);
  }
}

/** Call while the document's passages are still there. */
export function unindexDocument(db: Sqlite, document: number): void {
  db.run('DELETE FROM passage_terms WHERE rowid IN (SELECT id FROM passages WHERE document = ?)', document);
}

export class KeywordIndex {
  readonly #corpus: Corpus;

  constructor(corpus: Corpus) {
    this.#corpus = corpus;
  }

  search(query: string, { k, tags }: SearchOptions): Hit[] {
    const match = [...new Set(terms(query))].map((term) => `"${term}"`).join(' OR ');
    if (!match) return [];
    const corpus = this.#corpus;
    return corpus.db.read(() =>
      corpus.db
        .all<{ id: number; score: number }>(
          `SELECT p.id, -bm25(passage_terms, 2, 1) AS score FROM passage_terms
           JOIN passages p ON p.id = passage_terms.rowid JOIN documents d ON d.id = p.document
           WHERE passage_terms MATCH ? AND d.source IN (SELECT value FROM json_each(?))
           ORDER BY score DESC, p.hash LIMIT ?`,
          match,
          JSON.stringify(corpus.sourcesTagged(tags)),
          k,
        )
        .map(({ id, score }) => ({ passage: corpus.passageById(id)!, score }))
        .sort(byScore),
    );
  }
}
