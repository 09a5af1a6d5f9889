import { ownTurn } from '../../platform/concurrency/own-turn.js';
import type { SearchOptions } from '../scope.js';
import { dot, quantise } from './arithmetic.js';
import type { Corpus } from '../corpus.js';
import { byScore, type Hit } from '../passage.js';
import type { VectorIndex } from './vector-index.js';
import { loadScan } from './scan.js';
import { passageVector } from './table.js';

/** One source's vectors, a row a passage. A scope picks whole segments. */
interface Segment {
  rows: Map<number, number>;
  ids: number[];
  bytes: Int8Array;
}

const ROWS_PER_TURN = 25;
/** Extra candidates from the int8 scan, which may order near-ties otherwise than float32 does. */
const MARGIN = 10;

/** Scans every vector as int8 in memory, then ranks the best by their float32 values from SQLite. */
export class LocalVectorIndex implements VectorIndex {
  readonly #corpus: Corpus;
  readonly #embedderId: string;
  #segments = new Map<string, Segment>();
  #revision = -1;
  #loading: Promise<void> | undefined;

  constructor(corpus: Corpus, embedderId: string) {
    this.#corpus = corpus;
    this.#embedderId = embedderId;
  }

  async refresh(): Promise<void> {
    await loadScan();
    while (this.#revision !== this.#corpus.snapshot().revision) {
      await (this.#loading ??= this.#load().finally(() => (this.#loading = undefined)));
    }
  }

  async search(vector: Float32Array, { k, scope }: SearchOptions): Promise<Hit[]> {
    const scan = await loadScan();
    await this.refresh();
    const query = quantise(vector);
    const found = this.#corpus.db.read(() => {
      // Another process may have published since the refresh.
      if (this.#revision !== this.#corpus.snapshot().revision) return undefined;
      const hits: Hit[] = [];
      for (const source of scope.sources) {
        const { ids = [], bytes } = this.#segments.get(source) ?? {};
        if (!bytes || ids.length === 0) continue;
        const count = Math.min(k + MARGIN, ids.length);
        for (const row of scan(bytes, query, count)) {
          const id = ids[row]!;
          const [passage, exact] = [this.#corpus.passageById(id), this.#vectorOf(id)];
          if (passage && exact) hits.push({ passage, score: dot(vector, exact) });
        }
      }
      return hits.sort(byScore).slice(0, k);
    });
    return found ?? this.search(vector, { k, scope });
  }

  async close(): Promise<void> {
    await this.#loading;
  }

  async #load(): Promise<void> {
    const { revision } = this.#corpus.snapshot();
    const segments = new Map<string, Segment>();
    for (const source of this.#corpus.sourceNames()) segments.set(source, await this.#loadSegment(source));
    this.#segments = segments;
    this.#revision = revision;
  }

  /** A passage's id is never reused, so rows already in memory are copied, not read again. */
  async #loadSegment(source: string): Promise<Segment> {
    const listed = this.#corpus.db.get<{ ids: string }>(
      'SELECT json_group_array(p.id) AS ids FROM passages p JOIN documents d ON d.id = p.document WHERE d.source = ?',
      source,
    );
    const wanted = JSON.parse(listed!.ids) as number[];
    const old = this.#segments.get(source);
    if (old?.ids.length === wanted.length && wanted.every((id) => old.rows.has(id))) return old;

    const rows = new Map<number, number>();
    let width = old?.ids.length ? old.bytes.length / old.ids.length : 0;
    let bytes: Int8Array | undefined;
    for (const [turn, id] of wanted.entries()) {
      if (turn % ROWS_PER_TURN === 0) await ownTurn();
      const at = old?.rows.get(id);
      const stored = at === undefined ? this.#vectorOf(id) : undefined;
      const row =
        at === undefined ? stored && quantise(stored) : old?.bytes.subarray(at * width, (at + 1) * width);
      if (!row) continue;
      width = row.length;
      (bytes ??= new Int8Array(wanted.length * width)).set(row, rows.size * width);
      rows.set(id, rows.size);
    }
    return { rows, ids: [...rows.keys()], bytes: bytes?.subarray(0, rows.size * width) ?? new Int8Array() };
  }

  #vectorOf(id: number): Float32Array | undefined {
    return passageVector(this.#corpus.db, this.#embedderId, id);
  }
}
