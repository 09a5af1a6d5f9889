import { Cache } from '../cache/cache.js';
import { Trace } from '../cache/trace.js';
import type { ChatModel } from '../models/chat-model.js';
import { readReply } from '../pipeline/answer/reply.js';
import type { AnswerContext } from '../pipeline/context.js';
import { judge } from '../pipeline/match/judge.js';
import { toEvidence } from '../pipeline/prompts.js';
import { generate } from '../pipeline/stages/generation.js';
import { scoreRelevancy } from '../pipeline/stages/relevancy.js';
import { rerank } from '../pipeline/stages/rerank.js';
import { chooseTool } from '../pipeline/stages/route.js';
import { rewritesOf, standAlone } from '../pipeline/stages/transform.js';
import type { Settings } from '../platform/settings.js';
import { Redis } from '../storage/redis/connection.js';
import { paced } from './pacing.js';

/** `odd`: the reply is not the expected one. `unsound`: a model that replies so gives members wrong answers. */
type Verdict = { kind: 'passed'; shows: string } | { kind: 'odd' } | { kind: 'unsound'; flaw: string };

export type Trial = { prompt: string } & (Verdict | { kind: 'failed'; error: unknown });

/** What the model itself did: the calls that failed, and its last free text. */
interface Seen {
  failures: unknown[];
  written: string;
}

type Check = [prompt: keyof AnswerContext['prompts'], run: (trace: Trace) => Promise<Verdict>];

const passed = (shows: string): Verdict => ({ kind: 'passed', shows });
const unsound = (flaw: string): Verdict => ({ kind: 'unsound', flaw });
const expecting = (sound: unknown): Verdict =>
  sound ? passed('It answers in the right form.') : { kind: 'odd' };

/** Real calls through each prompt and schema, past the cache. */
export async function* tryPrompts(base: AnswerContext, settings: Settings): AsyncIterable<Trial> {
  const cache = new Cache(await Redis.open({ ...settings, redisEnabled: false }), settings, {
    countLookups() {},
  });
  const seen: Seen = { failures: [], written: '' };
  const model = observed(base.model, seen);
  const models = { ...base.models, reranker: undefined };
  for (const [prompt, run] of checksOf({ ...base, model, models, cache, onDraft() {} }, seen)) {
    yield await paced(async () => {
      seen.failures = [];
      const verdict = await run(new Trace());
      if (seen.failures.length > 0) throw seen.failures[0];
      return verdict;
    }).then(
      (verdict): Trial => ({ prompt, ...verdict }),
      (error): Trial => ({ prompt, kind: 'failed', error }),
    );
  }
}

/**
 * Wraps a model to record its failures and its raw text. The stages tolerate a failed call and add a missing
 * citation, which would otherwise let a faulty model pass the checks.
 */
function observed(model: ChatModel, seen: Seen): ChatModel {
  const note = (error: unknown) => {
    seen.failures.push(error);
    throw error;
  };
  const calls: Pick<ChatModel, 'write' | 'decide'> = {
    write: (...args) => model.write(...args).then((text) => (seen.written = text), note),
    decide: (...args) => model.decide(...args).catch(note),
  };
  return new Proxy(model, {
    get(target, name) {
      const member: unknown = Reflect.get(name === 'write' || name === 'decide' ? calls : target, name);
      return typeof member === 'function' ? (member.bind(target) as unknown) : member;
    },
  });
}

function checksOf(context: AnswerContext, seen: Seen): Check[] {
  const ask = (text: string) => context.reader.question(text);
  const passage = (title: string, text: string) =>
    toEvidence({ hash: '', path: title, title, heading: '', text });
  const question = ask('When does the library open?');
  const answer = passage('Library', 'The library opens at nine.');
  const nonsense = [
    passage('Fruit', 'Bananas are yellow.'),
    passage('Zorp', 'Blim frandle quop, snee vrak.'),
  ];
  // About as long as the evidence of a real answer, so that a small context shows.
  const long = passage('Garden', 'Roses, tulips and lilies grow along each path. '.repeat(220));
  const tied = Array.from({ length: 3 }, (_, n) => ({
    ...passage('Library', `Room ${n} opens at ${n + 8}.`),
    score: 5,
  }));

  const scores = async (trace: Trace) => {
    const relevant = await scoreRelevancy(context, question, [answer, ...nonsense], trace);
    if (relevant.some(({ hash }) => hash !== answer.hash)) return unsound('It scores nonsense as relevant.');
    if (relevant.length === 0) return unsound('It scores the passage that holds the answer as irrelevant.');
    return passed('It tells an answer from nonsense.');
  };
  const cites = async (trace: Trace) => {
    const written = await generate(context, question, [long, answer], trace);
    const { kind } = readReply(seen.written, [long, answer], question.text);
    const cited = kind === 'cited' && written?.sources.map(({ path }) => path).join();
    return cited === answer.passage.path
      ? passed('It cites the passage that it used.')
      : unsound('It cannot cite: its answer does not name the passage that holds the fact.');
  };
  const declines = async (trace: Trace) =>
    (await generate(context, ask('How much does parking cost?'), [answer], trace))
      ? unsound('It cannot decline: it answered a question that the passages do not cover.')
      : passed('It declines what the passages do not cover.');
  const matches = async (trace: Trace) => {
    const opposites = [ask('How do I turn reminders off?'), ask('What colour are bananas?')];
    const taken = await judge(context, ask('How do I turn reminders on?'), opposites, trace);
    return taken
      ? unsound(`It takes ${taken === opposites[0] ? 'opposites' : 'unrelated questions'} for paraphrases.`)
      : passed('It tells opposite questions apart.');
  };
  const followsUp = async (trace: Trace) => {
    const history = [{ question: question.text, answer: 'At nine.' }];
    return expecting(
      /library/i.test((await standAlone(context, ask('And on Sundays?'), history, trace)).question.text),
    );
  };
  const tools = ['weather: the current weather\nArguments: {}'];

  return [
    ['validate', scores],
    ['rerank', (trace) => rerank(context, question, tied, trace).then(expecting)],
    ['generate', cites],
    ['generate', declines],
    ['match', matches],
    ['follow-up', followsUp],
    ['rewrite', async (trace) => expecting((await rewritesOf(context, question, trace)).length)],
    ['route', (trace) => chooseTool(context, ask('What is the weather now?'), tools, trace).then(expecting)],
  ];
}
