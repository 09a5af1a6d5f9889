import type { ReactionIntent } from '../question/intents.js';
import { asksBack, type Turn } from '../answer/turns.js';
import type { Question, QuestionReader } from '../question/reader.js';
import type { FollowUp } from '../stages/transform.js';
import { failuresIn, threadOf, topicOf } from './thread.js';

/** A message in a conversation that wants no answer from the documents. */
export interface Reaction {
  kind: 'reaction';
  intent: ReactionIntent;
}

/** What a message in a conversation wants answered. */
export interface Request {
  /** `next-step` is written for this member, from what they have tried. */
  kind: 'question' | 'next-step';
  /** It stands alone. */
  question: Question;
  style?: string;
  continues?: Turn['continues'];
  /** The turns that it goes on from. A new matter has none. */
  thread: Turn[];
  /** The member's own words, if it goes on from a turn. */
  said?: string;
}

interface RequestContext {
  reader: QuestionReader;
  handsOver?: boolean;
}

/** Works out what to do about a message, from what it was read as and from how the conversation has gone. */
export function requestOf(
  { reader, handsOver }: RequestContext,
  { intent, question, style }: FollowUp,
  message: Question,
  history: readonly Turn[],
): Request | Reaction {
  const thread = threadOf(history);
  const [last, topic] = [thread.at(-1), topicOf(thread)];
  const newMatter: Request = { kind: 'question', question, style, thread: [] };
  if (!last || !topic || !thread.some(({ given }) => given)) return newMatter;
  if (intent === 'remark' || (intent === 'human' && handsOver)) return { kind: 'reaction', intent };

  // Either half alone would be taken for another question: the message by itself, or the topic without the news.
  const isHalf = [message.text, topic.question, last.question].includes(question.text);
  const whole = isHalf ? reader.question(`${topic.question}\n${message.text}`) : question;
  const goesOn = (kind: Request['kind'], continues: Request['continues']): Request => ({
    kind,
    question: whole,
    style,
    continues,
    thread,
    said: message.text,
  });

  if (asksBack(last)) {
    if (intent === 'question' && question === message && reader.forms.asks(message.text)) return newMatter;
    return goesOn(failuresIn(thread) > 0 ? 'next-step' : 'question', 'choice');
  }
  if (intent === 'wrong') return { kind: 'reaction', intent };
  if (intent === 'problem') return goesOn('next-step', 'problem');
  if (intent === 'correction') return goesOn('question', 'correction');
  if (style && last.continues && last.given?.personal && failuresIn(thread) > 0) {
    // The last step is wanted in another way, so it is written again and takes its own place.
    const { continues, said } = last;
    return { kind: 'next-step', question, style, continues, said, thread: thread.slice(0, -1) };
  }
  return newMatter;
}
