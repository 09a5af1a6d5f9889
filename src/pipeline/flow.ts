import type { Trace } from '../cache/trace.js';
import type { Outcome } from './answer/answer.js';
import { sourcesOf } from './answer/citations.js';
import type { AnswerContext } from './context.js';
import { asksForSameCopies, inLanguageOfWords, withCopies } from './copies.js';
import { toEvidence } from './prompts.js';
import type { Turn } from './answer/turns.js';
import type { Question } from './question/reader.js';
import { withTopic } from './quoting/follow-up.js';
import { findQuotation } from './quoting/quotation.js';
import { evidenceStrength } from './stages/evidence-search.js';
import { generate } from './stages/generation.js';
import { liveData } from './stages/live.js';
import { matchCurated, matchEarlier, remember } from './stages/match.js';
import { cachedResponse, respond, type CachedResponse } from './stages/response.js';

export function withVersions({ scope }: AnswerContext, outcome: Outcome): Outcome {
  return scope.copies ? { ...outcome, versions: scope.copies.versionsOf(outcome.sources) } : outcome;
}

/** The whole pipeline, for a question that stands alone. */
export async function answerQuestion(
  context: AnswerContext,
  question: Question,
  trace: Trace,
): Promise<Outcome> {
  const taught = context.curated.size > 0 && (await matchCurated(context, question, trace));
  if (taught) {
    return context.style
      ? restyleCurated(context, question, taught, trace)
      : curatedOutcome(context, question, taught);
  }

  // With MCP tools, the tool's result is part of the response key, so the cache cannot be read before the tool is
  // called.
  const cached = context.liveTools.serve(context.scope)
    ? undefined
    : await cachedResponse(context, question, trace);
  if (cached === null || (cached && !context.unasked)) return outcomeOf(cached, 'exact', question);

  const earlier = cached ? undefined : await matchEarlier(context, question, trace);
  if (earlier && context.curated.has(earlier.hash)) return curatedOutcome(context, question, earlier);
  const matched = earlier && asksForSameCopies(context, earlier) ? earlier : undefined;

  const strength = context.unasked && (await evidenceStrength(context, matched ?? question, trace));
  if (strength && strength !== 'strong') {
    return { ...outcomeOf(null, 'none', question), unsure: strength === 'weak' };
  }

  const live = await liveData(context, matched ?? question, trace);
  const { response, origin } = await respond(
    matched && context.calendar.addsNow(question.text, matched.text) ? { ...context, ofNow: true } : context,
    matched ?? question,
    live.kind === 'result' ? live.evidence : undefined,
    trace,
  );
  const isShared = response && !response.asksBack && !response.unsupported && !response.personal;
  if (isShared && origin !== 'exact') {
    await remember(context, matched ?? question, trace);
  }

  const cache = matched && origin !== 'none' ? 'paraphrase' : origin;
  return { ...outcomeOf(response, cache, question), matched, liveUnavailable: live.kind === 'unavailable' };
}

export async function answerByQuoting(
  context: AnswerContext,
  question: Question,
  history: readonly Turn[],
  trace: Trace,
): Promise<Outcome> {
  if (context.curated.has(question.hash)) return curatedOutcome(context, question, question);
  const quoteIn = async (chosen: AnswerContext | undefined): Promise<Outcome | undefined> => {
    const quotation = chosen && (await findQuotation(chosen, question, history, trace));
    if (!quotation) return undefined;
    const sources = sourcesOf(quotation.passages);
    return withVersions(chosen, {
      kind: 'extracted',
      text: quotation.text,
      sources,
      cache: 'none',
      question,
    });
  };
  const asked = { text: question.text, withTopic: withTopic(context.reader, question, history)?.text };
  const chosen = withCopies(context, asked);
  return (
    (await quoteIn(chosen)) ??
    (await quoteIn(inLanguageOfWords(chosen, asked))) ??
    outcomeOf(null, 'none', question)
  );
}

/** A curated answer is its own evidence when the asker wants it shorter or in another language. */
async function restyleCurated(
  context: AnswerContext,
  question: Question,
  taught: Question,
  trace: Trace,
): Promise<Outcome> {
  const { id, question: title, answer: text } = context.curated.get(taught.hash)!;
  const evidence = toEvidence({ hash: id, path: `curated:${id}`, title, heading: '', text });
  const written = await generate(context, question, [evidence], trace);
  return written ? outcomeOf(written, 'none', question) : curatedOutcome(context, question, taught);
}

export function outcomeOf(response: CachedResponse, cache: Outcome['cache'], question: Question): Outcome {
  return {
    kind: response ? (response.asksBack ? 'clarify' : 'generated') : 'not-found',
    text: '',
    sources: [],
    ...response,
    cache,
    question,
  };
}

export function curatedOutcome(context: AnswerContext, question: Question, taught: Question): Outcome {
  const matched = taught.hash === question.hash ? undefined : taught;
  const text = context.curated.get(taught.hash)!.answer;
  return { kind: 'curated', text, sources: [], cache: matched ? 'paraphrase' : 'exact', question, matched };
}
