import type { Trace } from '../../cache/trace.js';
import type { Asked } from '../../knowledge/copies/copies.js';
import { ModelError, type FailureKind } from '../../models/failure.js';
import { ModelTurns } from '../../models/queue/model-turns.js';
import type { Outcome } from '../answer/answer.js';
import type { AnswerContext } from '../context.js';
import { withCopies } from '../copies.js';
import { answerByQuoting, answerQuestion, withVersions } from '../flow.js';
import { asksBack, type Turn } from '../answer/turns.js';
import type { Question } from '../question/reader.js';
import { withTopic } from '../quoting/follow-up.js';
import { standAlone } from '../stages/transform.js';
import { nextStep, quoteNextStep } from './next-step.js';
import { requestOf, type Reaction, type Request } from './request.js';

export type Answered = Outcome & { request: Request };

/** Each chat model is tried in turn, under its own keys. When none answers, the documents are quoted. */
export async function answerMessage(
  base: AnswerContext,
  message: Question,
  history: readonly Turn[],
  trace: Trace,
): Promise<Answered | Reaction> {
  const { reader } = base;
  const guess = () => {
    const intent = reader.forms.likelyIntent(message.text, base.isReply ?? false);
    return requestOf(base, { intent, question: message }, message, history);
  };
  let read: Request | undefined;
  let failure: FailureKind | undefined;
  const turns = new ModelTurns(base.models.chat, trace.urgency);
  for (const model of turns) {
    const context = model === base.model ? base : { ...base, model };
    try {
      const followUp = read
        ? undefined
        : await standAlone(context, message, history, trace).catch(unlessOutage);
      const request = read ?? (followUp ? requestOf(base, followUp, message, history) : guess());
      if (request.kind === 'reaction') return request;
      if (followUp) read = request;
      base.onAnswering?.();
      if (read || request.continues) {
        const asked = { text: message.text, rewritten: request.question.text };
        return { ...(await answerRequest(context, request, asked, trace)), request };
      }
      // The rewrite could not be read. The writer can still answer, from the follow-up and its topic.
      const question = withTopic(reader, message, history) ?? message;
      const asked = { text: message.text, withTopic: question.text };
      const outcome = await answerRequest(context, { ...request, question }, asked, trace);
      return { ...outcome, question: message, request };
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
      failure ??= error.kind;
      turns.failed(model, error);
      trace.note(error.message);
      if (error.kind === 'blocked') break;
    }
  }
  const request = read ?? guess();
  if (request.kind === 'reaction') return request;
  const quoted = await (request.kind === 'next-step'
    ? quoteNextStep(base, request, trace)
    : answerByQuoting(base, request.question, read || request.continues ? [] : history, trace));
  return { ...quoted, failure, request };
}

function unlessOutage(error: unknown): undefined {
  if (!(error instanceof ModelError && ['malformed', 'empty', 'cut-off'].includes(error.kind))) throw error;
}

async function answerRequest(
  base: AnswerContext,
  request: Request,
  asked: Asked,
  trace: Trace,
): Promise<Outcome> {
  const { question, style, thread } = request;
  const context = withCopies(style ? { ...base, style } : base, asked);
  const mayAskBack = base.clarify && !thread.some(asksBack);
  const stepOn = () => nextStep({ ...context, direct: !mayAskBack }, request, trace);
  if (request.kind === 'next-step') return withVersions(context, await stepOn());

  // Everyone's first try may ask back, so that those who cannot be asked share its keys with those who can.
  let outcome = await answerQuestion(context, question, trace);
  if (outcome.kind === 'clarify' && !mayAskBack) {
    outcome = await answerQuestion({ ...context, direct: true }, question, trace);
  }
  // The member has just said that the question which it was taken for is not what they meant.
  const last = request.continues === 'correction' ? thread.at(-1)?.given : undefined;
  const isSame = last && [last.hash, last.matched?.hash].includes((outcome.matched ?? question).hash);
  return withVersions(context, isSame ? await stepOn() : outcome);
}
