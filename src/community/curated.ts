import { z } from 'zod';
import { Records } from '../knowledge/records.js';
import type { CuratedAnswer, CuratedView } from '../pipeline/question/corrections.js';
import type { Question, QuestionReader } from '../pipeline/question/reader.js';
import type { Sqlite } from '../storage/sqlite.js';

const curatedSchema = z.object({ question: z.string(), answer: z.string(), by: z.string(), at: z.number() });

const ID_LENGTH = 8;

/** Answers that admins wrote. They are given word for word, ahead of anything cached. */
export class CuratedAnswers {
  readonly records: Records<z.infer<typeof curatedSchema>>;
  readonly #reader: QuestionReader;
  readonly #byHash = new WeakMap<object, Map<string, CuratedAnswer>>();

  constructor(db: Sqlite, reader: QuestionReader) {
    this.records = new Records(db, 'curated', curatedSchema);
    this.#reader = reader;
  }

  /** By question hash, worked out from the stored text, so that a change in how keys are folded loses none. */
  all(): CuratedView {
    const view = this.records.view();
    let all = this.#byHash.get(view);
    if (!all) {
      all = new Map(
        [...view].map(([key, taught]) => [
          this.#reader.question(taught.question).hash,
          { ...taught, id: key.slice(0, ID_LENGTH) },
        ]),
      );
      this.#byHash.set(view, all);
    }
    return all;
  }

  /** Replaces an earlier answer to the same question. Gives the id that `forget` takes. */
  async teach(text: string, answer: string, by: string): Promise<{ id: string; question: Question }> {
    const question = this.#reader.question(text);
    await this.records.set(question.hash, { question: question.text, answer, by, at: Date.now() });
    return { id: question.hash.slice(0, ID_LENGTH), question };
  }

  /** Takes an id or the question itself. */
  async forget(idOrQuestion: string): Promise<CuratedAnswer | undefined> {
    const all = this.all();
    const taught =
      [...all.values()].find(({ id }) => id === idOrQuestion) ??
      all.get(this.#reader.question(idOrQuestion).hash);
    if (taught) await this.records.delete(...this.records.list(taught.id).keys());
    return taught;
  }
}
