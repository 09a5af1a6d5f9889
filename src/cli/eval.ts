import {
  labelledSchema,
  pairSchema,
  type Evaluation,
  type PairScores,
  type RetrievalScores,
} from '../evaluation/evaluate.js';
import { UsageError } from '../platform/errors.js';
import { counted } from '../text/plural.js';
import { printResult, readJsonLines, withAssistant, type JsonFlag, type SpaceFlag } from './session.js';

export function evaluateFile(
  file: string | undefined,
  flags: JsonFlag & SpaceFlag & { answers?: boolean; pairs?: string },
): Promise<void> {
  if (flags.pairs) {
    const pairs = readJsonLines(flags.pairs, pairSchema);
    return withAssistant(async (assistant) =>
      printResult(await assistant.evaluatePairs(pairs), flags, describePairs),
    );
  }
  if (!file) throw new UsageError('Name a file of labelled questions, or use --pairs <file>.');
  const rows = readJsonLines(file, labelledSchema);
  return withAssistant(async (assistant) => {
    if (assistant.status().passages === 0) {
      throw new UsageError('The knowledge base is empty. Ingest the documents first.');
    }
    printResult(
      await assistant.evaluate(rows, flags.answers ?? false, { space: flags.space }),
      flags,
      describeEvaluation,
    );
  });
}

const describeScores = (scores: RetrievalScores) =>
  `hit@1 ${scores['hit@1'].toFixed(3)}  hit@5 ${scores['hit@5'].toFixed(3)}  MRR@10 ${scores['mrr@10'].toFixed(3)}`;

function describeEvaluation(result: Evaluation): string {
  const { questions, unanswerable, withHistory, declined, lost, holdsExpected, degraded } = result;
  return [
    `${counted(questions, 'question')}, ${unanswerable} unanswerable`,
    describeScores(result),
    withHistory && `${describeScores(withHistory)}  (with history)`,
    declined !== undefined &&
      `Declined ${declined} of ${unanswerable} unanswerable, and lost ${lost} of ${questions - unanswerable} answerable`,
    typeof holdsExpected === 'number' &&
      `The answer holds the expected text: ${(100 * holdsExpected).toFixed(1)}%`,
    degraded &&
      `${counted(degraded, 'answer was a quotation', 'answers were quotations')}, because the model failed`,
  ]
    .filter(Boolean)
    .join('\n');
}

function describePairs({ pairs, same, reused, wrongHits, wrong }: PairScores): string {
  return [
    `Reused ${reused} of ${counted(same, 'pair')} labelled the same`,
    `Wrong hits: ${wrongHits} of ${counted(pairs - same, 'pair')} labelled different`,
    ...wrong.slice(0, 20).map(({ a, b }) => `  ${a}\n    = ${b}`),
  ].join('\n');
}
