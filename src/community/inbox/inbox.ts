import type { Counters } from '../../accounting/counters.js';
import { periodFigures, type PeriodFigures } from '../../accounting/period.js';
import type { SourceSync, SyncHistory } from '../../ingest/sync-history.js';
import type { SourceSummary } from '../../knowledge/corpus.js';
import type { Knowledge } from '../../knowledge/open.js';
import { sameSpaces } from '../../knowledge/spaces/names.js';
import { checkedText, type QuestionReader } from '../../pipeline/question/reader.js';
import { inTurns } from '../../platform/concurrency/own-turn.js';
import { UsageError } from '../../platform/errors.js';
import { DAY } from '../../platform/time.js';
import type { GapGroup } from '../gaps.js';
import type { CuratedReview } from '../review.js';
import { teach, type Taught, type TeachingServices } from '../teaching.js';
import type { Activity } from './activity.js';
import { questionsCsv } from './csv.js';
import { MAX_ENTRIES, type Asking } from './log-entry.js';
import type { LoggedQuestion, LogQuery } from './question-log.js';

interface InboxServices extends TeachingServices {
  activity: Activity;
  counters: Counters;
  review: CuratedReview;
  reader: QuestionReader;
  knowledge: Knowledge;
  syncHistory: SyncHistory;
}

export interface OpenGap extends GapGroup {
  /** What `answerGap` and `dismissGap` take. It is short enough for a Telegram button. */
  id: string;
  /** The answer that was voted down or unsupported, while the log has it. */
  given?: Pick<Asking, 'answer' | 'sources'> | undefined;
}

/** `days` counts back from today in UTC, so 1 is today alone. */
export type QuestionQuery = Omit<LogQuery, 'from'> & { days: number };

export interface Draft {
  question: string;
  answer: string;
  /** Who is to see it. Left out, a new answer is shared, and an edited one stays where it is. */
  spaces?: readonly string[];
}

const GAP_ID_LENGTH = 16;
const startOf = (days: number) => (Math.floor(Date.now() / DAY) - days + 1) * DAY;

/** The use cases of an operator who looks over what the community asked, and acts on it. */
export class OperatorInbox {
  readonly #services: InboxServices;

  constructor(services: InboxServices) {
    this.#services = services;
  }

  async figures(days: number): Promise<PeriodFigures> {
    return periodFigures(await this.#services.counters.days(startOf(days), days));
  }

  async questions(query: QuestionQuery): Promise<LoggedQuestion[]> {
    const questions: LoggedQuestion[] = [];
    for await (const found of await this.#find(query)) questions.push(...found);
    return questions;
  }

  async questionsCsv(query: Omit<QuestionQuery, 'limit'>): Promise<AsyncIterable<Buffer>> {
    return questionsCsv(await this.#find({ ...query, limit: MAX_ENTRIES }));
  }

  /** The most asked first. */
  async gaps(): Promise<OpenGap[]> {
    const { gaps, activity } = this.#services;
    const open: OpenGap[] = [];
    for await (const group of inTurns(await gaps.groups(), 100)) {
      const [{ hash }] = group.questions;
      const given = group.downvoted + group.unsupported > 0 ? activity.log.lastAnswer(hash) : undefined;
      open.push({ ...group, id: hash.slice(0, GAP_ID_LENGTH), given });
    }
    return open;
  }

  /** The open gap that holds this question, which may no longer be the group's most asked one. */
  async gap(id: string): Promise<OpenGap | undefined> {
    return (await this.gaps()).find(({ questions }) =>
      questions.some(({ hash }) => hash.slice(0, GAP_ID_LENGTH) === id),
    );
  }

  /** Teaches the answer and closes the gap. Similar questions that the answer does not serve stay open. */
  async answerGap(id: string, draft: Draft, by: string): Promise<Taught> {
    const taught = await this.teach(draft, by);
    if (id.length === GAP_ID_LENGTH) await this.#services.gaps.answered(id, 'admin');
    return taught;
  }

  /** Closes a gap with its similar questions, until one is asked again. Tells whether it was open. */
  async dismissGap(id: string): Promise<boolean> {
    const gap = await this.gap(id);
    for (const { hash } of gap?.questions ?? []) await this.#services.gaps.answered(hash, 'admin');
    return gap !== undefined;
  }

  async teach({ question, answer, spaces = [] }: Draft, by: string): Promise<Taught> {
    if (!answer.trim()) throw new UsageError('The answer is empty.');
    return teach(this.#services, checkedText(question), answer.trim(), by, spaces);
  }

  /** Replaces a curated answer, and its question or its spaces if those were changed. Its flags are cleared. */
  async editCurated(id: string, draft: Draft, by: string): Promise<Taught> {
    const { curated, review, reader, knowledge } = this.#services;
    const before = curated.list().find((taught) => taught.id === id);
    if (!before) throw new UsageError('That curated answer has been forgotten meanwhile.');
    const { hash } = reader.question(checkedText(draft.question));
    const spaces = knowledge.spaces.known(draft.spaces ?? before.spaces);
    const isElsewhere = hash !== before.hash || !sameSpaces(spaces, before.spaces);
    if (
      isElsewhere &&
      curated.list().some((other) => other.hash === hash && sameSpaces(other.spaces, spaces))
    ) {
      throw new UsageError('Another curated answer has that question. Edit that one instead.');
    }
    const taught = await this.teach({ ...draft, spaces }, by);
    if (isElsewhere) await review.forget(id, []);
    return taught;
  }

  /** `lastSync` is absent for uploads, and for a source that has not been read since the upgrade. */
  async sources(): Promise<(SourceSummary & { lastSync?: SourceSync | undefined })[]> {
    const { knowledge, syncHistory } = this.#services;
    return Promise.all(
      knowledge.corpus
        .sources()
        .map(async (source) => ({ ...source, lastSync: await syncHistory.last(source.name) })),
    );
  }

  async #find({ days, ...query }: QuestionQuery): Promise<AsyncIterable<LoggedQuestion[]>> {
    const { log } = this.#services.activity;
    await log.store.exchange();
    return log.find({ ...query, from: startOf(days) });
  }
}
