import type { Trace } from '../../cache/trace.js';
import type { Turn } from '../answer/turns.js';
import type { Question, QuestionReader } from '../question/reader.js';
import { curatedByWords, type CuratedContext } from '../stages/curated-evidence.js';
import { retrieve, type RetrievalContext } from '../stages/retrieval.js';
import { answersFollowUp, withTopic } from './follow-up.js';
import { quote, quoteOptions, type Quotation } from './quoter.js';

const CURATED_TITLE = 'Curated answer';

/**
 * Finds a quotation to answer with when no model can write an answer. `history` is given when no model could rewrite a
 * follow-up to stand alone.
 */
export async function findQuotation(
  context: RetrievalContext & CuratedContext & { reader: QuestionReader },
  question: Question,
  history: readonly Turn[],
  trace: Trace,
): Promise<Quotation | undefined> {
  const { reader, knowledge } = context;
  const quoteFor = async (query: Question) => {
    // Without a model, a curated question cannot be told from its opposite, so only the words of its answer are
    // matched.
    const curated = (await curatedByWords(context, query)).map((passage) => ({
      ...passage,
      title: CURATED_TITLE,
      heading: '',
    }));
    const [first, ...rest] = await retrieve(context, query, trace);
    const hits = [...(first ? [first] : []), ...curated, ...rest].map((passage) => ({ passage, score: 0 }));
    await knowledge.keywords.prepare(query.text, context.scope);
    return quote(query.text, hits, quoteOptions(knowledge, query.text, context.scope));
  };
  const asFollowUp = async () => {
    const query = withTopic(reader, question, history);
    const found = query && (await quoteFor(query));
    return found && answersFollowUp(found, question, history) ? found : undefined;
  };
  return reader.leansOnHistory(question) === 'surely'
    ? ((await asFollowUp()) ?? (await quoteFor(question)))
    : ((await quoteFor(question)) ?? (await asFollowUp()));
}
