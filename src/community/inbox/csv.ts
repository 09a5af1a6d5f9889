import type { LoggedQuestion } from './question-log.js';

const COLUMNS = [
  'time',
  'question',
  'answer',
  'sources',
  'outcome',
  'cache',
  'times',
  'upvotes',
  'downvotes',
];

/** A spreadsheet runs a cell that begins with one of these signs as a formula, even after spaces or in full width. */
const FORMULA = /^[\s\p{Cc}\p{Cf}]*[=+\-@＝＋－＠]|^[\t\r\n]/u;

/** The byte order mark makes Excel read the file as UTF-8. */
export async function questionsCsv(questions: readonly LoggedQuestion[]): Promise<string> {
  const { default: papa } = await import('papaparse');
  const rows = questions.map(({ at, question, answer, sources, outcome, cache, times, votes }) => [
    new Date(at).toISOString(),
    question,
    answer,
    sources.map(({ url, path }) => url ?? path).join('\n'),
    outcome,
    cache,
    times,
    votes.up,
    votes.down,
  ]);
  const quotes = (value: unknown) => typeof value === 'string';
  return `\ufeff${papa.unparse([COLUMNS, ...rows], { escapeFormulae: FORMULA, quotes })}\r\n`;
}
