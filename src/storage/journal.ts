import { statSync } from 'node:fs';
import AsyncDatabase from 'libsql/promise';

export const EMPTY_JOURNAL = 'PRAGMA wal_checkpoint(TRUNCATE)';
export const REWRITE = 'PRAGMA temp_store = FILE; VACUUM';
/** A write that changes nothing. */
export const TOUCH = 'PRAGMA application_id = 0';

export const inodeOf = (path: string): number | undefined => statSync(path, { throwIfNoEntry: false })?.ino;

export const journalBytes = (path: string): number =>
  statSync(`${path}-wal`, { throwIfNoEntry: false })?.size ?? 0;

/**
 * Moves a file's journal into it and empties the journal, after running `first`. That waits for the disk, so it is
 * done on a connection that the driver runs in another thread. Tells whether the journal is empty. It is not when
 * another process has used it for `patienceMs`.
 */
export async function checkpointInBackground(path: string, patienceMs: number, first = ''): Promise<boolean> {
  const db = new AsyncDatabase(path, {});
  try {
    await db.exec(`PRAGMA busy_timeout = ${patienceMs}; PRAGMA synchronous = NORMAL; ${first}`);
    await db.exec(EMPTY_JOURNAL);
    if (journalBytes(path) > 0) return false;
    // The first write to an empty journal waits for the disk too, so it is made here.
    await (db.exec(TOUCH) as Promise<void>).catch(() => {});
    return true;
  } finally {
    db.close();
  }
}
