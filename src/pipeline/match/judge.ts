import { z } from 'zod';
import type { Trace } from '../../cache/trace.js';
import type { Prompting } from '../prompts.js';
import type { Question } from '../question/reader.js';

const verdict = z.object({ same: z.number() });

/** One model call: the candidate that asks the same thing both ways round, if any. */
export async function judge(
  { model, prompts }: Omit<Prompting<'match'>, 'cache'>,
  question: Question,
  candidates: readonly Question[],
  trace: Trace,
): Promise<Question | undefined> {
  const prompt = prompts.match.with([
    ['question', question.text],
    ...candidates.map(({ text }, at) => [`earlier ${at + 1}`, text] as const),
  ]);
  const { same } = await model.decide(prompt, verdict, trace, {
    optional: true,
    accept: (reply) => reply.same === 0 || candidates[reply.same - 1] !== undefined,
  });
  const taken = candidates[same - 1];
  const all = candidates.map(({ text }) => `"${text}"`).join(', ');
  trace.note(
    taken ? `The model judged it the same as "${taken.text}".` : `The model judged it different from ${all}.`,
  );
  return taken;
}
