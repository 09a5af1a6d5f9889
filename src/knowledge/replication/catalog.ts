import { z } from 'zod';
import { sha256 } from '../../platform/hash.js';
import { parseJson } from '../../platform/json.js';
import { recordRowSchema, TOMBSTONE_LIFE_MS } from '../../state/records.js';
import type { SharedHash } from './shared-hash.js';

const entrySchema = z.object({
  source: z.string(),
  /** Set on an upload. Uploads come from any replica, so each is an entry apart from its source's. */
  path: z.string().optional(),
  kind: z.enum(['folder', 'site', 'uploads']),
  tags: z.record(z.string(), z.string()),
  /** The source's digest, or an upload's document hash. Null once it is removed. */
  digest: z.string().nullable(),
  at: z.number(),
  /** When the tags were last changed, or 0 if they never were. Earlier releases leave it out. */
  taggedAt: z.number().optional(),
});

export const catalogSchema = z.object({
  entries: z.array(entrySchema),
  /** The one embedding model whose vectors are shared. `space` is its stored name. */
  space: z.object({ digest: z.string(), at: z.number() }).nullable(),
});

/** What is published. Catalogs merge entry by entry and the later write wins, in whatever order they meet. */
export type Catalog = z.output<typeof catalogSchema>;
export type Entry = z.output<typeof entrySchema>;
type Write = Pick<Entry, 'digest' | 'at'>;

const publishedSchema = catalogSchema.extend({
  /** The count of its passages that have no vector in Redis. */
  vectorsMissing: z.number(),
  /** The records of which sources are in which spaces. They are here too, so that no document arrives without them. */
  placements: z.array(recordRowSchema).default([]),
});

/** The catalog in Redis. */
export type Published = z.output<typeof publishedSchema>;

const EMPTY: Published = { entries: [], space: null, vectorsMissing: 0, placements: [] };

export const listField = (digest: string): string => `list:${digest}`;
export const documentField = (hash: string): string => `document:${hash}`;

export function vectorFields(model: string): (textHash: string) => string {
  const id = sha256(model).slice(0, 12);
  return (textHash) => `vector:${id}:${textHash}`;
}

export const idOf = ({ source, path }: Entry): string => JSON.stringify([source, path]);
export const byId = (entries: Entry[]): Map<string, Entry> =>
  new Map(entries.map((entry) => [idOf(entry), entry]));

const isLater = (a: Write, b: Write) => a.at > b.at || (a.at === b.at && (a.digest ?? '') > (b.digest ?? ''));

export function merge(ours: Catalog, theirs: Catalog): Catalog {
  const entries = byId(theirs.entries);
  for (const [id, entry] of byId(ours.entries)) {
    const other = entries.get(id);
    if (!other || isLater(entry, other)) entries.set(id, entry);
  }
  const keepOurs = ours.space && (!theirs.space || isLater(ours.space, theirs.space));
  return { entries: [...entries.values()], space: keepOurs ? ours.space : theirs.space };
}

export const taggedAt = (entry: Entry): number =>
  entry.taggedAt ?? (Object.keys(entry.tags).length > 0 ? entry.at : 0);

/**
 * The entries of `merged` whose write was made without knowing of a change of tags, each with the tags that it
 * should have. A replica that reads a folder while Redis is down cannot know them.
 */
export function withLaterTags(merged: Catalog, ...sides: Catalog[]): Entry[] {
  const known = sides.map(({ entries }) => byId(entries));
  return merged.entries.flatMap((entry) => {
    if (entry.digest === null || entry.path !== undefined) return [];
    const other = known
      .map((entries) => entries.get(idOf(entry)))
      .find((other) => other?.digest && taggedAt(other) > taggedAt(entry));
    return other ? [{ ...entry, tags: other.tags, taggedAt: taggedAt(other) }] : [];
  });
}

/** The entries of `next` whose content is not what `previous` has. */
export function changedEntries(previous: Catalog, next: Catalog): Entry[] {
  const before = byId(previous.entries);
  return next.entries.filter((entry) => entry.digest !== (before.get(idOf(entry))?.digest ?? null));
}

export const withoutExpired = (entries: Entry[]): Entry[] =>
  entries.filter((entry) => entry.digest !== null || entry.at > Date.now() - TOMBSTONE_LIFE_MS);

export function versionOf({ entries, space: model, vectorsMissing, placements }: Published): string {
  const writes = withoutExpired(entries).map((entry) => `${idOf(entry)} ${entry.at} ${entry.digest}`);
  // Without placements it is the version that earlier releases work out, so that replicas of both agree.
  const placed = placements.map(({ key, value, changedAt }) => JSON.stringify([key, value, changedAt]));
  return sha256([...writes, ...placed].sort(), model?.digest, model?.at, vectorsMissing);
}

/** An unreadable catalog counts as none, so that the replicas write it again. */
export async function openCatalog(hash: SharedHash): Promise<{ published: Published; version: string }> {
  const [text, version] = await hash.open('catalog', 'version');
  return { published: parseJson(publishedSchema, text) ?? EMPTY, version: version ?? '' };
}

/** The hashes of an entry's documents, or undefined where Redis has lost the list. */
export async function readList(hash: SharedHash, { path, digest }: Entry): Promise<string[] | undefined> {
  if (digest === null) return [];
  if (path !== undefined) return [digest];
  const [text] = await hash.read([listField(digest)]);
  return parseJson(z.array(z.string()), text);
}
