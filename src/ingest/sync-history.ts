import { z } from 'zod';
import { DAY } from '../platform/time.js';
import { Notes, type NoteStores } from '../storage/notes.js';

const syncSchema = z.object({
  at: z.number(),
  /** Why the source could not be read at all. */
  fault: z.string().optional(),
  skippedCount: z.number(),
  /** The first `SKIPPED_KEPT` of the skipped files. */
  skipped: z.array(z.object({ path: z.string(), reason: z.string() })),
});

export type SourceSync = z.infer<typeof syncSchema>;

const SKIPPED_KEPT = 100;

/** How each source's last sync went, on whichever replica. */
export class SyncHistory {
  readonly #notes: Notes<SourceSync>;

  constructor(stores: NoteStores) {
    this.#notes = new Notes(stores, 'last-sync', syncSchema, 365 * DAY);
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
