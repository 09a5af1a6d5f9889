import { terms } from '../../text/analysis/terms.js';
import type { Turn } from '../answer/turns.js';
import type { Question, QuestionReader } from '../question/reader.js';
import type { Quotation } from './quoter.js';

/** With no model to rewrite a follow-up: a search query of the conversation's last whole question and the message. */
export function withTopic(
  reader: QuestionReader,
  message: Question,
  history: readonly Turn[],
): Question | undefined {
  const asked = history.map(({ question }) => reader.question(question));
  const topic = asked.findLast((question) => reader.leansOnHistory(question) !== 'surely');
  if (!topic || topic.text === message.text || !reader.leansOnHistory(message)) return undefined;
  return reader.question(`${topic.text}\n${message.text}`);
}

/** The topic's words alone would find the previous answer again, so the quotation must hold a word of the message. */
export function answersFollowUp(
  { text, passages }: Quotation,
  message: Question,
  history: readonly Turn[],
): boolean {
  const held = new Set(terms([text, ...passages.map(({ heading }) => heading)].join('\n')));
  const earlier = new Set(terms(history.at(-1)?.question ?? ''));
  return terms(message.text).some((term) => held.has(term) && !earlier.has(term));
}
