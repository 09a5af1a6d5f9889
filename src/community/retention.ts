import type { Settings } from '../platform/settings.js';
import { DAY, SECOND } from '../platform/time.js';
import { dropExpiredNotes } from '../storage/notes.js';
import type { Sqlite } from '../storage/sqlite.js';
import type { Corrections } from './corrections.js';
import type { Gaps } from './gaps.js';
import type { Votes } from './votes.js';

interface Retained {
  settings: Settings;
  state: Sqlite;
  gaps: Gaps;
  votes: Votes;
  corrections: Corrections;
}

/** Deletes what has been kept for as long as docs/storage.md says. */
export async function forgetOldData({ settings, state, gaps, votes, corrections }: Retained): Promise<void> {
  await dropExpiredNotes(state);
  for (const { records } of [gaps, votes]) {
    await records.deleteBefore(Date.now() - settings.retentionDays * DAY);
  }
  // Deleting an eviction while the downvoted answer is still cached would bring that answer back.
  // The default TTL counts too, for a process that runs with a lower one than the others.
  const cachedMs =
    Math.max(90 * DAY, settings.redisTtlGeneration * SECOND) + settings.redisTtlResponse * SECOND;
  await corrections.evicted.deleteBefore(Date.now() - 30 * DAY - cachedMs);
}
