import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { parseJson } from '../../platform/json.js';
import { batches } from '../../platform/concurrency/batches.js';
import { mergeInWrite } from '../../state/records.js';
import { restrict, restrictionAt } from '../../storage/formats.js';
import { contentSchema } from '../content-schema.js';
import type { Corpus } from '../corpus.js';
import { textHash } from '../passage.js';
import { applyChanges, type SourceChange } from '../publish.js';
import { changesToKeepApart } from '../spaces/nesting.js';
import { Spaces } from '../spaces/spaces.js';
import { vectorFromBytes } from '../vectors/arithmetic.js';
import { hasVector, storeVectors, unembeddedTexts } from '../vectors/table.js';
import {
  byId,
  changedEntries,
  documentField,
  listField,
  merge,
  readList,
  vectorFields,
  withLaterTags,
  type Entry,
  type Published,
} from './catalog.js';
import { documentsOf, localCatalog, noticeChanges, type LocalCatalog } from './local-catalog.js';
import { Conflict, type SharedHash } from './shared-hash.js';

const sharedDocument = z.object({ path: z.string(), content: contentSchema });

type Update = SourceChange & { kind: 'update' };

/** Redis lacks, or has garbled, fields that an entry of its catalog needs. */
export class DamagedCopy extends Error {
  readonly entry: Entry;
  readonly fields: string[];

  constructor(entry: Entry, fields: string[]) {
    super(`Redis has lost part of ${entry.source}`);
    this.entry = entry;
    this.fields = fields;
  }
}

/** A process takes the shared vectors unless it has another model of its own. */
export const takesVectors = (shared: string, ownEmbedder: string | undefined): boolean =>
  shared === (ownEmbedder ?? shared);

/** Takes in what is later in Redis than in the file, in one transaction. Returns the new local catalog. */
export async function mirror(
  corpus: Corpus,
  hash: SharedHash,
  published: Published,
  ownEmbedder: string | undefined,
): Promise<LocalCatalog> {
  const { db } = corpus;
  const before = await db.write(() => noticeChanges(corpus, ownEmbedder));
  const merged = merge(before, published);
  const retagged = withLaterTags(merged, before, published);
  merged.entries = [...byId([...merged.entries, ...retagged]).values()];
  const updates = new Map<string, Update>();
  for (const { source: name, kind, tags } of retagged) {
    updates.set(name, { kind: 'update', source: { name, kind, tags }, put: [], drop: [] });
  }
  for (const entry of changedEntries(before, merged)) {
    const { put, drop } = await download(corpus, hash, entry);
    const earlier = updates.get(entry.source) ?? { put: [], drop: [] };
    const { kind, tags } = merged.entries.find((e) => e.source === entry.source && !e.path) ?? entry;
    updates.set(entry.source, {
      kind: 'update',
      source: { name: entry.source, kind, tags },
      put: [...earlier.put, ...put],
      drop: [...earlier.drop, ...drop],
    });
  }
  const alive = new Set(merged.entries.filter((entry) => entry.digest !== null).map((entry) => entry.source));
  const changes = [...updates].map(([name, update]): SourceChange =>
    alive.has(name) ? update : { kind: 'remove', name },
  );

  const shared = merged.space?.digest;
  const embedderId = shared && takesVectors(shared, ownEmbedder) ? shared : (before.localSpace ?? undefined);
  if (embedderId && embedderId === published.space?.digest) {
    await downloadVectors(corpus, hash, embedderId, updates.values());
  }

  return db.write(() => {
    if (!isDeepStrictEqual(noticeChanges(corpus, ownEmbedder), before)) throw new Conflict();
    const manuals = db.all<{ name: string }>(`SELECT name FROM sources WHERE kind = 'manual'`);
    if (alive.size > 0) changes.push(...manuals.map(({ name }) => ({ kind: 'remove', name }) as const));
    restrict(db, restrictionAt('redis', hash.format));
    mergeInWrite(db, published.placements);
    applyChanges(corpus, changes, embedderId);
    localCatalog.save(db, { ...merged, revision: -1, localSpace: embedderId ?? null });
    // A replica that had yet to hear of a private folder may have read it as a part of the one around it.
    const apart = changesToKeepApart(corpus, new Spaces(corpus).placed());
    if (apart.length > 0) applyChanges(corpus, apart);
    return noticeChanges(corpus, ownEmbedder);
  });
}

async function download(
  corpus: Corpus,
  hash: SharedHash,
  entry: Entry,
): Promise<Pick<Update, 'put' | 'drop'>> {
  const list = await readList(hash, entry);
  if (!list) throw new DamagedCopy(entry, [listField(entry.digest!)]);
  const here = documentsOf(corpus, entry);
  const lacking = new Set(list);
  const drop = here.filter((document) => !lacking.delete(document.hash)).map((document) => document.path);
  const put = [];
  const lost = [];
  for (const fields of batches([...lacking].map(documentField), 20)) {
    for (const [i, text] of (await hash.read(fields)).entries()) {
      const document = parseJson(sharedDocument, text);
      // The stamp is left empty, since it describes a file on the machine that read it.
      if (document) put.push({ ...document, stamp: '' });
      else lost.push(fields[i]!);
    }
  }
  if (lost.length > 0) throw new DamagedCopy(entry, lost);
  return { put, drop };
}

async function downloadVectors(
  corpus: Corpus,
  hash: SharedHash,
  embedderId: string,
  updates: Iterable<Update>,
) {
  const { db } = corpus;
  const { embeddedWith, vectorsMissing } = corpus.snapshot();
  const wanted = new Set(
    embeddedWith === embedderId && vectorsMissing === 0 ? [] : unembeddedTexts(db, embedderId),
  );
  for (const { content } of [...updates].flatMap((update) => [...update.put])) {
    for (const text of content.chunks.map(textHash)) if (!hasVector(db, embedderId, text)) wanted.add(text);
  }
  for (const texts of batches(wanted, 200)) {
    const vectors = (await hash.readBytes(texts.map(vectorFields(embedderId)))).flatMap(
      (bytes, i): [string, Float32Array][] =>
        bytes?.length && bytes.length % 4 === 0 ? [[texts[i]!, vectorFromBytes(bytes)]] : [],
    );
    // Missing vectors may have been deleted by a commit since the catalog was read. This throws Conflict if so.
    if (vectors.length < texts.length) await hash.readAtHead([]);
    if (vectors.length > 0) await storeVectors(db, embedderId, vectors);
  }
}
