import type { Counters } from '../../accounting/counters.js';
import { periodFigures, type PeriodFigures } from '../../accounting/period.js';
import type { SourceSync, SyncHistory } from '../../ingest/sync-history.js';
import type { SourceSummary } from '../../knowledge/corpus.js';
import type { Knowledge } from '../../knowledge/open.js';
import { sees } from '../../knowledge/scope.js';
import { chosenAmong, filterOf, type SpaceChoice } from '../../knowledge/spaces/filter.js';
import { sameSpaces } from '../../knowledge/spaces/names.js';
import { checkedText, type QuestionReader } from '../../pipeline/question/reader.js';
import type { Calendar } from '../../pipeline/time/calendar.js';
import { inTurns } from '../../platform/concurrency/own-turn.js';
import { UsageError } from '../../platform/errors.js';
import { sha256 } from '../../platform/hash.js';
import { DAY, dayOf } from '../../platform/time.js';
import type { Expiry, StoredAnswer } from '../curated.js';
import type { GapGroup } from '../gaps.js';
import type { CuratedReview } from '../review.js';
import { teach, type Taught, type TeachingServices } from '../teaching.js';
import type { Activity } from './activity.js';
import { audiencesOf, type Audiences, type AudienceServices } from './audiences.js';
import { questionsCsv } from './csv.js';
import { weekBySpace, type WeekBySpace } from './digest.js';
import { MAX_ENTRIES, type Asking } from './log-entry.js';
import type { LoggedQuestion, LogQuery } from './question-log.js';

interface InboxServices extends TeachingServices, AudienceServices {
  activity: Activity;
  counters: Counters;
  review: CuratedReview;
  reader: QuestionReader;
  calendar: Calendar;
  knowledge: Knowledge;
  syncHistory: SyncHistory;
}

export interface OpenGap extends GapGroup {
  /** What `answerGap` and `dismissGap` take. It is short enough for a Telegram button. */
  id: string;
  /** The answer that was voted down or unsupported, while the log has it. */
  given?: Pick<Asking, 'answer' | 'sources'> | undefined;
}

interface ListedSource extends SourceSummary {
  spaces: readonly string[];
  /** Absent for uploads, and for a source that has not been read since the upgrade. */
  lastSync?: SourceSync | undefined;
}

/** `days` counts back from today in UTC, so 1 is today alone. */
export type QuestionQuery = Omit<LogQuery, 'from' | 'filter'> & SpaceChoice & { days: number };

export interface Draft {
  question: string;
  answer: string;
  /** Who is to see it. Left out, a new answer is shared, a gap's goes into its space, and an edited one stays where it is. */
  spaces?: readonly string[];
  /** The last day on which it is given, as `2026-12-24`. Null is for ever. Left out, an edited answer keeps its own. */
  lastDay?: string | null;
}

const GAP_ID_LENGTH = 16;
/** The start of the question's hash, and then a hash of its spaces if it has any. */
const gapIdOf = (hash: string, spaces: readonly string[]) =>
  hash.slice(0, GAP_ID_LENGTH) + (spaces.length > 0 ? sha256(spaces).slice(0, 8) : '');
const startOf = (days: number) => (Math.floor(Date.now() / DAY) - days + 1) * DAY;

/** The use cases of an operator who looks over what the community asked, and acts on it. */
export class OperatorInbox {
  readonly #services: InboxServices;

  constructor(services: InboxServices) {
    this.#services = services;
  }

  async figures(days: number, choice: SpaceChoice = {}): Promise<PeriodFigures> {
    const { counters, knowledge } = this.#services;
    return periodFigures(await counters.days(startOf(days), days, filterOf(knowledge.spaces, choice)));
  }

  /** For the digest of the week that began at `start`. */
  week(start: number): Promise<WeekBySpace> {
    return weekBySpace(this.#services, this.#services.knowledge.spaces, start);
  }

  audiences(): Audiences {
    return audiencesOf(this.#services);
  }

  async questions(query: QuestionQuery): Promise<LoggedQuestion[]> {
    const questions: LoggedQuestion[] = [];
    for await (const found of await this.#find(query)) questions.push(...found);
    return questions;
  }

  async questionsCsv(query: Omit<QuestionQuery, 'limit'>): Promise<AsyncIterable<Buffer>> {
    const withSpaces = this.#services.knowledge.spaces.names().length > 0;
    return questionsCsv(await this.#find({ ...query, limit: MAX_ENTRIES }), withSpaces);
  }

  /** The most asked first. */
  async gaps(choice: SpaceChoice = {}): Promise<OpenGap[]> {
    const { gaps, activity, knowledge } = this.#services;
    const open: OpenGap[] = [];
    for await (const group of inTurns(await gaps.groups(filterOf(knowledge.spaces, choice)), 100)) {
      const {
        questions: [first],
        spaces,
      } = group;
      const given =
        group.downvoted + group.unsupported > 0 ? activity.log.lastAnswer(first, spaces) : undefined;
      open.push({ ...group, id: gapIdOf(first.hash, spaces), given });
    }
    return open;
  }

  /** The open gap that holds this question, which may no longer be the group's most asked one. */
  async gap(id: string): Promise<OpenGap | undefined> {
    return (await this.gaps()).find(({ questions, spaces }) =>
      questions.some(({ hash }) => gapIdOf(hash, spaces) === id),
    );
  }

  /**
   * Teaches the answer, and closes the gap if its askers can see it. Similar questions that the answer does not serve
   * stay open.
   */
  async answerGap(id: string, draft: Draft, by: string): Promise<Taught> {
    const spaces =
      draft.spaces ?? (id.length > GAP_ID_LENGTH ? (await this.gap(id))?.spaces.slice(0, 1) : []);
    if (!spaces) {
      throw new UsageError('That gap has been closed meanwhile. Say which space the answer is for.');
    }
    const taught = await this.teach({ ...draft, spaces }, by);
    const hash = id.slice(0, GAP_ID_LENGTH);
    const isAnswered = (askedIn: readonly string[]) =>
      gapIdOf(hash, askedIn) === id && sees({ spaces: askedIn }, taught.spaces);
    if (hash.length === GAP_ID_LENGTH) await this.#services.gaps.answered(hash, 'admin', isAnswered);
    return taught;
  }

  /** Closes a gap with its similar questions, until one is asked again. Tells whether it was open. */
  async dismissGap(id: string): Promise<boolean> {
    const gap = await this.gap(id);
    if (!gap) return false;
    for (const { hash } of gap.questions) {
      await this.#services.gaps.answered(hash, 'admin', (askedIn) => askedIn.join() === gap.spaces.join());
    }
    return true;
  }

  /** `kept` is the expiry that an edited answer had, which may stay although it has passed. */
  async teach({ question, answer, spaces = [], lastDay }: Draft, by: string, kept?: Expiry): Promise<Taught> {
    if (!answer.trim()) throw new UsageError('The answer is empty.');
    const expiry = lastDay === undefined || lastDay === kept?.lastDay ? kept : this.#expiryOn(lastDay);
    return teach(this.#services, checkedText(question), answer.trim(), by, spaces, expiry);
  }

  /** The curated answer with this id, or those of every space to this question. */
  curatedNamed(idOrQuestion: string): StoredAnswer[] {
    const { curated, reader } = this.#services;
    const { hash } = reader.question(idOrQuestion);
    return curated.list().filter((one) => one.id === idOrQuestion || (one.hash === hash && !one.masked));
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
    const { lastDay, expiresAt } = before;
    const kept = lastDay && expiresAt ? { lastDay, expiresAt } : undefined;
    const taught = await this.teach({ ...draft, spaces }, by, kept);
    if (isElsewhere) await review.forget(id, []);
    return taught;
  }

  async sources(choice: SpaceChoice = {}): Promise<ListedSource[]> {
    const { knowledge, syncHistory } = this.#services;
    const { corpus, spaces } = knowledge;
    const all = corpus.sources().map((source) => ({ ...source, spaces: spaces.ofSource(source.name) }));
    return Promise.all(
      chosenAmong(all, spaces, choice).map(async (source) => ({
        ...source,
        lastSync: await syncHistory.last(source.name),
      })),
    );
  }

  #expiryOn(lastDay: string | null): Expiry | undefined {
    if (lastDay === null) return undefined;
    if (dayOf(Date.parse(lastDay) || 0) !== lastDay || lastDay > '9000') {
      throw new UsageError('The last day should be a date such as 2026-12-24.');
    }
    const expiresAt = this.#services.calendar.days.endOf(lastDay);
    if (expiresAt <= Date.now()) throw new UsageError(`${lastDay} has passed. Choose today or a later day.`);
    return { lastDay, expiresAt };
  }

  async #find({ days, ...query }: QuestionQuery): Promise<AsyncIterable<LoggedQuestion[]>> {
    const { log } = this.#services.activity;
    const filter = filterOf(this.#services.knowledge.spaces, query);
    await log.store.exchange();
    return log.find({ ...query, filter, from: startOf(days) });
  }
}
