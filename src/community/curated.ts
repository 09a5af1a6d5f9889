import { z } from 'zod';
import { defineKind, RECORD } from '../state/kind.js';
import { Records } from '../state/records.js';
import type { CuratedAnswer, CuratedView } from '../pipeline/question/corrections.js';
import type { Question, QuestionReader } from '../pipeline/question/reader.js';
import { UsageError } from '../platform/errors.js';
import type { Sqlite } from '../storage/sqlite.js';
import { MASK } from '../text/secrets.js';
import { evidenceSchema, type Evidence } from './evidence.js';

const curatedSchema = z.object({
  question: z.string(),
  answer: z.string(),
  by: z.string(),
  at: z.number(),
  /** What the question retrieved when it was taught. Release 0.1.0 did not keep it. */
  evidence: evidenceSchema.optional(),
});

export const CURATED = defineKind({
  ...RECORD,
  name: "Curated answers, with the admin's id.",
  key: 'curated',
  schema: curatedSchema,
  retention: 'forever',
  backup: 'records',
});

const ID_LENGTH = 8;

export interface StoredAnswer extends CuratedAnswer {
  /** Worked out from the stored text, so that a change in how keys are folded loses no answer. */
  hash: string;
  /** Part of the question was hidden as a secret. Nobody can tell what it asked, so it matches nothing. */
  masked: boolean;
  evidence?: Evidence | undefined;
}

export class SecretInQuestion extends UsageError {
  constructor() {
    super('The question holds a secret, so its answer was not kept. Teach it without the secret.');
  }
}

/** Answers that admins wrote. They are given word for word, ahead of anything cached. */
export class CuratedAnswers {
  readonly #records: Records<z.infer<typeof curatedSchema>>;
  readonly #reader: QuestionReader;
  readonly #indexes = new WeakMap<object, { list: StoredAnswer[]; byHash: CuratedView }>();

  constructor(db: Sqlite, reader: QuestionReader) {
    this.#records = new Records(db, CURATED);
    this.#reader = reader;
  }

  /** The answers that can be served, which are all but the masked ones, by question hash. */
  all(): CuratedView {
    return this.#index().byHash;
  }

  /** Every stored one, oldest first. It is the same array until one of them changes. */
  list(): readonly StoredAnswer[] {
    return this.#index().list;
  }

  /** Takes an id or the question itself. */
  find(idOrQuestion: string): StoredAnswer | undefined {
    const { hash } = this.#reader.question(idOrQuestion);
    return (
      this.list().find(({ id }) => id === idOrQuestion) ?? this.list().findLast((one) => one.hash === hash)
    );
  }

  /** Replaces an earlier answer to the same question. Gives the id that `forget` takes. Throws SecretInQuestion. */
  async teach(
    text: string,
    answer: string,
    by: string,
    evidenceFor: (question: string) => Evidence,
  ): Promise<{ id: string; question: Question }> {
    const question = this.#reader.question(text);
    if (question.text.includes(MASK)) throw new SecretInQuestion();
    const evidence = evidenceFor(question.text);
    await this.#records.set(question.hash, { question: question.text, answer, by, at: Date.now(), evidence });
    const id = question.hash.slice(0, ID_LENGTH);
    await this.#delete((other) => other.hash === question.hash && other.id !== id);
    return { id, question };
  }

  /** Takes an id or the question itself. */
  async forget(idOrQuestion: string): Promise<StoredAnswer | undefined> {
    const taught = this.find(idOrQuestion);
    if (taught) {
      await this.#delete(({ id, hash }) => (taught.masked ? id === taught.id : hash === taught.hash));
    }
    return taught;
  }

  async #delete(chosen: (answer: StoredAnswer) => boolean): Promise<void> {
    const keys = this.list()
      .filter(chosen)
      .flatMap(({ id }) => [...this.#records.list(id).keys()]);
    if (keys.length > 0) await this.#records.delete(...keys);
  }

  #index(): { list: StoredAnswer[]; byHash: CuratedView } {
    const view = this.#records.view();
    let index = this.#indexes.get(view);
    if (!index) {
      const list = [...view].map(([key, taught]) => {
        const { text, hash } = this.#reader.question(taught.question);
        return { ...taught, id: key.slice(0, ID_LENGTH), hash, masked: text.includes(MASK) };
      });
      index = { list, byHash: new Map(list.filter(({ masked }) => !masked).map((one) => [one.hash, one])) };
      this.#indexes.set(view, index);
    }
    return index;
  }
}
