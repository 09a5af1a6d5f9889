export const SHARED_TABLES = `
  CREATE TABLE shared_state (
    name TEXT PRIMARY KEY,
    value TEXT NOT NULL
  );
  CREATE INDEX records_deleted ON records (changed_at) WHERE value IS NULL;
`;
