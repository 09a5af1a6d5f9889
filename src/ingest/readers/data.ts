import { messageOf } from '../../platform/errors.js';
import { decodeText } from '../../text/decode.js';
import { withoutFence } from './faq/fence.js';
import { isFields, recordChunks } from './faq/records.js';
import { readOpenApi } from './openapi/index.js';
import { LeftOut, type Parsed, type Reader } from './reader.js';

/** Real descriptions reuse one anchor hundreds of times; nested aliases pass this within a few levels. */
const MAX_ALIAS_COUNT = 10_000;
const REDIRECT_FIELD = /^(?:[01]$|from|to|source|src|dest|target|old|new|redirect|path)/i;

/** JSON, or JSON Lines: each is often saved under the other's extension. */
export const readJson: Reader = (bytes, charset) => {
  const text = withoutFence(decodeText(bytes, charset));
  return readData(text.trim() ? parseJson(text) : [], 'json');
};

export const readYaml: Reader = async (bytes, charset) => {
  const text = withoutFence(decodeText(bytes, charset));
  const { parseAllDocuments } = await import('yaml');
  const values = parseAllDocuments(text, {
    merge: true,
    uniqueKeys: false,
    logLevel: 'error',
    prettyErrors: false,
  }).map((document): unknown => {
    const [error] = document.errors;
    if (error) throw new Error(`broken YAML on line ${lineAt(text, error.pos[0])}: ${error.message}`);
    try {
      return document.toJS({ maxAliasCount: MAX_ALIAS_COUNT }) as unknown;
    } catch (cause) {
      throw new Error(`broken YAML: ${messageOf(cause)}`, { cause });
    }
  });
  const filled = values.filter((value) => value !== null);
  return readData(filled.length === 1 ? filled[0] : filled, 'yaml');
};

async function readData(data: unknown, format: 'json' | 'yaml'): Promise<Parsed> {
  if (Array.isArray(data) && data.length === 0) return { chunks: [] };
  if (isRedirectList(data)) throw new LeftOut('it is a list of redirects');
  if (isFields(data) && (data.openapi ?? data.swagger) && (data.info ?? data.paths)) return readOpenApi(data);
  const chunks = await recordChunks(data, format);
  if (!chunks) throw new Error('it is neither a table of questions and answers nor an OpenAPI description');
  return { chunks };
}

/** Rows that lead from one address to another, and hold no sentence. */
function isRedirectList(data: unknown): boolean {
  const isAddress = (value: unknown) =>
    typeof value === 'string' && /^(?:\^?\/|https?:)\S*$|^\S+\.(?:mdx?|html)$/.test(value);
  const isRedirect = (row: unknown): boolean => {
    const fields = typeof row === 'object' && row !== null ? Object.entries(row) : [];
    const ends = fields
      .filter(([name]) => REDIRECT_FIELD.test(name))
      .map(([, value]: [string, unknown]) => [value].flat());
    const hasSentence = fields.some(([, value]) => typeof value === 'string' && /\s/.test(value));
    return !hasSentence && ends.filter((values) => values.every(isAddress)).length >= 2;
  };
  return Array.isArray(data) && data.every(isRedirect);
}

/** Comments and trailing commas, which editors allow, are blanked so that line numbers stay true. */
function parseJson(source: string): unknown {
  const blank = (found: string): string => (found.startsWith('"') ? found : found.replace(/./g, ' '));
  const text = source
    .replace(/"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|\/\/.*|\/\*[^]*?(?:\*\/|$)/g, blank)
    .replace(/"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|,(?=\s*[}\]])/g, blank);
  try {
    return JSON.parse(text);
  } catch (error) {
    const lines = text.split('\n');
    const whole = (line = ''): boolean => /^\s*(?:\{.*\}|\[.*\])\s*$/.test(line);
    if (whole(lines.find((line) => line.trim()))) return lines.flatMap(parseLine);
    const position = /at position (\d+)/.exec(messageOf(error))?.[1];
    const line = position && lineAt(text, Number(position));
    throw new Error(`broken JSON${line ? ` on line ${line}` : ''}: ${causeOf(error)}`, { cause: error });
  }
}

function parseLine(line: string, index: number): unknown[] {
  try {
    return line.trim() ? [JSON.parse(line)] : [];
  } catch (error) {
    throw new Error(`broken JSON on line ${index + 1}: ${causeOf(error)}`, { cause: error });
  }
}

function lineAt(text: string, position: number): number {
  return text.slice(0, position).split('\n').length;
}

/** Without the excerpt that V8 adds, since the file may hold secrets and the reason is logged. */
function causeOf(error: unknown): string {
  return messageOf(error).replace(/, (?:\.\.\.)?".*| (?:in JSON )?at position.*/s, '');
}
