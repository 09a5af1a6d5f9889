import type { Settings } from '../platform/settings.js';
import { DAY, SECOND } from '../platform/time.js';
import type { State } from '../storage/state.js';
import type { Corrections } from './corrections.js';
import type { Gaps } from './gaps.js';
import type { Tickets } from './tickets.js';
import type { Votes } from './votes.js';

interface Retained {
  settings: Settings;
  state: State;
  gaps: Gaps;
  votes: Votes;
  tickets: Tickets;
  corrections: Corrections;
  /** Collections that Redis holds under one key each. Their entries cannot expire singly, so they are pruned here. */
  lists: { forgetExpired(): Promise<void> }[];
}

/** Telegram redelivers an update for a day at most. */
const UPDATES_KEPT_MS = 2 * DAY;

/** Deletes what has been kept for as long as docs/storage.md says. */
export async function forgetOldData({
  settings,
  state,
  gaps,
  votes,
  tickets,
  corrections,
  lists,
}: Retained): Promise<void> {
  await forgetOldState(state);
  await Promise.all(lists.map((list) => list.forgetExpired()));
  for (const { records } of [gaps, votes, tickets]) {
    await records.deleteBefore(Date.now() - settings.retentionDays * DAY);
  }
  // Deleting an eviction while the downvoted answer is still cached would bring that answer back.
  // The default TTL counts too, for a process that runs with a lower one than the others.
  const cachedMs =
    Math.max(90 * DAY, settings.redisTtlGeneration * SECOND) + settings.redisTtlResponse * SECOND;
  await corrections.evicted.deleteBefore(Date.now() - 30 * DAY - cachedMs);
}

async function forgetOldState(state: State): Promise<void> {
  const now = Date.now();
  await state.write(() => {
    state.run('DELETE FROM notes WHERE expires <= ?', now);
    state.run('DELETE FROM notices WHERE expires <= ?', now);
    // Unanswered updates are kept, except those of another bot (after a change of token), which nothing will answer.
    state.run(
      'DELETE FROM inbox WHERE received_at < ? AND (body IS NULL OR bot <> (SELECT CAST(id AS INTEGER) FROM bot))',
      now - UPDATES_KEPT_MS,
    );
  });
  state.eraseSoon();
  state.forgetSetAside();
}
