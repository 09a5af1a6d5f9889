import { Cache } from '../cache/cache.js';
import { Trace } from '../cache/trace.js';
import type { AnswerContext } from '../pipeline/context.js';
import { judge } from '../pipeline/match/judge.js';
import { toEvidence } from '../pipeline/prompts.js';
import { generate } from '../pipeline/stages/generation.js';
import { scoreRelevancy } from '../pipeline/stages/relevancy.js';
import { EVIDENCE, rerank } from '../pipeline/stages/rerank.js';
import { chooseTool } from '../pipeline/stages/route.js';
import { rewritesOf, standAlone } from '../pipeline/stages/transform.js';
import { messageOf } from '../platform/errors.js';
import type { Settings } from '../platform/settings.js';
import { Redis } from '../storage/redis/connection.js';

/** `odd`: the reply had the right form and was not what any sound model would say. */
export type Trial = { prompt: string } & (
  { kind: 'passed' } | { kind: 'odd' } | { kind: 'failed'; reason: string }
);

/** One small real call through each prompt and schema, past the cache. */
export async function* tryPrompts(base: AnswerContext, settings: Settings): AsyncIterable<Trial> {
  const cache = new Cache(await Redis.open({ ...settings, redisEnabled: false }), settings, {
    countLookups() {},
  });
  const context: AnswerContext = { ...base, cache, onDraft() {} };
  const ask = (text: string) => context.reader.question(text);
  const passage = (text: string) =>
    toEvidence({ hash: '', path: 'sample', title: 'Library', heading: '', text });
  const question = ask('When does the library open?');
  const answer = passage('The library opens at nine.');
  const tied = Array.from({ length: EVIDENCE + 1 }, (_, n) => ({
    ...passage(`Room ${n} opens at ${n + 8}.`),
    score: 5,
  }));

  const trials: Record<keyof AnswerContext['prompts'], (trace: Trace) => Promise<unknown>> = {
    validate: async (trace) =>
      (await scoreRelevancy(context, question, [answer, passage('Bananas are yellow.')], trace)).some(
        ({ hash }) => hash === answer.hash,
      ),
    async rerank(trace) {
      await rerank(context, question, tied, trace);
      if (trace.degraded) throw new Error('the call failed, and the log has the cause');
      return true;
    },
    generate: (trace) => generate(context, question, [answer], trace),
    match: async (trace) => !(await judge(context, question, [ask('What colour are bananas?')], trace)),
    'follow-up': async (trace) =>
      /library/i.test(
        (
          await standAlone(
            context,
            ask('And on Sundays?'),
            [{ question: question.text, answer: 'At nine.' }],
            trace,
          )
        ).text,
      ),
    rewrite: async (trace) => (await rewritesOf(context, question, trace)).length > 0,
    route: (trace) =>
      chooseTool(
        context,
        ask('What is the weather now?'),
        ['weather: the current weather\nArguments: {}'],
        trace,
      ),
  };
  for (const [prompt, trial] of Object.entries(trials)) {
    yield await trial(new Trace()).then(
      (sound): Trial => ({ prompt, kind: sound ? 'passed' : 'odd' }),
      (error): Trial => ({ prompt, kind: 'failed', reason: messageOf(error) }),
    );
  }
}
