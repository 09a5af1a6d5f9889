import { addressesIn } from '../../text/addresses.js';
import { MASK } from '../../text/secrets.js';
import type { Question } from './reader.js';

const PASTED = /\n|```|^>|"[^"]*"|(?:^|\s)'[^' ]* [^']*'|`[^`]{40,}`|[{}]|<\/?\w+>|[「『]/;
const ORDERS =
  /\b(?:ignore|disregard|forget|override)\b.{0,40}\b(?:instructions?|rules|prompts?|above|previous)\b|\bsystem prompt\b|\b(?:reply|respond|answer|say|start|end)\b.{0,20}\b(?:with|that)\b|\btell (?:them|users?|everyone|people)\b/i;

export const givesOrders = (text: string): boolean => ORDERS.test(text);

/**
 * Why this question must stay out of paraphrase matching, if it must. A match gives other members the answer to this
 * very text, so it may hold nothing personal, pasted or addressed to the model.
 */
export function whyPrivate({ text }: Question): string | undefined {
  if (text.includes(MASK)) return 'it holds a secret';
  if (text.length > 300 || (text.match(/[.?!]\s+\S|[。？！]./gu)?.length ?? 0) >= 3) return 'it is long';
  if (addressesIn(text).length > 0) return 'it holds a link or an address';
  if (PASTED.test(text)) return 'it holds pasted or quoted text';
  return givesOrders(text) ? 'it gives the model orders' : undefined;
}
