import type { Chunk } from '../../../knowledge/passage.js';
import { namesQuestionAndAnswer, rolesOf } from './columns.js';
import { cleanCell, entryChunks, sheetChunks } from './entries.js';

type Fields = Record<string, unknown>;

const SECTION_KEYS = ['category', 'section', 'title', 'name', 'topic'];
const MAX_DEPTH = 8;
const MAX_VALUES_IN_FIELD = 5000;

export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/**
 * The entries in parsed JSON or YAML, or undefined if it is not a table. Nested data must name its questions
 * and answers, so that a settings file with its secrets is not taken for one.
 */
export async function recordChunks(data: unknown, format: 'json' | 'yaml'): Promise<Chunk[] | undefined> {
  const list: unknown[] = Array.isArray(data) ? data : [];
  if (list.length > 0 && format === 'json' && list.every(Array.isArray)) {
    return sheetChunks(list.map((row: unknown[]) => row.map((cell) => textOf(cell))));
  }
  let entries = [...entriesIn(data, '', 0, new Set())];
  if (entries.length === 0 && format === 'json') {
    entries = list.filter(isFields).map((fields) => ({ fields, section: '' }));
  }
  if (entries.length === 0) return undefined;

  const chunks: Chunk[] = [];
  for (const { fields, section } of entries) {
    const names = Object.keys(fields).filter((name) => !name.startsWith('@'));
    const values = names.map((name) => textOf(fields[name]));
    for (const chunk of await entryChunks(names, values, rolesOf(names), section)) chunks.push(chunk);
  }
  return chunks;
}

/** `seen` keeps YAML aliases from multiplying the work. */
function* entriesIn(
  value: unknown,
  section: string,
  depth: number,
  seen: Set<unknown>,
): Generator<{ fields: Fields; section: string }> {
  if (typeof value !== 'object' || value === null || depth > MAX_DEPTH || seen.has(value)) return;
  seen.add(value);
  if (!isFields(value)) {
    const items = value as unknown[];
    const isTable = items.some((item) => isFields(item) && isEntry(item, depth + 1));
    for (const item of items) {
      // In a list of entries, one that lacks its answer is an entry still.
      if (isTable && isFields(item) && !seen.has(item)) yield { fields: item, section };
      else yield* entriesIn(item, section, depth + 1, seen);
      seen.add(item);
    }
  } else if (isEntry(value, depth)) {
    yield { fields: value, section };
  } else {
    const name =
      depth > 0 ? SECTION_KEYS.map((key) => value[key]).find((name) => typeof name === 'string') : undefined;
    for (const [key, child] of Object.entries(value)) {
      if (typeof child === 'string' && /[?？؟]\s*$/.test(key)) {
        yield { fields: { question: key, answer: child }, section };
      } else yield* entriesIn(child, name ?? section, depth + 1, seen);
    }
  }
}

function isEntry(fields: Fields, depth: number): boolean {
  const names = Object.keys(fields);
  if (!namesQuestionAndAnswer(names)) return false;
  const { question, answer } = rolesOf(names);
  const reply = fields[names[answer]!];
  if (Array.isArray(reply) && reply.some(isFields) && !/answer/i.test(names[answer]!)) return false;
  // Deep in a file, `name` beside `body` is more likely a build step than a question.
  return names[question] !== 'name' || depth <= 1 || /answer/i.test(names[answer]!);
}

function textOf(value: unknown, budget = { values: MAX_VALUES_IN_FIELD }, depth = 0): string {
  if (--budget.values < 0 || depth > 50) {
    throw new Error('an entry is nested too deeply, or repeats an alias too often');
  }
  if (typeof value === 'string') return cleanCell(value);
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  const inner = (item: unknown): string => textOf(item, budget, depth + 1);
  if (Array.isArray(value)) {
    const items = value.map(inner).filter(Boolean);
    return items.join(items.some((item) => /[.!?。]$|\n/.test(item)) ? '\n' : ', ');
  }
  if (!isFields(value)) return '';
  const pairs = Object.entries(value).filter(([key]) => !key.startsWith('@'));
  return pairs.map(([key, item]) => (key === 'text' ? inner(item) : `${key}: ${inner(item)}`)).join('\n');
}
