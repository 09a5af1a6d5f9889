import { z } from 'zod';
import { dayReportSchema, type DailyCounts } from '../../accounting/daily-counts.js';
import type { ExplainedAnswer } from '../../pipeline/answer/answer.js';
import type { Question } from '../../pipeline/question/reader.js';
import type { Settings } from '../../platform/settings.js';
import type { NoteStores } from '../../storage/notes.js';
import { entrySchema } from './log-store.js';
import { outcomeOf, QuestionLog } from './question-log.js';

export const activitySchema = z.object({ log: z.array(entrySchema), days: z.array(dayReportSchema) });

export type ActivityData = z.infer<typeof activitySchema>;

/** What members have asked and how they voted: as entries in the log, and as figures by the day. */
export class Activity {
  readonly log: QuestionLog;
  readonly daily: DailyCounts;

  constructor(stores: NoteStores, daily: DailyCounts, settings: Settings) {
    this.log = new QuestionLog(stores, settings);
    this.daily = daily;
  }

  addAnswer(question: Question, explained: ExplainedAnswer): void {
    const outcome = outcomeOf(explained);
    this.daily.add('asked');
    if (outcome !== 'not-found' && outcome !== 'failed') this.daily.add('answered');
    if (explained.answer.cache !== 'none') this.daily.add('reused');
    this.log.add(question, explained);
  }

  addVote(question: Question, up: boolean): void {
    this.daily.add(up ? 'votes.up' : 'votes.down');
    this.log.addVote(question, up);
  }

  async flush(): Promise<void> {
    await Promise.all([this.log.flush(), this.daily.flush()]);
  }

  /** Call before reading, to see this moment's activity on every replica. */
  async catchUp(): Promise<void> {
    await Promise.all([this.log.catchUp(), this.daily.exchange()]);
  }

  async forgetExpired(): Promise<void> {
    await Promise.all([this.log.store.forgetExpired(), this.daily.forgetExpired()]);
  }

  async export(): Promise<ActivityData> {
    await this.catchUp();
    return { log: this.log.store.all(), days: this.daily.reports() };
  }

  async import({ log, days }: ActivityData): Promise<void> {
    await Promise.all([this.log.store.add(log), this.daily.merge(days)]);
    await this.catchUp();
  }
}
