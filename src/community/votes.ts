import { z } from 'zod';
import { Records } from '../knowledge/records.js';
import type { Answer } from '../pipeline/answer/answer.js';
import type { Question } from '../pipeline/question/reader.js';
import { sha256 } from '../platform/hash.js';
import type { Sqlite } from '../storage/sqlite.js';
import type { Corrections } from './corrections.js';
import type { Gaps } from './gaps.js';

const voteSchema = z.object({ up: z.boolean(), question: z.string(), byAsker: z.boolean(), at: z.number() });

/** An answer that was given to someone. */
export interface VotedAnswer {
  id: string;
  kind: Answer['kind'];
  question: Question;
  matched?: Question;
}

export interface Voter {
  id: string;
  /** Whether the question was theirs. */
  asked: boolean;
}

/** `unlinked`: the caller should answer the question afresh. */
export type VoteEffect = 'repeated' | 'counted' | 'reported' | 'unlinked';

export class Votes {
  readonly records: Records<z.infer<typeof voteSchema>>;
  readonly #corrections: Corrections;
  readonly #gaps: Gaps;

  constructor(db: Sqlite, corrections: Corrections, gaps: Gaps) {
    this.records = new Records(db, 'vote', voteSchema);
    this.#corrections = corrections;
    this.#gaps = gaps;
  }

  /** One vote a person. Only the asker's 👎 touches the cache: anyone else could empty it from a busy group. */
  async cast(
    { id, kind, question, matched }: VotedAnswer,
    { id: voter, asked: byAsker }: Voter,
    up: boolean,
  ): Promise<VoteEffect> {
    const vote = { up, byAsker, question: question.text.slice(0, 500).toWellFormed(), at: Date.now() };
    if (!(await this.records.add(`${id}:${sha256(id, voter).slice(0, 12)}`, vote))) return 'repeated';
    if (up) return 'counted';
    if (byAsker && matched && !this.#corrections.view().areUnlinked(question.hash, matched.hash)) {
      await this.#corrections.unlink(question, matched);
      return 'unlinked';
    }
    if (byAsker && !matched && (kind === 'generated' || kind === 'not-found')) {
      await this.#corrections.evict(question.hash);
    }
    await this.#gaps.record(question, 'downvoted', voter);
    return 'reported';
  }
}
