/** Append a step to change the format; never edit a released one. docs/storage.md describes the tables. */
export const STATE_MIGRATIONS = [
  `
  CREATE TABLE install (id TEXT NOT NULL, counting_since INTEGER NOT NULL);
  INSERT INTO install VALUES (lower(hex(randomblob(8))), 0);

  CREATE TABLE counters (period TEXT, name TEXT, value REAL NOT NULL, PRIMARY KEY (period, name)) WITHOUT ROWID;

  CREATE TABLE signals (name TEXT PRIMARY KEY, at INTEGER NOT NULL);

  CREATE TABLE notes (key TEXT PRIMARY KEY, note TEXT NOT NULL, expires INTEGER NOT NULL);
  CREATE INDEX notes_by_expiry ON notes (expires);

  CREATE TABLE inbox (
    position INTEGER PRIMARY KEY AUTOINCREMENT,
    bot INTEGER NOT NULL,
    update_id INTEGER NOT NULL,
    received_at INTEGER NOT NULL,
    attempts INTEGER NOT NULL DEFAULT 0,
    body TEXT,
    UNIQUE (bot, update_id)
  );
  `,
  'CREATE TABLE notices (key TEXT PRIMARY KEY, body TEXT NOT NULL, expires INTEGER NOT NULL, due INTEGER);',
  `
  CREATE TABLE bot (id TEXT NOT NULL);
  INSERT INTO bot SELECT CAST(bot AS INTEGER) FROM inbox ORDER BY position DESC LIMIT 1;
  `,
  `
  CREATE TABLE question_log (
    id TEXT PRIMARY KEY,
    at INTEGER NOT NULL,
    hash TEXT NOT NULL,
    type TEXT NOT NULL,
    times INTEGER NOT NULL,
    shared INTEGER NOT NULL,
    words TEXT NOT NULL,
    body TEXT NOT NULL
  );
  CREATE INDEX question_log_by_time ON question_log (at);
  CREATE INDEX question_log_by_question ON question_log (hash, type, at);
  CREATE INDEX question_log_unshared ON question_log (shared) WHERE shared = 0;

  CREATE TABLE daily_counts (
    day TEXT, install TEXT, name TEXT, value REAL NOT NULL, PRIMARY KEY (day, install, name)
  ) WITHOUT ROWID;
  `,
];
