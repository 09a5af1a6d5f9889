import { batches } from '../../platform/concurrency/batches.js';
import { rowsOf } from '../../state/records.js';
import type { Corpus } from '../corpus.js';
import { textHash } from '../passage.js';
import { PLACEMENTS } from '../spaces/kinds.js';
import { vectorBytes } from '../vectors/arithmetic.js';
import { readVector } from '../vectors/table.js';
import {
  byId,
  changedEntries,
  documentField,
  idOf,
  listField,
  readList,
  vectorFields,
  versionOf,
  type Entry,
  type Published,
} from './catalog.js';
import { documentsOf, type LocalCatalog } from './local-catalog.js';
import { Conflict, type Field, type SharedHash } from './shared-hash.js';

const BYTES_PER_CALL = 512 * 1024;
const FIELDS_PER_CALL = 500;
/** Finding garbage means listing every field, so it waits until there is this share of it. */
const GARBAGE_SHARE = 0.1;

const SHARED_PASSAGES = `passages p JOIN documents d ON d.id = p.document
  JOIN sources s ON s.name = d.source AND s.kind != 'manual'`;

/** Makes Redis hold what the local catalog lists. The local catalog has been merged with `published`, so nothing is lost. */
export class Upload {
  readonly #corpus: Corpus;
  readonly #hash: SharedHash;
  readonly #localCatalog: LocalCatalog;
  readonly #published: Published;
  /** The fields that the new catalog needs and the old one did not, in the order of their writing. */
  readonly #needed: string[] = [];

  constructor(corpus: Corpus, hash: SharedHash, localCatalog: LocalCatalog, published: Published) {
    this.#corpus = corpus;
    this.#hash = hash;
    this.#localCatalog = localCatalog;
    this.#published = published;
  }

  /** Stages content under its hashes, then switches the catalog in one step. Gives its version, if it wrote one. */
  async run(): Promise<string | undefined> {
    const { entries, space: model, localSpace } = this.#localCatalog;
    const published = this.#published;
    const changed = changedEntries(published, this.#localCatalog);
    const hasVectors = model !== null && model.digest === localSpace;
    const sameEmbedder = model?.digest === published.space?.digest;
    const { passages } = this.#current(() => this.#corpus.snapshot());
    // A replica without the shared vectors cannot count the missing ones. It reports all as missing, so that a
    // replica which has them checks and uploads them.
    const unknown = changed.length > 0 || !sameEmbedder ? passages : published.vectorsMissing;
    const next = {
      entries,
      placements: rowsOf(this.#corpus.db, [PLACEMENTS.key]),
      space: model,
      vectorsMissing: hasVectors ? this.#countMissing() : model ? unknown : 0,
    };
    const version = versionOf(next);
    if (version === versionOf(published)) {
      if (this.#hash.isFormatTooLow) await this.#hash.commit([]);
      return undefined;
    }

    // An empty commit gives the hash a head. Without one, an eviction during staging would go unnoticed until the
    // end.
    if (this.#hash.head === '') await this.#hash.commit([]);
    const texts = new Set(sameEmbedder && published.vectorsMissing === 0 ? [] : this.#allTexts());
    const replaced = [];
    const before = byId(published.entries);
    for (const entry of changed) replaced.push(await this.#stageEntry(entry, before.get(idOf(entry)), texts));
    if (hasVectors) await this.#stageVectors(model.digest, texts);

    const live = this.#liveFields();
    const [drop = [], ...rest] = batches(
      replaced.flat().filter((field) => !live.has(field)),
      FIELDS_PER_CALL,
    );
    const summary = { catalog: JSON.stringify(next), version, passages: String(passages) };
    await this.#hash.commitIfHeld(this.#needed, Object.entries(summary), drop);
    for (const fields of rest) await this.#hash.commit([], fields);
    await this.#sweep(live);
    return version;
  }

  /** Adds the text hashes of the entry's new passages to `texts`. Gives the fields of its earlier version. */
  async #stageEntry(entry: Entry, earlier: Entry | undefined, texts: Set<string>): Promise<string[]> {
    const old = new Set(((earlier && (await readList(this.#hash, earlier))) ?? []).map(documentField));
    const documents = this.#current(() => documentsOf(this.#corpus, entry));
    const paths = new Map(documents.map(({ hash, path }) => [documentField(hash), path]));
    const read = (field: string) => {
      const path = paths.get(field)!;
      return { path, content: this.#current(() => this.#corpus.content(entry.source, path)!) };
    };
    const added = [...paths.keys()].filter((field) => !old.has(field));
    for (const field of added) for (const chunk of read(field).content.chunks) texts.add(textHash(chunk));
    await this.#stageAbsent(added, (field) => JSON.stringify(read(field)));
    if (entry.path !== undefined) return [...old];
    const list = () => JSON.stringify(documents.map((document) => document.hash));
    if (entry.digest) await this.#stageAbsent([listField(entry.digest)], list);
    return earlier?.digest ? [listField(earlier.digest), ...old] : [];
  }

  #stageVectors(model: string, texts: Set<string>): Promise<void> {
    return this.#stageAbsent([...texts].map(vectorFields(model)), (field) => {
      const vector = readVector(this.#corpus.db, model, field.slice(field.lastIndexOf(':') + 1));
      return vector && vectorBytes(vector);
    });
  }

  async #stageAbsent(
    fields: string[],
    valueOf: (field: string) => string | Buffer | undefined,
  ): Promise<void> {
    for (const asked of batches(fields, FIELDS_PER_CALL)) {
      let batch: Field[] = [];
      let bytes = 0;
      const absent = new Set(await this.#hash.absent(asked));
      this.#needed.push(...asked.filter((field) => !absent.has(field)));
      for (const field of absent) {
        const value = valueOf(field);
        if (value === undefined) continue;
        batch.push([field, value]);
        this.#needed.push(field);
        if ((bytes += value.length) < BYTES_PER_CALL) continue;
        await this.#hash.stage(batch);
        [batch, bytes] = [[], 0];
      }
      if (batch.length > 0) await this.#hash.stage(batch);
    }
  }

  /** Deletes old vectors, and what an interrupted upload staged. */
  async #sweep(live: Set<string>): Promise<void> {
    const { space: model } = this.#localCatalog;
    if (model) for (const field of this.#allTexts().map(vectorFields(model.digest))) live.add(field);
    const fixedFields = 5;
    if ((await this.#hash.size()) - fixedFields <= live.size * (1 + GARBAGE_SHARE)) return;
    for await (const fields of this.#hash.names('*:*')) {
      const garbage = fields.filter((field) => !live.has(field));
      if (garbage.length > 0) await this.#hash.commit([], garbage);
    }
  }

  /** The fields of the lists and documents that the local catalog refers to. */
  #liveFields(): Set<string> {
    const fields = (entry: Entry) => [
      ...(entry.digest && entry.path === undefined ? [listField(entry.digest)] : []),
      ...documentsOf(this.#corpus, entry).map((document) => documentField(document.hash)),
    ];
    return this.#current(() => new Set(this.#localCatalog.entries.flatMap(fields)));
  }

  #allTexts(): string[] {
    const sql = `SELECT DISTINCT text_hash AS text FROM ${SHARED_PASSAGES}`;
    return this.#current(() => this.#corpus.db.all<{ text: string }>(sql)).map((row) => row.text);
  }

  #countMissing(): number {
    const sql = `SELECT count(*) AS missing FROM ${SHARED_PASSAGES}
      WHERE NOT EXISTS (SELECT 1 FROM vectors v WHERE v.space = ? AND v.text_hash = p.text_hash)`;
    return this.#current(
      () => this.#corpus.db.get<{ missing: number }>(sql, this.#localCatalog.localSpace)!.missing,
    );
  }

  /** Reads the file, provided that it is still as the local catalog describes it. */
  #current<T>(read: () => T): T {
    return this.#corpus.db.read(() => {
      if (this.#corpus.snapshot().revision !== this.#localCatalog.revision) throw new Conflict();
      return read();
    });
  }
}
