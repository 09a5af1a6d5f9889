import type { Trace } from '../cache/trace.js';
import { ModelError, type FailureKind } from '../models/failure.js';
import type { Outcome } from './answer/answer.js';
import { sourcesOf } from './answer/citations.js';
import type { AnswerContext } from './context.js';
import type { Turn } from './question/conversations.js';
import type { Question } from './question/reader.js';
import { answersFollowUp, withTopic } from './quoting/follow-up.js';
import { quote } from './quoting/quoter.js';
import { liveData } from './stages/live.js';
import { matchCurated, matchEarlier, remember } from './stages/match.js';
import { cachedResponse, respond, type Response } from './stages/response.js';
import { retrieve } from './stages/retrieval.js';
import { standAlone } from './stages/transform.js';

/** Each chat model is tried in turn, under its own keys. When none answers, the documents are quoted. */
export async function answerMessage(
  base: AnswerContext,
  message: Question,
  history: readonly Turn[],
  trace: Trace,
): Promise<Outcome> {
  let question = history.length === 0 ? message : undefined;
  let failure: FailureKind | undefined;
  for (const model of base.models.chat) {
    const context = model === base.model ? base : { ...base, model };
    try {
      question ??= await standAlone(context, message, history, trace);
      return await answerQuestion(context, question, trace);
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
      failure ??= error.kind;
      trace.note(error.message);
      if (error.kind === 'blocked') break;
    }
  }
  return {
    ...(await answerByQuoting(base, question ?? message, question ? [] : history, trace)),
    failure,
  };
}

/** The whole pipeline, for a question that stands alone. */
async function answerQuestion(context: AnswerContext, question: Question, trace: Trace): Promise<Outcome> {
  const taught = context.curated.size > 0 && (await matchCurated(context, question, trace));
  if (taught) return curatedOutcome(context, question, taught);

  // A live result is part of the key, so with tools there is no key to look under yet.
  const cached = context.liveTools.configured ? undefined : await cachedResponse(context, question, trace);
  if (cached !== undefined) return outcomeOf(cached, 'exact', question);

  const matched = await matchEarlier(context, question, trace);
  if (matched && context.curated.has(matched.hash)) return curatedOutcome(context, question, matched);

  const live = await liveData(context, matched ?? question, trace);
  const { response, origin } = await respond(
    context,
    matched ?? question,
    live.kind === 'result' ? live.evidence : undefined,
    trace,
  );
  if (response && origin !== 'exact') await remember(context, matched ?? question, trace);

  const cache = matched && origin !== 'none' ? 'paraphrase' : origin;
  return { ...outcomeOf(response, cache, question), matched, liveUnavailable: live.kind === 'unavailable' };
}

/** `history` is given when no model could make the question stand alone. */
async function answerByQuoting(
  context: AnswerContext,
  question: Question,
  history: readonly Turn[],
  trace: Trace,
): Promise<Outcome> {
  const { curated, reader, knowledge } = context;
  if (curated.has(question.hash)) return curatedOutcome(context, question, question);
  const quoteFor = async (query: Question) => {
    const hits = (await retrieve(context, query, trace)).map((passage) => ({ passage, score: 0 }));
    return quote(query.text, hits, { rarity: (term) => knowledge.keywords.rarity(term) });
  };
  const asFollowUp = async () => {
    const query = withTopic(reader, question, history);
    const found = query && (await quoteFor(query));
    return found && answersFollowUp(found, question, history) ? found : undefined;
  };
  const quotation =
    reader.leansOnHistory(question) === 'surely'
      ? ((await asFollowUp()) ?? (await quoteFor(question)))
      : ((await quoteFor(question)) ?? (await asFollowUp()));
  if (!quotation) return outcomeOf(null, 'none', question);
  return {
    kind: 'extracted',
    text: quotation.text,
    sources: sourcesOf(quotation.passages),
    cache: 'none',
    question,
  };
}

function outcomeOf(response: Response, cache: Outcome['cache'], question: Question): Outcome {
  return {
    kind: response ? 'generated' : 'not-found',
    text: response?.text ?? '',
    sources: response?.sources ?? [],
    cache,
    question,
  };
}

function curatedOutcome(context: AnswerContext, question: Question, taught: Question): Outcome {
  const matched = taught.hash === question.hash ? undefined : taught;
  const text = context.curated.get(taught.hash)!.answer;
  return { kind: 'curated', text, sources: [], cache: matched ? 'paraphrase' : 'exact', question, matched };
}
