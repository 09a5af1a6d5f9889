import type { LoggedQuestion } from './question-log.js';

type Row = (string | number)[];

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

/** The file, in parts. The byte order mark makes Excel read it as UTF-8. */
export async function* questionsCsv(
  found: AsyncIterable<LoggedQuestion[]>,
  withSpaces: boolean,
): AsyncIterable<Buffer> {
  const { default: papa } = await import('papaparse');
  const quotes = (value: unknown) => typeof value === 'string';
  const lines = (rows: Row[]) => `${papa.unparse(rows, { escapeFormulae: FORMULA, quotes })}\r\n`;
  yield Buffer.from(`\ufeff${lines([withSpaces ? [...COLUMNS, 'spaces'] : COLUMNS])}`);
  for await (const questions of found) {
    const rows = questions.map((one) => (withSpaces ? [...rowOf(one), one.spaces.join(' ')] : rowOf(one)));
    if (rows.length > 0) yield Buffer.from(lines(rows));
  }
}

function rowOf({ at, question, answer, sources, outcome, cache, times, votes }: LoggedQuestion): Row {
  return [
    new Date(at).toISOString(),
    question,
    answer,
    sources.map(({ url, path }) => url ?? path).join('\n'),
    outcome,
    cache,
    times,
    votes.up,
    votes.down,
  ];
}
