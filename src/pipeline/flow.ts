import type { Trace } from '../cache/trace.js';
import { ModelError, type FailureKind } from '../models/failure.js';
import { quote } from '../models/quoter.js';
import type { Turn } from '../support/conversations.js';
import type { Answer } from './answer.js';
import { sourcesOf, type Cited } from './citations.js';
import { liveData } from './live.js';
import type { Question } from './question.js';
import { cachedResponse, respond, type Response } from './response.js';
import { retrieve } from './retrieve.js';
import type { Run } from './run.js';
import { noteStandsAlone, standAlone, standAloneByRule } from './transform.js';

export interface Outcome extends Cited {
  kind: Exclude<Answer['kind'], 'small-talk'>;
  cache: Answer['cache'];
  question: Question;
  matched?: Question;
  failure?: FailureKind;
  liveUnavailable?: boolean;
}

const NOT_FOUND = { kind: 'not-found', text: '', sources: [] } satisfies Partial<Outcome>;
const bodyOf = (response: Response) => (response ? ({ kind: 'generated', ...response } as const) : NOT_FOUND);

/** The whole pipeline. Each chat model is tried in turn, under its own keys; when none answers, it quotes. */
export async function answerMessage(
  base: Run,
  message: Question,
  history: readonly Turn[],
  trace: Trace,
): Promise<Outcome> {
  let question: Question | undefined;
  let failure: FailureKind | undefined;
  for (const model of base.models.chat) {
    const run = { ...base, model };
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
  return answerByQuoting(base, question ?? standAloneByRule(base, message, history), failure, trace);
}

async function answerQuestion(run: Run, question: Question, trace: Trace): Promise<Outcome> {
  const curated = await curatedAnswer(run, question, trace);
  if (curated) return curated;

  // A live result is part of the key, so with tools there is no key to look under yet.
  const cached = run.liveTools.configured ? undefined : await cachedResponse(run, question, trace);
  if (cached !== undefined) return { ...bodyOf(cached), cache: 'exact', question };

  const matched = await run.matcher.earlier(run, question, trace);
  const taught = matched && !run.tags && run.curated.all().get(matched.hash);
  if (taught)
    return { kind: 'curated', text: taught.answer, sources: [], cache: 'paraphrase', question, matched };

  const target = matched ?? question;
  const live = await liveData(run, target, trace);
  const { response, made } = await respond(
    run,
    target,
    live.kind === 'result' ? live.evidence : undefined,
    trace,
  );
  if (response || !run.reader.leansOnHistory(question)) noteStandsAlone(run, question);
  if (response && made) await run.matcher.remember(run, target, trace);

  const reused =
    !made ||
    (response
      ? made.steps.findLast(({ stage }) => stage === 'generation')?.hits
      : made.spent.calls === 0 && made.saved.calls > 0);
  const cache = !reused ? 'none' : matched ? 'paraphrase' : made ? 'evidence' : 'exact';
  return { ...bodyOf(response), cache, question, matched, liveUnavailable: live.kind === 'unavailable' };
}

/** Curated answers have no tags, so a filtered question does not get them. */
async function curatedAnswer(run: Run, question: Question, trace: Trace): Promise<Outcome | undefined> {
  const all = run.curated.all();
  if (all.size === 0 || run.tags) return undefined;
  const matched = all.has(question.hash) ? undefined : await run.matcher.curated(run, question, all, trace);
  const taught = all.get((matched ?? question).hash);
  return (
    taught && {
      kind: 'curated',
      text: taught.answer,
      sources: [],
      cache: matched ? 'paraphrase' : 'exact',
      question,
      matched,
    }
  );
}

async function answerByQuoting(
  run: Run,
  question: Question,
  failure: FailureKind | undefined,
  trace: Trace,
): Promise<Outcome> {
  const taught = run.tags ? undefined : run.curated.all().get(question.hash);
  if (taught) return { kind: 'curated', text: taught.answer, sources: [], cache: 'exact', question };
  const passages = await retrieve(run, question, trace);
  const hits = passages.map((passage) => ({ passage, score: 0 }));
  const quotation = quote(question.text, hits, { rarity: (term) => run.knowledge.keywords.rarity(term) });
  const body = quotation
    ? ({ kind: 'extracted', text: quotation.text, sources: sourcesOf(quotation.passages) } as const)
    : NOT_FOUND;
  return { ...body, cache: 'none', question, failure };
}
