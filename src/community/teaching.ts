import { UPLOADS } from '../ingest/ingestor.js';
import type { Explained } from '../pipeline/answer/answer.js';
import type { Asker } from '../pipeline/pipeline.js';
import type { Parts } from '../pipeline/context.js';
import type { Settings } from '../platform/settings.js';
import { DAY, SECOND } from '../platform/time.js';
import { Gaps } from './gaps.js';
import { dropExpiredNotes, type NoteStores } from '../storage/notes.js';
import { RecentMatches } from './recent-matches.js';
import type { OperatorData } from './transfer.js';
import { Votes } from './votes.js';

/** The loop by which the bot learns: gaps and votes show what is missing, and an admin teaches it. */
export class SupportLoop {
  readonly gaps: Gaps;
  readonly votes: Votes;
  readonly recentMatches: RecentMatches;
  readonly #parts: Parts;
  readonly #asker: Asker;
  readonly #stores: NoteStores;
  readonly #settings: Settings;

  constructor(parts: Parts, asker: Asker, stores: NoteStores, settings: Settings) {
    const { corpus } = parts.knowledge;
    this.gaps = new Gaps(corpus, parts.matcher.guards);
    this.votes = new Votes(corpus.db, parts.corrections, this.gaps);
    this.recentMatches = new RecentMatches(stores.redis);
    this.#parts = parts;
    this.#asker = asker;
    this.#stores = stores;
    this.#settings = settings;
  }

  /** Opens or closes the question's gap. Gives a promise only when there is something to write. */
  observe(
    { answer: { kind, cache }, question, matched, failure }: Explained,
    asker: string | false | undefined,
  ): Promise<void> | undefined {
    if (!question) return undefined;
    if (matched) this.recentMatches.add(question.text, matched.text);
    if (kind === 'not-found') {
      return asker === false ? undefined : this.gaps.record(question, 'not-found', asker);
    }
    // An exact hit closed its gap when it was made, and a quotation during an outage proves nothing.
    if (cache === 'exact' || (failure && failure !== 'no-key')) return undefined;
    return this.gaps.answered(question.hash, kind === 'curated' ? 'admin' : 'documents');
  }

  /** Keeps a curated answer, and closes the gaps that it now answers. Gives its id. */
  async teach(text: string, answer: string, by: string): Promise<string> {
    const { curated, reader } = this.#parts;
    const id = await curated.teach(text, answer, by);
    await this.gaps.answered(reader.question(text).hash, 'admin');
    for (const gap of this.gaps.resembling(text)) {
      if (await this.#asker.isTaught(gap)) await this.gaps.answered(gap.hash, 'admin');
    }
    return id;
  }

  operatorData(): OperatorData {
    const { knowledge, curated, corrections } = this.#parts;
    const kinds = [curated.records, corrections.unlinks, this.votes.records, this.gaps.records];
    return { corpus: knowledge.corpus, kinds, uploads: UPLOADS };
  }

  async forgetOldData(): Promise<void> {
    const { retentionDays, redisTtlResponse } = this.#settings;
    await dropExpiredNotes(this.#stores.state);
    for (const { records } of [this.gaps, this.votes]) {
      await records.deleteBefore(Date.now() - retentionDays * DAY);
    }
    // An eviction must outlive the answer that it hides.
    await this.#parts.corrections.evicted.deleteBefore(Date.now() - 30 * DAY - redisTtlResponse * SECOND);
  }
}
