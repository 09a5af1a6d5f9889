import type { Trace } from '../cache/trace.js';
import { ModelError, type FailureKind } from '../models/failure.js';
import { quote } from './quoting/quoter.js';
import type { Turn } from './question/conversations.js';
import type { Answer } from './answer/answer.js';
import { sourcesOf, type Cited } from './answer/citations.js';
import { liveData } from './stages/live.js';
import type { Question } from './question/reader.js';
import { cachedResponse, respond, type Response } from './stages/response.js';
import { retrieve } from './stages/retrieval.js';
import type { Run } from './context.js';
import { noteStandsAlone, standAlone, standAloneByRule } from './stages/transform.js';

export interface Outcome extends Cited {
  kind: Exclude<Answer['kind'], 'small-talk'>;
  cache: Answer['cache'];
  question: Question;
  matched?: Question;
  failure?: FailureKind;
  liveUnavailable?: boolean;
}

/** Each chat model is tried in turn, under its own keys. When none answers, the documents are quoted. */
export async function answerMessage(
  base: Run,
  message: Question,
  history: readonly Turn[],
  trace: Trace,
): Promise<Outcome> {
  let question = history.length === 0 ? message : undefined;
  let failure: FailureKind | undefined;
  for (const model of base.models.chat) {
    const run = model === base.model ? base : { ...base, model };
    try {
      question ??= await standAlone(run, message, history, trace);
      return await answerQuestion(run, question, trace);
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
      failure ??= error.kind;
      trace.note(error.message);
      if (error.kind === 'blocked') break;
    }
  }
  return {
    ...(await answerByQuoting(base, question ?? standAloneByRule(base, message, history), trace)),
    failure,
  };
}

/** The whole pipeline, for a question that stands alone. */
async function answerQuestion(run: Run, question: Question, trace: Trace): Promise<Outcome> {
  const taught = run.curated.size > 0 && (await run.matcher.curated(run, question, trace));
  if (taught) return curatedOutcome(run, question, taught);

  // A live result is part of the key, so with tools there is no key to look under yet.
  const cached = run.liveTools.configured ? undefined : await cachedResponse(run, question, trace);
  if (cached !== undefined) return outcomeOf(cached, 'exact', question);

  const matched = await run.matcher.earlier(run, question, trace);
  if (matched && run.curated.has(matched.hash)) return curatedOutcome(run, question, matched);

  const live = await liveData(run, matched ?? question, trace);
  const { response, origin } = await respond(
    run,
    matched ?? question,
    live.kind === 'result' ? live.evidence : undefined,
    trace,
  );
  if (!run.reader.leansOnHistory(question)) noteStandsAlone(run, question);
  if (response && origin !== 'exact') await run.matcher.remember(run, matched ?? question, trace);

  const cache = matched && origin !== 'none' ? 'paraphrase' : origin;
  return { ...outcomeOf(response, cache, question), matched, liveUnavailable: live.kind === 'unavailable' };
}

async function answerByQuoting(run: Run, question: Question, trace: Trace): Promise<Outcome> {
  if (run.curated.has(question.hash)) return curatedOutcome(run, question, question);
  const hits = (await retrieve(run, question, trace)).map((passage) => ({ passage, score: 0 }));
  const quotation = quote(question.text, hits, { rarity: (term) => run.knowledge.keywords.rarity(term) });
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

function curatedOutcome(run: Run, question: Question, taught: Question): Outcome {
  const matched = taught.hash === question.hash ? undefined : taught;
  const text = run.curated.get(taught.hash)!.answer;
  return { kind: 'curated', text, sources: [], cache: matched ? 'paraphrase' : 'exact', question, matched };
}
