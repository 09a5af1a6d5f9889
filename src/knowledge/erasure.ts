import { ownTurn } from '../platform/concurrency/own-turn.js';
import { MINUTE, repeat, SECOND, type Repeating } from '../platform/time.js';
import { isDamage } from '../storage/faults.js';
import type { Sqlite } from '../storage/sqlite.js';

/** A file up to this size is rewritten whole after a deletion, which takes a moment only. */
const REWRITTEN_BYTES = 16 * 2 ** 20;
const PAGES_PER_STEP = 64;
/** Another process's deletion is left to that process for this long. It may have been killed. */
const LEFT_TO_MARKER_MS = 20 * SECOND;
const DONE = '"done"';

const markOf = (db: Sqlite) =>
  db.get<{ value: string }>(`SELECT value FROM shared_state WHERE name = 'erasure'`)?.value;
const changesIn = (db: Sqlite) => db.get<{ count: number }>('SELECT total_changes() AS count')!.count;
const bytesOf = (db: Sqlite) =>
  db.get<{ bytes: number }>(
    'SELECT page_count * page_size AS bytes FROM pragma_page_count, pragma_page_size',
  )!.bytes;

/** The connections that have set a mark and not yet acted on it. */
const markers = new WeakSet<Sqlite>();

/** Call inside the `write` that deletes passages. The mark is in the file, so any process can do the rest. */
export function markForErasure(db: Sqlite): void {
  db.run(`UPDATE shared_state SET value = random() WHERE name = 'erasure'`);
  markers.add(db);
}

/** For a child process, before it ends. It spares the serving process the work, which would stall its answers. */
export async function eraseOwnDeletions(db: Sqlite): Promise<void> {
  if (!markers.delete(db)) return;
  await eraseDeleted(db, { waits: true }).catch(() => false);
  await db.emptyJournal();
}

/**
 * Erases now, every second, and once more when stopped. After a failure, as on a full disk, it rests for a while. It
 * also takes over the file's checkpoints, since a commit would block while it moved the long journal of a sync.
 */
export async function keepErasing(db: Sqlite): Promise<Repeating> {
  db.stopAutomaticCheckpoints();
  let restsUntil = 0;
  const erase = async (dueAt = 0) => {
    const isDue = performance.now() >= Math.max(dueAt, restsUntil) && !isDamage(db.fault);
    if (isDue && !(await eraseDeleted(db).catch(() => false))) restsUntil = performance.now() + 5 * MINUTE;
    await db.emptyJournal();
  };
  let seen = { mark: DONE as string | undefined, dueAt: 0 };
  const eraseWhenDue = async () => {
    const mark = markOf(db);
    if (mark !== seen.mark) {
      const isOwn = markers.delete(db);
      seen = { mark, dueAt: isOwn || mark === DONE ? 0 : performance.now() + LEFT_TO_MARKER_MS };
    }
    await erase(seen.dueAt);
  };
  await erase();
  const timer = repeat(SECOND, eraseWhenDue, () => {});
  return { stop: () => timer.stop().then(() => erase()) };
}

/**
 * Erases deleted text from the keyword index, which only hides the words of a deleted row. The journal has the text
 * too, so empty it afterwards. A file without a mark is from the first release, whose free pages hold deleted text, so
 * it is always rewritten. If another process holds the lock, the work is left for the next call, unless it `waits`.
 * False when the file could not be rewritten.
 */
async function eraseDeleted(db: Sqlite, { waits = false } = {}): Promise<boolean> {
  const write = async <T>(work: () => T) => (waits ? { result: await db.write(work) } : db.tryWrite(work));
  const mark = markOf(db);
  if (mark !== DONE) {
    for (;;) {
      const step = await write(() => mergeIndex(db));
      if (!step) return true;
      if (!step.result) break;
      await ownTurn();
    }
    const rewritten = (mark === undefined || bytesOf(db) <= REWRITTEN_BYTES) && (await db.rewrite());
    if (mark === undefined && !rewritten) return false;
    const finish = `INSERT INTO shared_state VALUES ('erasure', ?1) ON CONFLICT DO UPDATE SET value = ?1 WHERE value = ?2`;
    await write(() => db.run(finish, DONE, mark ?? null));
  }
  return true;
}

/** Tells whether there was anything to merge, which FTS5 shows only in the number of rows changed. */
function mergeIndex(db: Sqlite): boolean {
  const before = changesIn(db);
  db.run(`INSERT INTO passage_terms (passage_terms, rank) VALUES ('merge', -${PAGES_PER_STEP})`);
  return changesIn(db) - before > 1;
}
