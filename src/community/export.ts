import { contentSchema } from '../knowledge/content-schema.js';
import type { Knowledge } from '../knowledge/open.js';
import type { Content } from '../knowledge/passage.js';
import { sharingFault, type SharingServices } from '../knowledge/sharing-fault.js';
import { spaceOfUploads, UPLOADS } from '../knowledge/spaces/names.js';
import { parseJson } from '../platform/json.js';
import { kindsOf, restrictionIn, type RecordKind } from '../state/kind.js';
import { UNCHOSEN } from '../state/records.js';
import type { Activity, Store } from '../state/store.js';
import { FORMATS, strictest } from '../storage/formats.js';
import type { Sqlite } from '../storage/sqlite.js';

export interface Export {
  json: string;
  records: number;
  uploads: number;
  /** What could not be read from a damaged file, in words for the operator. */
  unread: string[];
}

interface Listed {
  id: number;
  /** Absent where the list came from an index that does not hold it. */
  name?: string;
}

/** Catches up with the shared store first. Where damage to the file is what stops that, the file is still exported. */
export async function exportShared(
  services: SharingServices & { knowledge: Knowledge; store: Store },
): Promise<Export> {
  const fault = await sharingFault(services);
  const exported = exportData(services.knowledge.corpus.db, await services.store.export());
  if (!fault || exported.unread.length > 0) return exported;
  throw new Error(
    `Cannot read the shared knowledge: ${fault}. Nothing was exported. ` +
      'With KNOWLEDGE_STORE=local, the copy in DATA_DIR is exported as it is.',
  );
}

/**
 * Everything that cannot be made again from the sources. Rows are read one by one, so a damaged page loses only the
 * rows on it.
 */
function exportData(db: Sqlite, activity: Activity): Export {
  try {
    return db.read(() => readAll(db, activity));
  } catch {
    // SQLite may refuse to end a transaction that met a damaged page.
    return readAll(db, activity);
  }
}

function readAll(db: Sqlite, activity: Activity): Export {
  const unread: string[] = [];
  const [records, optionalRecords] = [
    readRecords(db, 'records', unread),
    readRecords(db, 'optionalRecords', unread),
  ];
  const uploads = readUploads(db, unread);
  const restriction = strictest([
    ...[...records, ...optionalRecords].map(({ kind, value }) => restrictionIn(kind, value)),
    ...uploads.map(({ source = '' }) => (spaceOfUploads(source) ? 'spaces' : 'nothing')),
  ]);
  const format = FORMATS[restriction].export;
  const whole = { askonce: 'export', format, records, optionalRecords, uploads, activity };
  const json = `${JSON.stringify(whole, null, 1)}\n`;
  return { json, records: records.length + optionalRecords.length, uploads: uploads.length, unread };
}

function readRecords(db: Sqlite, field: RecordKind<unknown>['backup'], unread: string[]) {
  return kindsOf('record')
    .filter(({ backup }) => backup === field)
    .flatMap(({ key: kind, schema }) => {
      const listed = firstReadable<Listed>(db, kind, [
        'SELECT rowid AS id, key AS name FROM records WHERE kind = ? ORDER BY key',
        'SELECT rowid AS id FROM records INDEXED BY records_by_kind WHERE kind = ?',
        'SELECT rowid AS id FROM records NOT INDEXED WHERE kind = ?',
      ]);
      if (!listed) unread.push(`every "${kind}" record`);
      return (listed ?? []).flatMap(({ id, name }) => {
        const [row] =
          firstReadable<{ key: string; changedAt: number; value: string | null }>(db, id, [
            'SELECT key, changed_at AS changedAt, value FROM records WHERE rowid = ?',
          ]) ?? [];
        if (row?.value === null || row?.changedAt === UNCHOSEN) return [];
        // One record that `import` refuses would make it refuse the whole file.
        if (row && parseJson(schema, row.value) !== undefined) {
          return [{ kind, ...row, value: JSON.parse(row.value) as unknown }];
        }
        unread.push(`the "${kind}" record ${name ?? `in row ${id}`}`);
        return [];
      });
    });
}

/** The files that admins sent, and the channels' posts, which Telegram never sends again. */
function readUploads(db: Sqlite, unread: string[]): { source?: string; path: string; content: Content }[] {
  const channels = firstReadable<{ name: string }>(db, UPLOADS, [
    `SELECT name FROM sources WHERE kind = 'uploads' AND name != ? ORDER BY name`,
  ]);
  if (!channels) unread.push("every channel's posts");
  return [
    ...readDocuments(db, UPLOADS, unread),
    ...(channels ?? []).flatMap(({ name: source }) =>
      readDocuments(db, source, unread).map((post) => ({ source, ...post })),
    ),
  ];
}

function readDocuments(db: Sqlite, source: string, unread: string[]) {
  const listed = firstReadable<Required<Listed>>(db, source, [
    'SELECT id, path AS name FROM documents WHERE source = ? ORDER BY path',
    'SELECT id, path AS name FROM documents NOT INDEXED WHERE source = ? ORDER BY path',
  ]);
  if (!listed) unread.push('every upload');
  return (listed ?? []).flatMap(({ id, name }) => {
    const content = readContent(db, id);
    if (!content) unread.push(`the upload ${name}`);
    return content ? [{ path: name, content }] : [];
  });
}

function readContent(db: Sqlite, document: number): Content | undefined {
  const [head] = firstReadable<object>(db, document, ['SELECT title, url FROM documents WHERE id = ?']) ?? [];
  const passages = firstReadable<object>(db, document, [
    'SELECT heading, text, page, url, posted_at AS postedAt FROM passages WHERE document = ? ORDER BY id',
    'SELECT heading, text, page, url, posted_at AS postedAt FROM passages NOT INDEXED WHERE document = ? ORDER BY id',
  ]);
  const withoutNulls = (row: object) =>
    Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null));
  return head && contentSchema.safeParse({ ...withoutNulls(head), chunks: passages?.map(withoutNulls) }).data;
}

/** The rows of the first query that works. Each reaches the same rows by way of other pages of the file. */
function firstReadable<Row>(db: Sqlite, parameter: string | number, queries: string[]): Row[] | undefined {
  for (const sql of queries) {
    try {
      return db.all<Row>(sql, parameter);
    } catch {
      // The caller names what no query gave.
    }
  }
  return undefined;
}
