import type { Chunk } from '../../../knowledge/passage.js';
import { isWebUrl } from '../../../platform/url.js';
import { chunkBlocks, type Block } from '../../chunking/index.js';
import { markdownBlocks, textBlocks } from '../markdown/index.js';
import { namesQuestionAndAnswer, rolesOf, type Role } from './columns.js';
import { tablesIn } from './tables.js';

const ROWS_ABOVE_HEADER = 20;
const LONGEST_TITLE = 200;
const MARKUP = /<\/(?:p|a|b|i|em|li|strong|div|span|code)>|<br ?\/?>/i;
const QUESTION_MARK = /[?？؟]$/;

/** The rows of a sheet as people keep it: one table or several, each perhaps under a title, with or without a header. */
export async function sheetChunks(cells: readonly (readonly string[])[], section?: string): Promise<Chunk[]> {
  const tables = tablesIn(cells.map((row) => row.map(cleanCell)));
  const chunks: Chunk[][] = [];
  for (const rows of tables) {
    // Among several tables, the title is what tells the rows of one from those of another.
    const [title, ...others] = rows[0]!.filter(Boolean);
    const isTitled = tables.length > 1 && others.length === 0 && title!.length <= LONGEST_TITLE;
    chunks.push(await tableChunks(rows, isTitled ? [section, title].filter(Boolean).join(' > ') : section));
  }
  return chunks.flat();
}

async function tableChunks(filled: string[][], section?: string): Promise<Chunk[]> {
  const margin = filled.reduce((least, row) => Math.min(least, row.findIndex(Boolean)), Infinity);
  const rows = filled.map((row) => row.slice(margin));
  const { header, first } = findHeader(rows);

  // A title or a date above the header is decoration; a longer note is content.
  const above = rows
    .slice(0, header.length > 0 ? first - 1 : first)
    .map((row) => row.filter(Boolean).join(' '));
  const chunks = await chunkBlocks(above.filter((line) => line.length > LONGEST_TITLE).flatMap(textBlocks));
  const body = rows.slice(first).filter((row) => row.join('\0') !== header.join('\0'));
  const roles = header.length > 0 ? rolesOf(header) : { question: -1, answer: -1, url: -1 };
  if (roles.question < 0 || roles.answer < 0) Object.assign(roles, rolesByContent(body, roles));
  for (const row of body) {
    for (const chunk of await entryChunks(header, row, roles, section)) chunks.push(chunk);
  }
  return chunks;
}

function findHeader(rows: string[][]): { header: string[]; first: number } {
  const top = rows.slice(0, ROWS_ABOVE_HEADER);
  const widths = rows.slice(0, 200).map((row) => row.filter(Boolean).length);
  const usual = widths.toSorted((a, b) => a - b)[widths.length >> 1] ?? 0;
  const named = top.findIndex(namesQuestionAndAnswer);
  const at =
    named >= 0 ? named : widths.findIndex((width) => width >= Math.min(usual, Math.max(2, usual * 0.75)));
  const row = rows[at] ?? [];
  const isData =
    usual < 2 ||
    rows.length === at + 1 ||
    row.some(
      (cell) =>
        cell.length > 80 ||
        (QUESTION_MARK.test(cell) && rows[at + 1]?.some((below) => QUESTION_MARK.test(below))),
    );
  return named < 0 && isData ? { header: [], first: Math.max(at, 0) } : { header: row, first: at + 1 };
}

/** Whatever the columns are called, one of mostly questions is followed by its answers. */
function rolesByContent(rows: string[][], named: Record<Role, number>): Partial<Record<Role, number>> {
  const sample = rows.slice(0, 200);
  const asks = (column: number): boolean =>
    sample.filter((row) => QUESTION_MARK.test(row[column] ?? '')).length * 2 >= sample.length;
  const question = (sample[0] ?? []).findIndex((_, column) => asks(column));
  return question >= 0 ? { question, answer: question + 1 } : { question: named.question, answer: -1 };
}

/** One entry: the question is the heading, and every other value follows the answer under its name. */
export async function entryChunks(
  names: readonly string[],
  values: readonly string[],
  roles: Record<Role, number>,
  section?: string,
): Promise<Chunk[]> {
  const answer = values[roles.answer] ?? '';
  const link = (values[roles.url] ?? '').replace(/^\[[^\]]*\]\((\S+)\)$/, '$1');
  const url = isWebUrl(link) && !/\s/.test(link) ? link : undefined;
  const others = (await Promise.all(values.map(withoutMarkup))).flatMap((value, column) => {
    const used = column === roles.answer || (column === roles.question && roles.answer >= 0);
    if (!value || used || (url && column === roles.url && link === values[column])) return [];
    return names[column] ? `${names[column]}: ${value}` : value;
  });
  const body = [
    ...(MARKUP.test(answer) ? await markdownBlocks(answer) : textBlocks(answer)),
    ...textBlocks(others.join('\n')),
  ];
  const chunks = await chunkBlocks([
    { kind: 'heading', level: 1, text: section ?? '' },
    { kind: 'heading', level: 2, text: await withoutMarkup(values[roles.question] ?? '') },
    ...body.map((block): Block => (block.kind === 'heading' ? { kind: 'text', text: block.text } : block)),
  ]);
  return url ? chunks.map((chunk) => ({ ...chunk, url })) : chunks;
}

async function withoutMarkup(value: string): Promise<string> {
  if (!MARKUP.test(value)) return value;
  const lines = (await markdownBlocks(value)).map((block) => {
    if (block.kind === 'table') return [block.header, ...block.rows].map((row) => row.join(' | ')).join('\n');
    return block.kind === 'code' ? block.code : block.text;
  });
  return lines.join('\n');
}

export function cleanCell(cell: string): string {
  return cell
    .replace(/\r\n?/g, '\n')
    .replaceAll('\xa0', ' ')
    .replaceAll('\u200b', '')
    .trim()
    .normalize('NFC');
}
