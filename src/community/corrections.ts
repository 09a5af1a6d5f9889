import { z } from 'zod';
import { defineKind, RECORD } from '../state/kind.js';
import { Records } from '../state/records.js';
import type { CorrectionsView } from '../pipeline/question/corrections.js';
import type { Question, QuestionReader } from '../pipeline/question/reader.js';
import { DAY, SECOND } from '../platform/time.js';
import type { Sqlite } from '../storage/sqlite.js';

const unlinkSchema = z.object({ question: z.string(), from: z.string() });

const UNLINKS = defineKind({
  ...RECORD,
  name: 'Pairs of questions marked as not the same, with no id. Teaching one of them removes the pair.',
  key: 'unlink',
  schema: unlinkSchema,
  retention: 'forever',
  backup: 'records',
});

const EVICTIONS = defineKind({
  ...RECORD,
  name: 'The hashes of questions whose answer was voted down.',
  key: 'eviction',
  schema: z.number(),
  retention: {
    setting: 'REDIS_TTL_GENERATION',
    // Deleting an eviction while the downvoted answer is still cached would bring that answer back.
    // The default TTL counts too, for a process that runs with a lower one than the others.
    ms: (set) =>
      30 * DAY + Math.max(90 * DAY, set.redisTtlGeneration * SECOND) + set.redisTtlResponse * SECOND,
  },
  backup: false,
});

/**
 * Members' corrections of the cache: pairs of questions that must not be matched (unlinks), and answers that must be
 * written again (evictions). Cache keys and matching read these, so a correction takes effect in every tier at once.
 */
export class Corrections {
  readonly #unlinks: Records<z.infer<typeof unlinkSchema>>;
  readonly #evicted: Records<number>;
  readonly #reader: QuestionReader;
  readonly #pairs = new WeakMap<object, Map<string, Set<string>>>();

  constructor(db: Sqlite, reader: QuestionReader) {
    this.#unlinks = new Records(db, UNLINKS);
    this.#evicted = new Records(db, EVICTIONS);
    this.#reader = reader;
  }

  /** Until either is taught, the two are not matched again, and `question` is answered by itself from now on. */
  unlink(question: Question, from: Question): Promise<void> {
    return this.#unlinks.set(`${question.hash}:${from.hash}`, { question: question.text, from: from.text });
  }

  /** Lets this question be matched again with every one that it was unlinked from. */
  async clearUnlinks({ hash }: Question): Promise<void> {
    const keys = [...this.#unlinks.view()]
      .filter(([, { question, from }]) =>
        [question, from].some((text) => this.#reader.question(text).hash === hash),
      )
      .map(([key]) => key);
    if (keys.length > 0) await this.#unlinks.delete(...keys);
  }

  /** Makes the next asking write a new answer. It works once a day for a question, so votes cannot run up the bill. */
  async evict(hash: string): Promise<void> {
    if (Date.now() - (this.#evicted.get(hash) ?? 0) > DAY) await this.#evicted.set(hash, Date.now());
  }

  view(): CorrectionsView {
    const [unlinked, evicted] = [this.#unlinked(), this.#evicted.view()];
    return {
      wasUnlinked: (hash) => unlinked.has(hash),
      areUnlinked: (a, b) => Boolean(unlinked.get(a)?.has(b) || unlinked.get(b)?.has(a)),
      evictedAt: (hash) => evicted.get(hash),
    };
  }

  #unlinked(): Map<string, Set<string>> {
    const view = this.#unlinks.view();
    let pairs = this.#pairs.get(view);
    if (!pairs) {
      this.#pairs.set(view, (pairs = new Map<string, Set<string>>()));
      for (const { question, from } of view.values()) {
        const { hash } = this.#reader.question(question);
        pairs.set(hash, (pairs.get(hash) ?? new Set<string>()).add(this.#reader.question(from).hash));
      }
    }
    return pairs;
  }
}
