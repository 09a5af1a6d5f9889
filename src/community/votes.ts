import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { spacesField } from '../knowledge/spaces/filter.js';
import { DAY } from '../platform/time.js';
import { defineKind, NOTE, RECORD, RETENTION_DAYS } from '../state/kind.js';
import type { Notes } from '../state/notes.js';
import { Records } from '../state/records.js';
import type { Answer } from '../pipeline/answer/answer.js';
import type { Question } from '../pipeline/question/reader.js';
import { sha256 } from '../platform/hash.js';
import type { Store } from '../state/store.js';
import type { Sqlite } from '../storage/sqlite.js';
import type { Corrections } from './corrections.js';
import type { CuratedAnswers } from './curated.js';
import type { Gaps } from './gaps.js';
import type { Activity } from './inbox/activity.js';
import type { CuratedReview } from './review.js';

const voteSchema = z.object({
  up: z.boolean(),
  question: z.string(),
  byAsker: z.boolean(),
  at: z.number(),
  /** Those that the question was asked in, if any. */
  spaces: z.array(z.string()).optional(),
});

const VOTES = defineKind({
  ...RECORD,
  name: 'Votes, with a hash of the user that is salted by the answer.',
  key: 'vote',
  schema: voteSchema,
  retention: RETENTION_DAYS,
  backup: 'records',
});

/** A second press may reach another replica before the vote's record does. */
const VOTED = defineKind({
  ...NOTE,
  name: 'Which replica took a vote.',
  key: 'voted',
  schema: z.string(),
  scope: 'bot',
  retention: 7 * DAY,
});

/** An answer that was given to someone. */
export interface VotedAnswer {
  id: string;
  kind: Answer['kind'];
  question: Question;
  matched?: Question;
  /** It was written for one asker, so a vote against it says nothing of the shared answer. */
  personal?: boolean;
  /** The spaces that it was asked in. */
  spaces?: readonly string[];
}

export interface Voter {
  id: string;
  /** Whether the question was theirs. */
  asked: boolean;
}

/**
 * What a vote did. After `unlinked` the caller should answer the question again. After `disputed` it should answer
 * again without the curated answer that was voted down.
 */
export type VoteEffect = 'repeated' | 'counted' | 'reported' | 'unlinked' | 'disputed';

interface VoteServices {
  store: Store;
  corrections: Corrections;
  gaps: Gaps;
  curated: CuratedAnswers;
  review: CuratedReview;
  activity: Activity;
  servesManual: () => boolean;
}

export class Votes {
  readonly #records: Records<z.infer<typeof voteSchema>>;
  readonly #voted: Notes<string>;
  readonly #process = randomUUID();
  readonly #services: VoteServices;

  constructor(db: Sqlite, services: VoteServices) {
    this.#records = new Records(db, VOTES);
    this.#voted = services.store.notes(VOTED);
    this.#services = services;
  }

  /** One vote a person. Only the asker's 👎 touches the cache: anyone else could empty it from a busy group. */
  async cast(
    { id, kind, question, matched, personal, spaces = [] }: VotedAnswer,
    { id: voter, asked: byAsker }: Voter,
    up: boolean,
  ): Promise<VoteEffect> {
    const { corrections, gaps, curated, review, activity, servesManual } = this.#services;
    const vote = {
      up,
      byAsker,
      question: question.text.slice(0, 500).toWellFormed(),
      at: Date.now(),
      ...spacesField(spaces),
    };
    const key = `${id}:${sha256(id, voter).slice(0, 12)}`;
    const isOurs = (await this.#voted.claim(key, this.#process)).value === this.#process;
    if (!isOurs || !(await this.#records.add(key, vote))) return 'repeated';
    const counts = kind === 'curated' || !servesManual();
    if (counts) activity.addVote(question, spaces, up);
    if (up) return 'counted';
    if (kind === 'curated') {
      const taught = curated.find((matched ?? question).text, spaces);
      if (taught) await review.downvote(taught);
      await gaps.record(question, spaces, 'downvoted', voter);
      return 'disputed';
    }
    // An unlink from a curated question would switch its answer off for everyone who asks in those words.
    const isCurated = [question, matched].some((one) => one && curated.visibleTo({ spaces }).has(one.hash));
    if (byAsker && matched && !isCurated && !corrections.view().areUnlinked(question.hash, matched.hash)) {
      await corrections.unlink(question, matched);
      return 'unlinked';
    }
    if (byAsker && !matched && !personal && (kind === 'generated' || kind === 'not-found')) {
      await corrections.evict(question.hash);
    }
    if (counts) await gaps.record(question, spaces, 'downvoted', voter);
    return 'reported';
  }
}
