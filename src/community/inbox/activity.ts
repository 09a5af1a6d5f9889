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
    this.#daily.add('asked');
    if (outcome !== 'not-found' && outcome !== 'failed') this.#daily.add('answered');
    if (explained.answer.cache !== 'none') this.#daily.add('reused');
    this.log.add(question, explained);
  }

  addVote(question: Question, up: boolean): void {
    this.#daily.add(up ? 'votes.up' : 'votes.down');
    this.log.addVote(question, up);
  }
}
