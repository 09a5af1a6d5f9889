import type { Asked } from '../knowledge/copies/copies.js';
import type { Knowledge } from '../knowledge/open.js';
import type { Scope } from '../knowledge/scope.js';
import type { Question } from './question/reader.js';

interface CopiesContext {
  knowledge: Pick<Knowledge, 'copies' | 'keywords'>;
  scope: Scope;
}

/**
 * Settles which translation and version of each page the asker gets. It is done once, from the asker's own question, so
 * that the other wordings which are searched for cannot change it.
 */
export function withCopies<Context extends CopiesContext>(context: Context, asked: Asked): Context {
  const copies = context.knowledge.copies.shownTo(context.scope, asked);
  return copies ? { ...context, scope: { ...context.scope, copies } } : context;
}

/** Whether an earlier question asks for the copies that the asker gets. Only then may it stand in for theirs. */
export const asksForSameCopies = ({ knowledge, scope }: CopiesContext, { text }: Question): boolean =>
  knowledge.copies.shownTo(scope, { text })?.key === scope.copies?.key;

/**
 * For a question that shows no language: the context of the translation that holds its words, if that is another. A
 * quotation needs the very words.
 */
export function inLanguageOfWords<Context extends CopiesContext>(
  context: Context,
  asked: Asked,
): Context | undefined {
  const { copies, ...scope } = context.scope;
  if (!copies) return undefined;
  const [best] = context.knowledge.keywords.search(asked.text, { k: 1, scope });
  const language = best && copies.hiddenLanguageOf(best.passage);
  const other = language ? withCopies({ ...context, scope: { ...scope, language } }, asked) : context;
  return other.scope.copies?.key === copies.key ? undefined : other;
}
