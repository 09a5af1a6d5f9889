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
/** One check compares no more answers than this, so that thousands hold up neither a start nor a stop. */
const COMPARED_AT_ONCE = 100;
/** Of the answers that are flagged together, the admins get a notice for this many, and a count of the rest. */
const TOLD_ONE_BY_ONE = 5;

const brief = (text: string) => (text.length > 500 ? `${text.slice(0, 500).toWellFormed()}…` : text);

/** An admin who dismisses the flag leaves the answer expired. */
const awaitsRenewal = (taught: StoredAnswer, { keptAt = 0 }: Review): boolean =>
  hasExpired(taught) && keptAt < taught.expiresAt!;

const stampOf = (taught: StoredAnswer, { keptAt, changed, evidence }: Review, documents: string): string =>
  [documents, hasExpired(taught), keptAt, changed, evidence !== undefined].join();

/**
 * Flags the curated answers that an admin should look at. Flags are records of their own, so that a replica which
 * writes one cannot bring back an answer that was forgotten on another.
 */
export class CuratedReview {
  readonly #records: Records<Review>;
  readonly #services: ReviewServices;
  /** The state of the answers, the flags and the documents when the latest round began. */
  #checked: readonly unknown[] = [];
  /** What each answer was last looked at against. */
  readonly #stamps = new WeakMap<StoredAnswer, string>();
  /** The answers that the round has still to look at, and the notices that wait for its end. */
  #due: StoredAnswer[] = [];
  #untold: [StoredAnswer, FlagReason][] = [];
  #checking: Promise<void> | undefined;

  constructor(services: ReviewServices) {
    this.#records = new Records(services.knowledge.corpus.db, REVIEWS);
    this.#services = services;
  }

  flagged(): FlaggedAnswer[] {
    const reviews = this.#records.view();
    return this.#services.curated.list().flatMap((taught) => {
      const review = this.#reviewOf(taught, reviews);
      const flags = { ...review, masked: taught.masked, expired: awaitsRenewal(taught, review) };
      const reasons = (['changed', 'downvoted', 'masked', 'expired'] as const).filter(
        (reason) => flags[reason],
      );
      return reasons.length > 0 ? { ...listed(taught), reasons } : [];
    });
  }

  /**
   * Compares answers with the documents, and goes on where the last call stopped. It costs next to nothing when
   * neither has changed.
   */
  check(): Promise<void> {
    return (this.#checking ??= this.#checkSome().finally(() => (this.#checking = undefined)));
  }

  /** The admins hear of it once a day at most, however many members vote. */
  async downvote(taught: StoredAnswer): Promise<void> {
    await this.#records.set(taught.id, { ...this.#reviewOf(taught), downvoted: true });
    await this.#services.notices.raise(this.#noticeOf(taught, 'downvoted', today()));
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

  async #checkSome(): Promise<void> {
    const { curated, knowledge } = this.#services;
    if (this.#due.length === 0) this.#due = this.#unchecked();
    if (this.#due.length === 0) return;
    // An import may come before its documents do, and their absence says nothing about an answer.
    const hasDocuments = knowledge.corpus.sourceList().some(({ kind }) => kind !== 'manual');
    for (const taught of this.#due.slice(0, COMPARED_AT_ONCE)) {
      const documents = this.#documents();
      if (curated.list().includes(taught)) {
        if (taught.masked) this.#untold.push([taught, 'masked']);
        else if (awaitsRenewal(taught, this.#reviewOf(taught))) this.#untold.push([taught, 'expired']);
        else if (hasDocuments && !hasExpired(taught)) await this.#compare(taught);
        this.#stamps.set(taught, stampOf(taught, this.#reviewOf(taught), documents));
      }
      this.#due.shift();
      await ownTurn();
    }
    if (this.#due.length === 0) await this.#tell(this.#untold.splice(0));
  }

  /** The answers that are new, or whose flags or documents have changed since they were looked at. */
  #unchecked(): StoredAnswer[] {
    const state = [this.#services.curated.list(), this.#records.view(), this.#documents()] as const;
    if (state.every((part, at) => part === this.#checked[at])) return [];
    this.#checked = state;
    const [answers, reviews, documents] = state;
    return answers.filter(
      (one) => this.#stamps.get(one) !== stampOf(one, this.#reviewOf(one, reviews), documents),
    );
  }

  #documents(): string {
    const { knowledge, ingestor } = this.#services;
    return `${knowledge.corpus.snapshot().version} ${ingestor.reading}`;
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
    if (flagged()) this.#untold.push([taught, 'changed']);
  }

  /** Among the documents that the answer's own spaces see. */
  #evidenceFor({ question, spaces: own }: StoredAnswer): Evidence {
    const { keywords, spaces } = this.#services.knowledge;
    const space = own.filter((name) => spaces.names().includes(name));
    return evidenceFor(keywords, question, spaces.scopeOf({ space }));
  }

  #reviewOf({ id, at }: StoredAnswer, reviews: Pick<Records<Review>, 'get'> = this.#records): Review {
    const review = reviews.get(id);
    return review?.taughtAt === at ? review : { taughtAt: at };
  }

  /** Leaves out those that an admin has dealt with during the round. */
  #tell(flags: [StoredAnswer, FlagReason][]): Promise<void> {
    if (flags.length === 0) return Promise.resolve();
    const standing = new Map(this.flagged().map(({ id, at, reasons }) => [`${id} ${at}`, reasons]));
    const notices = flags
      .filter(([{ id, at }, reason]) => standing.get(`${id} ${at}`)?.includes(reason))
      .map(([taught, reason]) => this.#noticeOf(taught, reason));
    return this.#services.notices.raiseSome(notices, TOLD_ONE_BY_ONE, 'curatedMore');
  }

  #noticeOf(taught: StoredAnswer, reason: FlagReason, period = ''): Notice {
    const { id, at, question, answer } = taught;
    const buttons: Notice['buttons'] = [
      reason === 'expired'
        ? { text: 'renewButton', action: 'expiry', id }
        : { text: 'keepButton', action: 'confirm', id },
      { text: 'forgetButton', action: 'forget', id },
    ];
    return {
      key: ['curated', reason, id, at, this.#reviewOf(taught).keptAt, period].join(':'),
      text: TEXTS[reason],
      values: { id, question: brief(question), answer: brief(maskSecrets(answer)) },
      buttons: reason === 'masked' ? buttons.slice(1) : buttons,
    };
  }
}
