import { z } from 'zod';
import { DAY } from '../platform/time.js';
import { defineKind, NOTE } from '../state/kind.js';
import type { Notes } from '../state/notes.js';
import type { Store } from '../state/store.js';

const syncSchema = z.object({
  at: z.number(),
  /** Why the source could not be read at all. */
  fault: z.string().optional(),
  skippedCount: z.number(),
  /** The first `SKIPPED_KEPT` of the skipped files. */
  skipped: z.array(z.object({ path: z.string(), reason: z.string() })),
});

export type SourceSync = z.infer<typeof syncSchema>;

const LAST_SYNC = defineKind({
  ...NOTE,
  name: "How each source's last sync went.",
  key: 'last-sync',
  schema: syncSchema,
  scope: 'bot',
  retention: 365 * DAY,
});

const SKIPPED_KEPT = 100;

/** How each source's last sync went, on whichever replica. */
export class SyncHistory {
  readonly #notes: Notes<SourceSync>;

  constructor(store: Store) {
    this.#notes = store.notes(LAST_SYNC);
  }

  last(source: string): Promise<SourceSync | undefined> {
    return this.#notes.get(source);
  }

  /** A source that could not be read is among the skipped under its own name. */
  record(source: string, all: SourceSync['skipped']): Promise<void> {
    const files = all.filter(({ path }) => path !== source);
    return this.#notes.set(source, {
      at: Date.now(),
      fault: all.find(({ path }) => path === source)?.reason,
      skippedCount: files.length,
      skipped: files.slice(0, SKIPPED_KEPT),
    });
  }
}
