import { z } from 'zod';
import type { Corpus } from '../../knowledge/corpus.js';
import { defineKind, NOTE, RECORD } from '../../state/kind.js';
import { Records } from '../../state/records.js';
import { HOUR } from '../../platform/time.js';
import type { Notes } from '../../state/notes.js';
import type { Store } from '../../state/store.js';
import { READER_VERSION } from '../readers/index.js';

const REREAD_MS = 6 * HOUR;
/** A reading that failed, or whose replica stopped, is tried again after this long. */
const CLAIM_MS = HOUR;

const LAST_READING = {
  ...RECORD,
  name: 'When each site was last read, and by which version.',
  retention: 'forever',
  backup: false,
} as const;
const READ_AT = defineKind({ ...LAST_READING, key: 'site-read', schema: z.number() });
const READ_WITH = defineKind({ ...LAST_READING, key: 'site-reader-version', schema: z.number() });

/** Replicas that do not share a knowledge base each have to read for themselves, even with one Redis. */
const CLAIMS = defineKind({
  ...NOTE,
  name: 'That a replica is reading a site.',
  key: 'site-claim',
  schema: z.literal(true),
  scope: 'knowledge',
  retention: CLAIM_MS,
});

/** When each site is due to be read again, and by which replica. The times are kept with the knowledge base. */
export class SiteSchedule {
  readonly #corpus: Corpus;
  readonly #readAt: Records<number>;
  readonly #readWith: Records<number>;
  readonly #claims: Notes<true>;

  constructor(corpus: Corpus, store: Store) {
    this.#corpus = corpus;
    this.#readAt = new Records(corpus.db, READ_AT);
    this.#readWith = new Records(corpus.db, READ_WITH);
    this.#claims = store.notes(CLAIMS);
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
      if ((await this.#claims.claim(`${name}:${readAt}`, true)).first) claimed.push(name);
    }
    return claimed;
  }
}
