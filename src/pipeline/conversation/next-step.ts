import type { Trace } from '../../cache/trace.js';
import { terms } from '../../text/analysis/terms.js';
import type { Outcome } from '../answer/answer.js';
import type { AnswerContext } from '../context.js';
import { answerByQuoting, curatedOutcome, outcomeOf } from '../flow.js';
import { evidenceFrom, EvidenceSearch } from '../stages/evidence-search.js';
import { generate } from '../stages/generation.js';
import { liveData } from '../stages/live.js';
import { matchCurated } from '../stages/match.js';
import type { Troubleshooting } from '../stages/writer.js';
import type { Request } from './request.js';
import { failuresIn, topicOf } from './thread.js';

/** After this many answers that did not help, a person is offered. After one more, nothing else is. */
const FAILED_ROUNDS = 2;
/** Two texts that share this much of their words say the same. */
const SAME = 0.9;

/** What to try next, for a member whose problem goes on. It is written for them alone, and is not cached. */
export const nextStep = (context: AnswerContext, request: Request, trace: Trace): Promise<Outcome> =>
  firstNew(request, [
    async () => {
      const taught = context.curated.size > 0 && (await matchCurated(context, request.question, trace));
      return taught ? curatedOutcome(context, request.question, taught) : undefined;
    },
    () => write(context, request, trace),
  ]);

/** The same with no model: a quotation that the member has not been given yet. */
export function quoteNextStep(context: AnswerContext, request: Request, trace: Trace): Promise<Outcome> {
  const { reader } = context;
  const { question, said = '' } = request;
  // "Now I get 401" has words of its own to look for, and "still the same" has none.
  const own = reader.forms.certainIntent(said) ? [] : [reader.question(said)];
  return firstNew(
    request,
    [...own, question].map((query) => () => answerByQuoting(context, query, [], trace)),
  );
}

async function firstNew(
  { question, thread, continues }: Request,
  ways: (() => Promise<Outcome | undefined>)[],
): Promise<Outcome> {
  const failures = failuresIn(thread) + Number(continues === 'problem');
  for (const way of failures > FAILED_ROUNDS ? [] : ways) {
    const outcome = await way();
    if (!outcome || outcome.kind === 'not-found') continue;
    if (thread.some(({ answer }) => saysTheSame(answer, outcome.text))) continue;
    const personal = outcome.kind === 'curated' ? undefined : true;
    return { ...outcome, question, personal, failedRounds: failures === FAILED_ROUNDS };
  }
  return { ...outcomeOf(null, 'none', question), personal: true, stuck: true };
}

function saysTheSame(earlier: string, text: string): boolean {
  const [before, now] = [new Set(terms(earlier)), new Set(terms(text))];
  const shared = [...now].filter((term) => before.has(term)).length;
  return shared > 0 && shared >= SAME * (before.size + now.size - shared);
}

async function write(context: AnswerContext, request: Request, trace: Trace): Promise<Outcome | undefined> {
  const { question, thread, said = '' } = request;
  const topic = context.reader.question(topicOf(thread)?.question ?? question.text);
  // The topic's passages hold the rest of its procedure, and their scores are cached.
  const searches = [question, topic].map(async (query) => {
    const search = new EvidenceSearch(context, query, trace);
    return (await search.lookFor(query)) ? search.ranked() : [];
  });
  const [live, ...found] = await Promise.all([liveData(context, question, trace), ...searches]);
  const passages = [...new Map(found.flat().map(({ passage }) => [passage.hash, passage])).values()];
  const evidence = [...(live.kind === 'result' ? [live.evidence] : []), ...evidenceFrom(context, passages)];
  if (evidence.length === 0) return undefined;

  const troubleshooting: Troubleshooting = {
    asked: thread[0]?.question ?? question.text,
    rounds: thread.map(({ answer }, at) => ({ suggested: answer, tried: thread[at + 1]?.said ?? said })),
  };
  const written = await generate({ ...context, troubleshooting }, question, evidence, trace);
  return written && { ...outcomeOf(written, 'none', question), liveUnavailable: live.kind === 'unavailable' };
}
