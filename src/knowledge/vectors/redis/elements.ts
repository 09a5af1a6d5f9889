import { ownTurn } from '../../../platform/concurrency/own-turn.js';
import { sha256 } from '../../../platform/hash.js';
import { dot } from '../arithmetic.js';
import type { Corpus } from '../../corpus.js';
import type { Hit } from '../../passage.js';
import { passageVector } from '../table.js';
import type { Element } from './vector-store.js';

const ROWS_PER_TURN = 500;

/** A hash, because the search module cannot filter on a path or a URL. */
export const shortId = (name: string): string => sha256(name).slice(0, 16);

/** The embedded passages of the SQLite file, under the ids that they have in Redis. */
export class Elements {
  readonly #corpus: Corpus;
  readonly #embedderId: string;
  #view = { revision: -1, hash: '' };

  constructor(corpus: Corpus, embedderId: string) {
    this.#corpus = corpus;
    this.#embedderId = embedderId;
  }

  /** A hash of which elements this file has. Two replicas with the same embedded passages have the same view. */
  view(): string {
    const { db } = this.#corpus;
    return db.read(() => {
      const { revision, embeddedWith, vectorsMissing } = this.#corpus.snapshot();
      if (revision !== this.#view.revision) {
        const sources = db.all('SELECT name, digest FROM sources ORDER BY name');
        this.#view = { revision, hash: sha256(this.#embedderId, embeddedWith, vectorsMissing, sources) };
      }
      return this.#view.hash;
    });
  }

  /** The row of each element, by id. */
  async rows(signal: AbortSignal): Promise<Map<string, number>> {
    const rows = new Map<string, number>();
    for (let after = 0; ; await ownTurn()) {
      signal.throwIfAborted();
      const page = this.#corpus.db.all<{ id: number; hash: string; source: string; embedded: number }>(
        `SELECT p.id, p.hash, d.source,
           EXISTS (SELECT 1 FROM vectors v WHERE v.space = ? AND v.text_hash = p.text_hash) AS embedded
         FROM passages p JOIN documents d ON d.id = p.document WHERE p.id > ? ORDER BY p.id LIMIT ?`,
        this.#embedderId,
        after,
        ROWS_PER_TURN,
      );
      if (page.length === 0) return rows;
      for (const { id, hash, source, embedded } of page) {
        if (embedded) rows.set(`${shortId(source)}:${hash}`, id);
        after = id;
      }
    }
  }

  element(id: string, row: number): Element | undefined {
    const vector = passageVector(this.#corpus.db, this.#embedderId, row);
    return vector && { id, source: id.split(':')[0]!, vector };
  }

  /** Scores by the exact vector in the file. Undefined for an element that only another replica has. */
  hit(id: string, query: Float32Array): Hit | undefined {
    const [sourceId, hash = ''] = id.split(':');
    const row = this.#corpus.db
      .all<{ id: number; source: string }>(
        'SELECT p.id, d.source FROM passages p JOIN documents d ON d.id = p.document WHERE p.hash = ?',
        hash,
      )
      .find(({ source }) => shortId(source) === sourceId);
    const vector = row && passageVector(this.#corpus.db, this.#embedderId, row.id);
    return vector && { passage: this.#corpus.passageById(row.id)!, score: dot(query, vector) };
  }
}
