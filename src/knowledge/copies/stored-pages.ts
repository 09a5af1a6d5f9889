import type { Sqlite } from '../../storage/sqlite.js';
import type { Facts } from './facts.js';
import type { Page } from './page.js';

export const SAMPLED_PASSAGES = 5;

export interface StoredPage extends Page {
  id: number;
  hash: string;
}

type Row = [id: number, path: string, title: string, hash: string, languages: string];

// One string for each source, since the driver takes microseconds for every row that it returns. A document with no
// passages has no layout, and is nobody's copy.
const PAGES = `
  SELECT json_group_array(json_array(id, path, title, substr(hash, 1, 16), languages)) AS listed
  FROM documents JOIN term_layouts ON document = id WHERE source = ?`;
const SAMPLE = `SELECT text FROM passages WHERE document = ? ORDER BY id LIMIT ${SAMPLED_PASSAGES}`;

export const byPlace = (a: Page, b: Page): number =>
  (a.source === b.source ? a.path < b.path : a.source < b.source) ? -1 : 1;

/** The documents of these sources, in an order that is the same on every replica. */
export function storedPages(db: Sqlite, sources: readonly string[], facts: Facts): StoredPage[] {
  const hreflangOf = facts.hreflang();
  return sources
    .flatMap((source) =>
      (JSON.parse(db.get<{ listed: string }>(PAGES, source)!.listed) as Row[]).map(
        ([id, path, title, hash, languages]) => ({
          id,
          source,
          path,
          title,
          hash,
          indexedIn: languages.split(' '),
          hreflang: hreflangOf(source, path),
          sample: () => db.all<{ text: string }>(SAMPLE, id).map(({ text }) => text),
        }),
      ),
    )
    .sort(byPlace);
}
