import { prefixOf } from '../../accounting/by-space.js';
import type { ExplainedAnswer } from '../../pipeline/answer/answer.js';
import type { Question } from '../../pipeline/question/reader.js';
import type { Counter } from '../../state/counter.js';
import { outcomeOf, type QuestionLog } from './question-log.js';

/** What members have asked and how they voted: as entries in the log, and as figures by the day. */
export class Activity {
  readonly log: QuestionLog;
  readonly #daily: Counter;

  constructor(log: QuestionLog, daily: Counter) {
    this.log = log;
    this.#daily = daily;
  }

  addAnswer(question: Question, explained: ExplainedAnswer): void {
    const outcome = outcomeOf(explained);
    const { spaces } = explained;
    this.#count('asked', spaces);
    if (outcome !== 'not-found' && outcome !== 'failed') this.#count('answered', spaces);
    if (explained.answer.cache !== 'none') this.#count('reused', spaces);
    this.log.add(question, explained);
  }

  addVote(question: Question, spaces: readonly string[], up: boolean): void {
    this.#count(up ? 'votes.up' : 'votes.down', spaces);
    this.log.addVote(question, spaces, up);
  }

  #count(name: string, spaces: readonly string[]): void {
    this.#daily.add(name);
    if (spaces.length > 0) this.#daily.add(prefixOf(spaces) + name);
  }
}
