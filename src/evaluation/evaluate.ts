import { z } from 'zod';
import { Trace } from '../cache/trace.js';
import type { Asker } from '../knowledge/scope.js';
import { ignoreModelError } from '../models/failure.js';
import type { Pipeline } from '../pipeline/pipeline.js';
import { recentTurns, type Turn } from '../pipeline/answer/turns.js';
import { MAX_QUESTION_LENGTH } from '../pipeline/question/reader.js';
import { withTopic } from '../pipeline/quoting/follow-up.js';
import { wouldReuse } from '../pipeline/stages/match.js';
import { standAlone } from '../pipeline/stages/transform.js';

export const labelledSchema = z.object({
  question: z.string().trim().min(1),
  gold: z.array(z.string()),
  answers: z.array(z.string()).default([]),
  history: z.array(z.object({ role: z.enum(['user', 'assistant']), text: z.string() })).default([]),
});
export const pairSchema = z.object({
  a: z.string().trim().min(1),
  b: z.string().trim().min(1),
  same: z.boolean(),
});

export type Labelled = z.infer<typeof labelledSchema>;
export type LabelledPair = z.infer<typeof pairSchema>;

export interface RetrievalScores {
  'hit@1': number;
  'hit@5': number;
  'mrr@10': number;
}

export interface AnswerScores {
  /** Of the unanswerable questions, how many got "not found". */
  declined: number;
  /** Of the answerable ones, how many did. */
  lost: number;
  /** Of the answerable ones with an expected text, the share whose answer holds it. */
  holdsExpected: number | null;
  /** Answers that a model's failure turned into quotations. */
  degraded: number;
}

export interface Evaluation extends RetrievalScores, Partial<AnswerScores> {
  questions: number;
  unanswerable: number;
  /** The same scores once follow-ups are made to stand alone. The plain ones use the last turn alone. */
  withHistory?: RetrievalScores;
}

export interface PairScores {
  pairs: number;
  same: number;
  /** Pairs labelled the same that would share an answer. */
  reused: number;
  /** Pairs labelled different that would share one. */
  wrongHits: number;
  wrong: { a: string; b: string }[];
}

const comparable = (text: string) =>
  text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\\*`_]/g, '')
    .replace(/\s+/g, ' ')
    .trim();
const clipped = ({ question }: Labelled) => question.slice(0, MAX_QUESTION_LENGTH);

function turnsOf({ history }: Labelled): Turn[] {
  const answerAfter = (at: number) => (history[at + 1]?.role === 'assistant' ? history[at + 1]!.text : '');
  return recentTurns(
    history.flatMap(({ role, text }, at) =>
      role === 'user' ? { question: text, answer: answerAfter(at) } : [],
    ),
  );
}

export async function evaluate(
  pipeline: Pipeline,
  rows: readonly Labelled[],
  withAnswers: boolean,
  asker: Asker,
): Promise<Evaluation> {
  const answerable = rows.filter(({ gold }) => gold.length > 0);
  const standingAlone = (row: Labelled) =>
    pipeline.withContext(asker, async (context) => {
      const [message, turns] = [context.reader.question(clipped(row)), turnsOf(row)];
      const rewritten = await standAlone(context, message, turns, new Trace()).catch(ignoreModelError);
      return (rewritten?.question ?? withTopic(context.reader, message, turns) ?? message).text.slice(
        0,
        MAX_QUESTION_LENGTH,
      );
    });
  return {
    questions: rows.length,
    unanswerable: rows.length - answerable.length,
    ...(await scoreRetrieval(pipeline, asker, answerable, clipped)),
    ...(rows.some(({ history }) => history.length > 0) && {
      withHistory: await scoreRetrieval(pipeline, asker, answerable, standingAlone),
    }),
    ...(withAnswers && (await scoreAnswers(pipeline, asker, rows))),
  };
}

async function scoreRetrieval(
  pipeline: Pipeline,
  asker: Asker,
  rows: Labelled[],
  queryOf: (row: Labelled) => string | Promise<string>,
): Promise<RetrievalScores> {
  const ranks: number[] = [];
  for (const row of rows) {
    const documents = [
      ...new Set((await pipeline.search(await queryOf(row), 100, asker)).map(({ path }) => path)),
    ];
    ranks.push(documents.findIndex((path) => row.gold.includes(path)) + 1 || Infinity);
  }
  const mean = (score: (rank: number) => number) =>
    ranks.reduce((sum, rank) => sum + score(rank), 0) / (ranks.length || 1);
  return {
    'hit@1': mean((rank) => Number(rank === 1)),
    'hit@5': mean((rank) => Number(rank <= 5)),
    'mrr@10': mean((rank) => (rank <= 10 ? 1 / rank : 0)),
  };
}

async function scoreAnswers(
  pipeline: Pipeline,
  asker: Asker,
  rows: readonly Labelled[],
): Promise<AnswerScores> {
  const counts = { declined: 0, lost: 0, degraded: 0, expected: 0, held: 0 };
  for (const row of rows) {
    const { answer, failure } = await pipeline.ask(clipped(row), { ...asker, history: turnsOf(row) });
    if (failure && failure !== 'no-key') counts.degraded++;
    if (answer.kind === 'not-found') counts[row.gold.length > 0 ? 'lost' : 'declined']++;
    if (row.gold.length === 0 || row.answers.length === 0) continue;
    counts.expected++;
    if (
      answer.kind !== 'not-found' &&
      row.answers.some((text) => comparable(answer.text).includes(comparable(text)))
    ) {
      counts.held++;
    }
  }
  const { expected, held, ...rest } = counts;
  return { ...rest, holdsExpected: expected > 0 ? held / expected : null };
}

/** Runs each pair through the keys, the guards and the model's verdict. It leaves no question remembered. */
export async function evaluatePairs(pipeline: Pipeline, pairs: readonly LabelledPair[]): Promise<PairScores> {
  const shared = [];
  for (const pair of pairs) {
    const reuses = await pipeline.withContext({}, async (context) => {
      const [a, b] = [context.reader.question(pair.a), context.reader.question(pair.b)];
      return a.hash === b.hash || wouldReuse(context, a, b, new Trace());
    });
    if (reuses) shared.push(pair);
  }
  const wrong = shared.filter(({ same }) => !same).map(({ a, b }) => ({ a, b }));
  return {
    pairs: pairs.length,
    same: pairs.filter(({ same }) => same).length,
    reused: shared.length - wrong.length,
    wrongHits: wrong.length,
    wrong,
  };
}
