import { randomUUID } from 'node:crypto';
import type { Outcome } from '../answer/answer.js';
import type { Given, Turn } from '../answer/turns.js';
import type { Question } from '../question/reader.js';
import type { Answered } from './answer-message.js';
import type { Reaction } from './request.js';
import { threadOf, topicOf } from './thread.js';

export interface Conversing {
  /** Runs the flow on the knowledge base as it is at that moment. */
  answer: (message: Question, history: readonly Turn[], again?: Afresh) => Promise<Answered | Reaction>;
  /** Casts the asker's 👎, and tells whether that makes another answer possible. */
  voteDown?: (question: Question, given: Given) => Promise<Afresh | undefined>;
  /** Names the answer in votes. */
  answerId?: string;
}

/** How to answer a question again after a vote against its answer. */
export interface Afresh {
  withoutCurated?: readonly string[];
  clarify: false;
}

/** What came of a message, and the turns about its matter, which end in its own unless it was a remark. */
export interface Conversed {
  outcome: Outcome | Reaction;
  exchange: Turn[];
  /** The whole conversation from now on. */
  turns: Turn[];
}

/** Answers a message, and gives it its place in the conversation. */
export async function converse(
  conversing: Conversing,
  message: Question,
  history: readonly Turn[],
): Promise<Conversed> {
  const thread = threadOf(history);
  const ending = (outcome: Conversed['outcome'], exchange: Turn[], goesOn: boolean): Conversed => ({
    outcome,
    exchange,
    turns: [...(goesOn ? history.slice(0, history.length - thread.length) : history), ...exchange],
  });
  const answered = (outcome: Answered, { thread: before, continues, said } = outcome.request) => {
    const { kind, question, matched, personal, text, sources } = outcome;
    const pages = sources.map(({ path }) => path);
    const given = {
      id: conversing.answerId ?? randomUUID(),
      kind,
      hash: question.hash,
      matched,
      personal,
      pages,
    };
    const turn = { question: question.text, answer: text, continues, said, given };
    return ending(outcome, [...before, turn], continues !== undefined);
  };

  const outcome = await conversing.answer(message, history);
  if (outcome.kind !== 'reaction') return answered(outcome);
  if (outcome.intent === 'remark') return ending(outcome, thread, true);

  const goesOn = { continues: outcome.intent, said: message.text };
  const disputed = outcome.intent === 'wrong' ? thread.findLast(({ given }) => given) : undefined;
  if (disputed?.given) {
    const question = { text: disputed.question, hash: disputed.given.hash };
    const again = await conversing.voteDown?.(question, disputed.given);
    const afresh = again && (await conversing.answer(question, [], again));
    if (afresh && afresh.kind !== 'reaction') {
      return answered(afresh, { ...afresh.request, ...goesOn, thread });
    }
  }
  return ending(
    outcome,
    [...thread, { question: topicOf(thread)?.question ?? '', answer: '', ...goesOn }],
    true,
  );
}
