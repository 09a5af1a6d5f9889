/** Append a step to change the format; never edit a released one. docs/storage.md describes the tables. */
export const KNOWLEDGE_MIGRATIONS = [
  `
  CREATE TABLE corpus (
    id INTEGER PRIMARY KEY CHECK (id = 1),
    version TEXT NOT NULL,
    revision INTEGER NOT NULL,
    passages INTEGER NOT NULL,
    vector_space TEXT,
    vectors_missing INTEGER NOT NULL
  );
  INSERT INTO corpus VALUES (1, 'empty', 0, 0, NULL, 0);

  CREATE TABLE sources (
    name TEXT PRIMARY KEY,
    kind TEXT NOT NULL,
    tags TEXT NOT NULL,
    digest TEXT NOT NULL,
    changed_at INTEGER NOT NULL
  );

  CREATE TABLE documents (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    source TEXT NOT NULL REFERENCES sources (name),
    path TEXT NOT NULL,
    title TEXT NOT NULL,
    url TEXT,
    hash TEXT NOT NULL,
    stamp TEXT NOT NULL,
    UNIQUE (source, path)
  );

  CREATE TABLE passages (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    document INTEGER NOT NULL REFERENCES documents (id),
    hash TEXT NOT NULL,
    text_hash TEXT NOT NULL,
    page INTEGER,
    url TEXT,
    heading TEXT NOT NULL,
    text TEXT NOT NULL
  );
  CREATE INDEX passages_by_document ON passages (document, text_hash);
  CREATE INDEX passages_by_hash ON passages (hash);

  CREATE VIRTUAL TABLE passage_terms USING fts5 (
    terms, content = '', contentless_delete = 1, tokenize = "ascii tokenchars '_-.+#'"
  );
  CREATE VIRTUAL TABLE term_places USING fts5vocab (passage_terms, instance);
  CREATE VIRTUAL TABLE term_counts USING fts5vocab (passage_terms, row);
  CREATE TABLE term_layouts (
    document INTEGER PRIMARY KEY REFERENCES documents (id),
    languages TEXT NOT NULL,
    title_end INTEGER NOT NULL,
    passages TEXT NOT NULL
  );

  CREATE TABLE vectors (
    space TEXT NOT NULL,
    text_hash TEXT NOT NULL,
    stored_at INTEGER NOT NULL,
    vector BLOB NOT NULL,
    UNIQUE (space, text_hash)
  );

  CREATE TABLE records (
    kind TEXT NOT NULL,
    key TEXT NOT NULL,
    value TEXT,
    changed_at INTEGER NOT NULL,
    revision INTEGER NOT NULL,
    PRIMARY KEY (kind, key)
  );
  CREATE INDEX records_by_revision ON records (revision);
  CREATE INDEX records_by_kind ON records (kind, revision);
  `,
  'ALTER TABLE passages ADD COLUMN posted_at TEXT;',
  // Format 3 has the same tables. A file gets it with its first space, as storage/formats.ts says.
  '',
];
