import { sha256 } from '../platform/hash.js';
import { isWebUrl } from '../platform/url.js';
import type { Sqlite } from '../storage/sqlite.js';
import type { Content, Passage, Tags } from './passage.js';
import type { Scope } from './scope.js';

/** `manual` is askonce's own docs, which stand in until there is another source. */
export type SourceKind = 'folder' | 'site' | 'uploads' | 'manual';

export interface Source {
  /** An absolute path, a URL, or `uploads`. */
  name: string;
  kind: SourceKind;
  tags: Tags;
}

export interface SourceSummary extends Source {
  /** A hash of its tags and documents. */
  digest: string;
  changedAt: number;
  documents: number;
  passages: number;
}

export interface Snapshot {
  /** A hash of all content and tags: equal in two installs that hold the same documents. */
  version: string;
  /** Rises with every publication in this file. */
  revision: number;
  passages: number;
  /** The embedding model and width that the passages were last embedded with. */
  embeddedWith: string | null;
  vectorsMissing: number;
}

interface PassageRow extends Omit<Passage, 'page' | 'url' | 'postedAt'> {
  id: number;
  page: number | null;
  url: string | null;
  postedAt: string | null;
}

const PASSAGE = `
  SELECT p.id, p.hash, d.path, d.title, p.heading, p.text, p.page, coalesce(p.url, d.url) AS url,
    p.posted_at AS postedAt
  FROM passages p JOIN documents d ON d.id = p.document`;

function toPassage({ hash, path, title, heading, text, page, url, postedAt }: PassageRow): Passage {
  return {
    hash,
    path,
    title,
    heading,
    text,
    ...(page !== null && { page }),
    ...(url !== null && { url }),
    ...(postedAt !== null && { postedAt }),
  };
}

/** Reads the published documents. `publish` changes them. */
export class Corpus {
  readonly db: Sqlite;

  constructor(db: Sqlite) {
    this.db = db;
  }

  snapshot(): Snapshot {
    return this.db.get<Snapshot>(
      `SELECT version, revision, passages, vector_space AS embeddedWith, vectors_missing AS vectorsMissing FROM corpus`,
    )!;
  }

  /** Quicker than `sources`, which counts every passage. */
  sourceList(): (Source & { digest: string })[] {
    const { listed } = this.db.get<{ listed: string }>(
      `SELECT json_group_array(json_object('name', name, 'kind', kind, 'tags', json(tags), 'digest', digest)) AS listed FROM sources`,
    )!;
    return JSON.parse(listed) as (Source & { digest: string })[];
  }

  sources(): SourceSummary[] {
    const rows = this.db.all<Omit<SourceSummary, 'tags'> & { tags: string }>(`
      SELECT name, kind, tags, digest, changed_at AS changedAt,
        (SELECT count(*) FROM documents WHERE source = name) AS documents,
        (SELECT count(*) FROM passages JOIN documents d ON d.id = document WHERE source = name) AS passages
      FROM sources ORDER BY name`);
    return rows.map((row) => ({ ...row, tags: JSON.parse(row.tags) as Tags }));
  }

  sourceNames(): string[] {
    return this.sourceList().map(({ name }) => name);
  }

  documents(source: string): { path: string; hash: string; stamp: string }[] {
    return this.db.all('SELECT path, hash, stamp FROM documents WHERE source = ? ORDER BY path', source);
  }

  /** A document as its reader gave it. */
  content(source: string, path: string): Content | undefined {
    return this.db.read(() => {
      const document = this.db.get<{ id: number; title: string; url: string | null }>(
        'SELECT id, title, url FROM documents WHERE source = ? AND path = ?',
        source,
        path,
      );
      if (!document) return undefined;
      const chunks = this.db
        .all<PassageRow>(
          'SELECT heading, text, page, url, posted_at AS postedAt FROM passages WHERE document = ? ORDER BY id',
          document.id,
        )
        .map(({ heading, text, page, url, postedAt }) => ({
          heading,
          text,
          page: page ?? undefined,
          url: url ?? undefined,
          ...(postedAt !== null && { postedAt }),
        }));
      return { title: document.title, url: document.url ?? undefined, chunks };
    });
  }

  passageById(id: number): Passage | undefined {
    const row = this.db.get<PassageRow>(`${PASSAGE} WHERE p.id = ?`, id);
    return row && toPassage(row);
  }

  /**
   * A passage's document, among the scope's sources. `place` is its path, after the name of its source's
   * folder if another visible source has the same path. `passages` are in order, up to `radius` on each side of it.
   */
  surroundings(
    passage: Passage,
    radius: number,
    scope: Scope,
  ): { place: string; passages: Passage[] } | undefined {
    const { hash, path } = passage;
    const holders = this.db.all<{ id: number; document: number; source: string; twin: number }>(
      `SELECT p.id, document, source,
         EXISTS (SELECT 1 FROM sources CROSS JOIN documents t ON t.source = name AND t.path = ?2
           WHERE name != d.source AND name IN (SELECT value FROM json_each(?4))) AS twin
       FROM passages p CROSS JOIN documents d ON d.id = document
       WHERE p.hash = ?1 AND source IN (SELECT value FROM json_each(?3)) ORDER BY source, p.id`,
      hash,
      path,
      JSON.stringify([...scope.sources]),
      JSON.stringify([...scope.visible]),
    );
    const own = holders.find(({ document }) => !scope.copies?.hides(document));
    if (!own) return undefined;
    const passages =
      radius === 0
        ? [passage]
        : this.db
            .all<PassageRow>(
              `${PASSAGE} WHERE document = ? AND p.id BETWEEN ? AND ? ORDER BY p.id`,
              own.document,
              own.id - radius,
              own.id + radius,
            )
            .map(toPassage);
    const folder = own.source
      .split(/[/\\]/)
      .filter((name) => name && name !== path)
      .at(-1);
    return { place: own.twin && !isWebUrl(path) ? `${folder}/${path}` : path, passages };
  }

  passagesOf(document: number): Passage[] {
    return this.db.all<PassageRow>(`${PASSAGE} WHERE document = ? ORDER BY p.id`, document).map(toPassage);
  }

  /** The documents that hold this very passage. */
  holdersOf({ hash }: Passage): { id: number; source: string }[] {
    return this.db.all(
      'SELECT d.id, source FROM passages p CROSS JOIN documents d ON d.id = document WHERE p.hash = ? ORDER BY source',
      hash,
    );
  }

  passageByHash(hash: string): Passage | undefined {
    const row = this.db.get<PassageRow>(`${PASSAGE} WHERE p.hash = ?`, hash);
    return row && toPassage(row);
  }
}

export const sortedTags = (tags: Tags = {}): [string, string][] =>
  Object.entries(tags).sort(([a], [b]) => (a < b ? -1 : 1));

export const sourceDigest = (tags: Tags, documentHashes: string[]): string =>
  sha256(sortedTags(tags), documentHashes.toSorted());
