import { detectLanguage } from '../../text/analysis/language.js';
import { asksBack, type Turn } from '../answer/turns.js';
import type { SmallTalk } from '../question/forms.js';

/** The last turns of a conversation, as far as they are about one matter. */
export const threadOf = (turns: readonly Turn[]): Turn[] =>
  turns.slice(
    Math.max(
      0,
      turns.findLastIndex(({ continues }) => !continues),
    ),
  );

/** The turn whose question says what the thread is about. */
export const topicOf = (thread: readonly Turn[]): Turn | undefined =>
  thread.findLast(({ given }) => given && !given.personal) ?? thread[0];

/** How often the member has said that an answer did not help. */
export const failuresIn = (thread: readonly Turn[]): number =>
  thread.filter(({ continues }) => continues === 'problem' || continues === 'wrong').length;

/** Whether small talk means something here: a complaint after an answer, or "ok" to the bot's own question. */
export const goesOn = (smallTalk: SmallTalk, history: readonly Turn[]): boolean =>
  smallTalk === 'upset' ? threadOf(history).some(({ given }) => given) : asksBack(history.at(-1));

/**
 * The member's latest words that show their language. A short reply such as "no, on iOS" fits several, so the question
 * that it goes on from stands for it.
 */
export function wordsShowingLanguage(thread: readonly Turn[], latest?: string): string {
  const words = thread.map(({ said, question }) => said ?? question);
  const shows = (text: string) => detectLanguage(text) ?? /[^\P{L}\p{sc=Latin}]/u.test(text);
  return (latest === undefined ? words : [...words.slice(0, -1), latest]).findLast(shows) ?? words[0] ?? '';
}
