import type { Scope } from '../scope.js';
import type { KeywordIndex } from './keyword-index.js';

/** Whether some passage holds this very text, and not as a part of a longer word. */
export function standsInDocuments(keywords: KeywordIndex, value: string, scope: Scope): boolean {
  const whole = new RegExp(
    `(?<![\\p{L}\\p{N}])${value.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&')}(?![\\p{L}\\p{N}])`,
    'u',
  );
  return keywords
    .search(value, { k: 20, scope })
    .some(({ passage: { heading, text } }) =>
      [heading, text, text.replaceAll('\\', '')].some((part) => whole.test(part)),
    );
}
