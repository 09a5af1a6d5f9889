import { z } from 'zod';
import type { Ingestor } from '../ingest/ingestor.js';
import type { Knowledge } from '../knowledge/open.js';
import { today } from '../platform/time.js';
import { defineKind, RECORD } from '../state/kind.js';
import { Records } from '../state/records.js';
import type { CuratedAnswer } from '../pipeline/question/corrections.js';
import { ownTurn } from '../platform/concurrency/own-turn.js';
import type { Notice, Notices } from '../state/notices.js';
import { maskSecrets } from '../text/secrets.js';
import { hasExpired, listed, type CuratedAnswers, type StoredAnswer } from './curated.js';
import { evidenceFor, evidenceSchema, hasChanged, type Evidence } from './evidence.js';

const reviewSchema = z.object({
  /**
   * The time of the curated answer that this review is about. Teaching the question again makes the review obsolete.
   */
  taughtAt: z.number(),
  keptAt: z.number().optional(),
  /**
   * Overrides the evidence stored with the answer. It is set by Keep, or by the first check of an answer that had
   * none.
   */
  evidence: evidenceSchema.optional(),
  changed: z.boolean().optional(),
  downvoted: z.boolean().optional(),
});

type Review = z.infer<typeof reviewSchema>;

const REVIEWS = defineKind({
  ...RECORD,
  name: 'The flags of curated answers.',
  key: 'review',
  schema: reviewSchema,
  retention: 'forever',
  backup: 'records',
});

export type FlagReason = 'changed' | 'downvoted' | 'masked' | 'expired';

export interface FlaggedAnswer extends CuratedAnswer {
  reasons: FlagReason[];
}

interface ReviewServices {
  knowledge: Knowledge;
  curated: CuratedAnswers;
  notices: Notices;
  ingestor: Pick<Ingestor, 'reading'>;
}

const TEXTS = {
  changed: 'curatedChanged',
  downvoted: 'curatedDownvoted',
  masked: 'curatedMasked',
  expired: 'curatedExpired',
} as const;
const brief = (text: string) => (text.length > 500 ? `${text.slice(0, 500).toWellFormed()}…` : text);

/**
 * Flags the curated answers that an admin should look at. Flags are records of their own, so that a replica which
 * writes one cannot bring back an answer that was forgotten on another.
 */
export class CuratedReview {
  readonly #records: Records<Review>;
  readonly #services: ReviewServices;
  #checked: unknown[] = [];
  #checking: Promise<void> | undefined;

  constructor(services: ReviewServices) {
    this.#records = new Records(services.knowledge.corpus.db, REVIEWS);
    this.#services = services;
  }

  flagged(): FlaggedAnswer[] {
    return this.#services.curated.list().flatMap((taught) => {
      const flags = {
        ...this.#reviewOf(taught),
        masked: taught.masked,
        expired: this.#awaitsRenewal(taught),
      };
      const reasons = (['changed', 'downvoted', 'masked', 'expired'] as const).filter(
        (reason) => flags[reason],
      );
      return reasons.length > 0 ? { ...listed(taught), reasons } : [];
    });
  }

  /** Compares every answer with the documents. It costs next to nothing when neither has changed. */
  check(): Promise<void> {
    return (this.#checking ??= this.#checkAll().finally(() => (this.#checking = undefined)));
  }

  /** The admins hear of it once a day at most, however many members vote. */
  async downvote(taught: StoredAnswer): Promise<void> {
    await this.#records.set(taught.id, { ...this.#reviewOf(taught), downvoted: true });
    await this.#tell(taught, 'downvoted', today());
  }

  /** Clears the flags. From now on the answer is compared with the documents as they are at this moment. */
  async keep(id: string): Promise<CuratedAnswer | undefined> {
    const taught = this.#services.curated.find(id, []);
    if (!taught) return undefined;
    const evidence = this.#evidenceFor(taught);
    await this.#records.set(taught.id, { taughtAt: taught.at, keptAt: Date.now(), evidence });
    return taught;
  }

  /** Removes a curated answer with its flags. Takes an id, or a question as it is asked in these spaces. */
  async forget(idOrQuestion: string, spaces: readonly string[]): Promise<CuratedAnswer | undefined> {
    const forgotten = await this.#services.curated.forget(idOrQuestion, spaces);
    if (forgotten) await this.#records.delete(forgotten.id);
    return forgotten;
  }

  async #checkAll(): Promise<void> {
    const { curated, knowledge, ingestor } = this.#services;
    const answers = curated.list();
    const state = [answers, this.#records.view(), knowledge.corpus.snapshot().version, ingestor.reading];
    if (state.every((part, at) => part === this.#checked[at])) return;
    // An import may come before its documents do, and their absence says nothing about an answer.
    const hasDocuments =
      answers.length > 0 && knowledge.corpus.sourceList().some(({ kind }) => kind !== 'manual');
    for (const taught of answers) {
      if (taught.masked) await this.#tell(taught, 'masked');
      else if (this.#awaitsRenewal(taught)) await this.#tell(taught, 'expired');
      else if (hasDocuments && !hasExpired(taught)) await this.#compare(taught);
      await ownTurn();
      if (curated.list() !== answers) return;
    }
    this.#checked = state;
  }

  async #compare(taught: StoredAnswer): Promise<void> {
    const { knowledge, ingestor } = this.#services;
    const now = () => this.#evidenceFor(taught);
    const before = () => this.#reviewOf(taught).evidence ?? taught.evidence;
    const update = (part: Partial<Review>) =>
      this.#records.set(taught.id, { ...this.#reviewOf(taught), ...part });
    if (!before()) {
      // The first sync after an upgrade may cut the same text into other passages, so this waits for it.
      if (!ingestor.reading) await update({ evidence: now() });
      return;
    }
    const flagged = () => this.#reviewOf(taught).changed ?? false;
    const flagIsWrong = () => hasChanged(before()!, now()) !== flagged();
    if (flagIsWrong()) {
      // Another replica may have taught or kept it over documents that have not arrived here yet.
      await knowledge.share().catch(() => {});
      if (flagIsWrong()) await update({ changed: !flagged() });
    }
    if (flagged()) await this.#tell(taught, 'changed');
  }

  /** Among the documents that the answer's own spaces see. */
  #evidenceFor({ question, spaces: own }: StoredAnswer): Evidence {
    const { keywords, spaces } = this.#services.knowledge;
    const space = own.filter((name) => spaces.names().includes(name));
    return evidenceFor(keywords, question, spaces.scopeOf({ space }));
  }

  /** An admin who dismisses the flag leaves the answer expired. */
  #awaitsRenewal(taught: StoredAnswer): boolean {
    return hasExpired(taught) && (this.#reviewOf(taught).keptAt ?? 0) < taught.expiresAt!;
  }

  #reviewOf({ id, at }: StoredAnswer): Review {
    const review = this.#records.get(id);
    return review?.taughtAt === at ? review : { taughtAt: at };
  }

  #tell(taught: StoredAnswer, reason: FlagReason, period = ''): Promise<void> {
    const { id, at, question, answer } = taught;
    const buttons: Notice['buttons'] = [
      reason === 'expired'
        ? { text: 'renewButton', action: 'expiry', id }
        : { text: 'keepButton', action: 'confirm', id },
      { text: 'forgetButton', action: 'forget', id },
    ];
    return this.#services.notices.raise({
      key: ['curated', reason, id, at, this.#reviewOf(taught).keptAt, period].join(':'),
      text: TEXTS[reason],
      values: { id, question: brief(question), answer: brief(maskSecrets(answer)) },
      buttons: reason === 'masked' ? buttons.slice(1) : buttons,
    });
  }
}
