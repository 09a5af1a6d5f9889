import type { Trace } from '../../cache/trace.js';
import type { Turn } from '../question/conversations.js';
import type { Question, QuestionReader } from '../question/reader.js';
import { retrieve, type RetrievalContext } from '../stages/retrieval.js';
import { answersFollowUp, withTopic } from './follow-up.js';
import { quote, type Quotation } from './quoter.js';

/** The answer when no model can write one. `history` is given when none could make the question stand alone. */
export async function findQuotation(
  context: RetrievalContext & { reader: QuestionReader },
  question: Question,
  history: readonly Turn[],
  trace: Trace,
): Promise<Quotation | undefined> {
  const { reader, knowledge } = context;
  const quoteFor = async (query: Question) => {
    const hits = (await retrieve(context, query, trace)).map((passage) => ({ passage, score: 0 }));
    await knowledge.keywords.prepare(query.text);
    return quote(query.text, hits, {
      rarity: (term) => knowledge.keywords.rarity(term),
      respellings: knowledge.keywords.respellings(query.text),
    });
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
