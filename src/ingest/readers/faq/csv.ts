import Papa from 'papaparse';
import { decodeText } from '../../../text/decode.js';
import type { Reader } from '../reader.js';
import { namesQuestionAndAnswer } from './columns.js';
import { sheetChunks } from './entries.js';
import { withoutFence } from './fence.js';

const DELIMITERS = ['\t', ';', ',', '|'];

/** CSV and TSV alike: the extension says little about the delimiter. */
export const readCsv: Reader = async (bytes, charset) => {
  const whole = withoutFence(decodeText(bytes, charset));
  const declared = /^"?sep=(.)"?[,;\t]*\n/i.exec(whole);
  const text = declared ? whole.slice(declared[0].length - 1) : whole;
  const delimiter = declared?.[1] ?? detectDelimiter(text);
  return { chunks: await sheetChunks(rejoinOverflow(rowsOf(text, delimiter), delimiter)) };
};

/** The delimiter that gives a known header or, failing that, the most rows of one width. */
function detectDelimiter(text: string): string {
  const scores = DELIMITERS.map((delimiter) => {
    const { data } = Papa.parse<string[]>(text, {
      delimiter,
      newline: '\n',
      preview: 60,
      skipEmptyLines: 'greedy',
    });
    if (data.slice(0, 20).some(namesQuestionAndAnswer)) return Infinity;
    const widths = data.map((row) => row.length).filter((width) => width > 1);
    const alike = Math.max(0, ...widths.map((width) => widths.filter((other) => other === width).length));
    // A space after it marks a comma or semicolon as punctuation.
    const spaced = data.filter((row) => row.slice(1).some((cell) => cell.startsWith(' '))).length;
    return alike - spaced / 2;
  });
  const best = Math.max(...scores);
  return best > 0 ? DELIMITERS[scores.indexOf(best)]! : '\t';
}

function rowsOf(text: string, delimiter: string): string[][] {
  const parse = (source: string, fastMode?: true): Papa.ParseResult<string[]> =>
    Papa.parse<string[]>(source, { delimiter, newline: '\n', fastMode });
  const strict = parse(text);
  // Typed by hand: `question, "an answer, with a comma"`.
  const padded = strict.data.some((row) => row.some((cell) => /^ +"/.test(cell)));
  const { data, errors } = padded ? parse(unpad(text, delimiter)) : strict;
  const [error] = errors;
  if (!error) return data;
  // Tab-separated files are often written with no quoting at all.
  if (delimiter === '\t') return parse(text, true).data;
  const line = text.slice(0, error.index).split('\n').length;
  throw new Error(
    `broken CSV: the quoted value on line ${line} is not closed; write a quote inside it as ""`,
  );
}

function unpad(text: string, delimiter: string): string {
  const start = `^|\\u{${delimiter.codePointAt(0)!.toString(16)}}`;
  return text.replace(new RegExp(`(${start}) *("[^"]*(?:""[^"]*)*")`, 'gmu'), '$1$2');
}

/** An unquoted delimiter in the last column splits it; the header says how many columns there are. */
function rejoinOverflow(rows: string[][], delimiter: string): string[][] {
  const last = (rows.slice(0, 20).find(namesQuestionAndAnswer)?.length ?? Infinity) - 1;
  return rows.map((row) => {
    const end = row.findLastIndex((cell) => cell.trim() !== '');
    return end > last ? [...row.slice(0, last), row.slice(last, end + 1).join(delimiter)] : row;
  });
}
