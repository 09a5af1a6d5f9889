import { z } from 'zod';
import { sees, type Scope } from '../knowledge/scope.js';
import { sameSpaces } from '../knowledge/spaces/names.js';
import { sha256 } from '../platform/hash.js';
import { defineKind, RECORD } from '../state/kind.js';
import { Records } from '../state/records.js';
import type { CuratedAnswer } from '../pipeline/question/corrections.js';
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
  /** Left out, it is shared. */
  spaces: z.array(z.string()).optional(),
});

export const CURATED = defineKind({
  ...RECORD,
  name: "Curated answers, with the admin's id.",
  key: 'curated',
  schema: curatedSchema,
  retention: 'forever',
  backup: 'records',
});

const expiringSchema = curatedSchema.extend({
  /** As the admin chose it, in their time zone. */
  lastDay: z.string(),
  expiresAt: z.number(),
});

/** They are a kind of their own, because a release that ignored the expiry would serve them for ever. */
const EXPIRING = defineKind({
  ...RECORD,
  name: "Curated answers, with the admin's id.",
  key: 'curated-expiring',
  schema: expiringSchema,
  retention: 'forever',
  backup: 'optionalRecords',
});

export type Expiry = Pick<z.infer<typeof expiringSchema>, 'lastDay' | 'expiresAt'>;

export const hasExpired = ({ expiresAt = Infinity }: CuratedAnswer): boolean => expiresAt <= Date.now();

/** Without what only the store needs. */
export function listed({
  id,
  question,
  answer,
  by,
  at,
  spaces,
  lastDay,
  expiresAt,
}: StoredAnswer): CuratedAnswer {
  return { id, question, answer, by, at, spaces, ...(lastDay && { lastDay, expiresAt }) };
}

const ID_LENGTH = 8;

export interface StoredAnswer extends CuratedAnswer {
  /** Worked out from the stored text, so that a change in how keys are folded loses no answer. */
  hash: string;
  /** Part of the question was hidden as a secret. Nobody can tell what it asked, so it matches nothing. */
  masked: boolean;
  evidence?: Evidence | undefined;
  spaces: string[];
}

interface Index {
  /** The states of the records that it was made from. */
  madeFrom: object[];
  nextExpiry: number;
  list: StoredAnswer[];
  /** By the asker's spaces. */
  views: Map<string, ReadonlyMap<string, StoredAnswer>>;
}

export class SecretInQuestion extends UsageError {
  constructor() {
    super('The question holds a secret, so its answer was not kept. Teach it without the secret.');
  }
}

/** Answers that admins wrote. They are given word for word, ahead of anything cached. */
export class CuratedAnswers {
  readonly #records: Records<z.infer<typeof curatedSchema>>;
  readonly #expiring: Records<z.infer<typeof expiringSchema>>;
  readonly #db: Sqlite;
  readonly #reader: QuestionReader;
  readonly #answers = new WeakMap<object, StoredAnswer>();
  #latest: Index | undefined;

  constructor(db: Sqlite, reader: QuestionReader) {
    this.#records = new Records(db, CURATED);
    this.#expiring = new Records(db, EXPIRING);
    this.#db = db;
    this.#reader = reader;
  }

  /**
   * The answers that can be served to an asker, by question hash. One of their spaces takes the place of a shared one,
   * and that of their first space takes the place of the others'. It is the same Map until an answer changes or expires.
   */
  visibleTo(scope: Pick<Scope, 'spaces'>): ReadonlyMap<string, StoredAnswer> {
    const [{ list, views }, key] = [this.#index(), scope.spaces.join()];
    const rank = ({ spaces }: StoredAnswer) =>
      scope.spaces.toReversed().findLastIndex((one) => spaces.includes(one));
    if (!views.has(key)) {
      const served = list.filter((one) => !one.masked && !hasExpired(one) && sees(scope, one.spaces));
      views.set(key, new Map(served.sort((a, b) => rank(a) - rank(b)).map((one) => [one.hash, one])));
    }
    return views.get(key)!;
  }

  /** When the next answer expires. Whoever holds on to what `visibleTo` gave must ask again then. */
  nextExpiry(): number {
    return this.#index().nextExpiry;
  }

  /** Every stored one, expired or not, oldest first. It is the same array until one of them changes or expires. */
  list(): readonly StoredAnswer[] {
    return this.#index().list;
  }

  /** Takes an id, or a question. That finds the answer which an asker in these spaces would get, or else an expired one. */
  find(idOrQuestion: string, spaces: readonly string[]): StoredAnswer | undefined {
    const { hash } = this.#reader.question(idOrQuestion);
    return (
      this.list().find(({ id }) => id === idOrQuestion) ??
      this.visibleTo({ spaces }).get(hash) ??
      this.list().findLast((one) => one.hash === hash && hasExpired(one) && sees({ spaces }, one.spaces))
    );
  }

  /**
   * Replaces an earlier answer to the same question in the same spaces. Gives the id that `forget` takes. Throws
   * SecretInQuestion.
   */
  async teach(
    text: string,
    {
      answer,
      by,
      spaces,
      expiry,
    }: { answer: string; by: string; spaces: readonly string[]; expiry?: Expiry },
    evidenceFor: (question: string) => Evidence,
  ): Promise<{ id: string; question: Question }> {
    const question = this.#reader.question(text);
    if (question.text.includes(MASK)) throw new SecretInQuestion();
    const taught = {
      question: question.text,
      answer,
      by,
      at: Date.now(),
      evidence: evidenceFor(question.text),
    };
    const key = spaces.length > 0 ? sha256(question.hash, spaces.toSorted()) : question.hash;
    const value = spaces.length > 0 ? { ...taught, spaces: [...spaces] } : taught;
    await this.#db.write(() => {
      if (expiry) this.#expiring.setInWrite(key, { ...value, ...expiry });
      else this.#records.setInWrite(key, value);
      const other = expiry ? this.#records : this.#expiring;
      if (other.get(key)) other.deleteInWrite(key);
    });
    const id = key.slice(0, ID_LENGTH);
    await this.#delete(
      (other) => other.hash === question.hash && sameSpaces(other.spaces, spaces) && other.id !== id,
    );
    return { id, question };
  }

  /** Takes what `find` takes. The same question's answers in other spaces stay. */
  async forget(idOrQuestion: string, spaces: readonly string[]): Promise<StoredAnswer | undefined> {
    const taught = this.find(idOrQuestion, spaces);
    if (taught) {
      await this.#delete((other) =>
        taught.masked
          ? other.id === taught.id
          : other.hash === taught.hash && sameSpaces(other.spaces, taught.spaces),
      );
    }
    return taught;
  }

  async #delete(chosen: (answer: StoredAnswer) => boolean): Promise<void> {
    const ids = this.list()
      .filter(chosen)
      .map(({ id }) => id);
    for (const records of [this.#records, this.#expiring]) {
      const keys = ids.flatMap((id) => [...records.list(id).keys()]);
      if (keys.length > 0) await records.delete(...keys);
    }
  }

  /** The same object for as long as the record is unchanged, so that what others make from it lasts too. */
  #answerOf(key: string, taught: z.infer<typeof curatedSchema>): StoredAnswer {
    let answer = this.#answers.get(taught);
    // What is masked depends on the documents, which change.
    if (!answer || answer.masked) {
      const { text, hash } = this.#reader.question(taught.question);
      const [id, spaces] = [key.slice(0, ID_LENGTH), taught.spaces ?? []];
      this.#answers.set(taught, (answer = { ...taught, spaces, id, hash, masked: text.includes(MASK) }));
    }
    return answer;
  }

  #index(): Index {
    const madeFrom = [this.#records.view(), this.#expiring.view()];
    let index = this.#latest;
    if (
      !index ||
      index.nextExpiry <= Date.now() ||
      index.madeFrom.some((view, at) => view !== madeFrom[at])
    ) {
      // Two replicas, or a backup, may bring one answer in both kinds. The one that was taught later stands.
      const all = madeFrom.flatMap((view) => [...view]).sort(([, a], [, b]) => a.at - b.at);
      const list = [...new Map(all)].map(([key, taught]) => this.#answerOf(key, taught));
      const nextExpiry = list.reduce(
        (next, one) => (hasExpired(one) ? next : Math.min(next, one.expiresAt ?? Infinity)),
        Infinity,
      );
      this.#latest = index = { madeFrom, nextExpiry, list, views: new Map() };
    }
    return index;
  }
}
