import { z } from 'zod';
import type { Corpus } from '../../knowledge/corpus.js';
import { Records } from '../../knowledge/records.js';
import { HOUR } from '../../platform/time.js';
import { Notes, type NoteStores } from '../../storage/notes.js';
import { READER_VERSION } from '../readers/index.js';

const REREAD_MS = 6 * HOUR;
/** A reading that failed, or whose replica stopped, is tried again after this long. */
const CLAIM_MS = HOUR;

/** When each site is due to be read again, and by which replica. The times are kept with the knowledge base. */
export class SiteSchedule {
  readonly #corpus: Corpus;
  readonly #readAt: Records<number>;
  readonly #readWith: Records<number>;
  readonly #claims: Notes<true>;
  readonly #scope: string;

  /** Replicas that do not share a knowledge base each have to read for themselves, even with one Redis. */
  constructor(corpus: Corpus, stores: NoteStores, shared: boolean) {
    this.#corpus = corpus;
    this.#readAt = new Records(corpus.db, 'site-read', z.number());
    this.#readWith = new Records(corpus.db, 'site-reader-version', z.number());
    this.#claims = new Notes(stores, 'site-claim', z.literal(true), CLAIM_MS);
    this.#scope = shared ? '' : stores.state.get<{ id: string }>('SELECT id FROM install')!.id;
  }

  async markRead(site: string): Promise<void> {
    await this.#readAt.set(site, Date.now());
    if (this.#readWith.get(site) !== READER_VERSION) await this.#readWith.set(site, READER_VERSION);
  }

  /** The sites that are due and that no other replica has taken. One that an older version read is due at once. */
  async claimDue(): Promise<string[]> {
    const claimed: string[] = [];
    for (const { kind, name, changedAt } of this.#corpus.sources()) {
      const readAt = this.#readAt.get(name);
      const isOutdated = (this.#readWith.get(name) ?? 1) < READER_VERSION;
      if (kind !== 'site' || (!isOutdated && Date.now() - (readAt ?? changedAt) < REREAD_MS)) continue;
      if (await this.#claims.claim(`${this.#scope}:${name}:${readAt}`, true)) claimed.push(name);
    }
    return claimed;
  }
}
