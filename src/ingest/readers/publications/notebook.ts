import { stripVTControlCharacters } from 'node:util';
import { z } from 'zod';
import { parseJson } from '../../../platform/json.js';
import { decodeText } from '../../../text/decode.js';
import { readMarkdown } from '../markdown/index.js';
import type { Reader } from '../reader.js';

/** Past this an output is a log or a dump of data, and would crowd out the text. */
const MAX_OUTPUT_CHARS = 1000;
/** What Python prints for a figure or a widget. */
const OBJECT_NAME = /^\[?<[^<>\n]*>\]?$/;

const lines = z
  .union([z.string(), z.array(z.string()).transform((parts) => parts.join(''))])
  .optional()
  .catch(undefined);
const output = z.object({
  text: lines,
  data: z.object({ 'text/plain': lines, 'text/markdown': lines }).optional(),
});
const cell = z.object({
  cell_type: z.string(),
  source: lines,
  // Version 3 of the format has these two.
  input: lines,
  level: z.int().min(1).max(6).catch(1),
  outputs: z.array(output).catch([]),
  metadata: z.object({ tags: z.array(z.string()) }).catch({ tags: [] }),
});
const cells = z.object({ cells: z.array(cell) });
const notebook = z.union([
  cells.extend({
    metadata: z
      .object({
        title: z.string().optional(),
        kernelspec: z.object({ language: z.string().optional() }).optional(),
        language_info: z.object({ name: z.string().optional() }).optional(),
      })
      .optional()
      .catch(undefined),
  }),
  z.object({ worksheets: z.array(cells) }).transform(({ worksheets }) => ({
    cells: worksheets.flatMap((sheet) => sheet.cells),
    metadata: undefined,
  })),
]);

/** A Jupyter notebook, as the Markdown page that it would be exported to. */
export const readNotebook: Reader = async (bytes, charset, around) => {
  const book = parseJson(notebook, decodeText(bytes, charset));
  if (!book) throw new Error('broken notebook: it is not JSON with a list of cells');
  const { title, kernelspec, language_info } = book.metadata ?? {};
  const language = /^[\w+#-]*/.exec(language_info?.name ?? kernelspec?.language ?? '')![0];
  const page = book.cells.flatMap((one, at) => markdownOf(one, language, at === 0)).join('\n\n');
  const parsed = await readMarkdown(Buffer.from(page), 'utf-8', around);
  return { ...parsed, title: title ?? parsed.title };
};

function markdownOf(one: z.infer<typeof cell>, language: string, isFirst: boolean): string[] {
  const source = one.source ?? one.input ?? '';
  const isRemoved = (part: string) =>
    one.metadata.tags.some((tag) => tag.replace('_', '-') === `remove-${part}`);
  if (isRemoved('cell')) return [];
  if (one.cell_type === 'heading') return [`${'#'.repeat(one.level)} ${source}`];
  if (one.cell_type === 'markdown') return [source];
  // Quarto keeps its front matter in a raw cell.
  if (one.cell_type !== 'code') return isFirst && source.startsWith('---') ? [source] : fenced(source, '');
  const outputs = (isRemoved('output') ? [] : one.outputs).flatMap(({ text, data }) => {
    if (data?.['text/markdown']) return data['text/markdown'];
    const shown = stripVTControlCharacters(text ?? data?.['text/plain'] ?? '').trimEnd();
    if (OBJECT_NAME.test(shown)) return [];
    return fenced(shown.length > MAX_OUTPUT_CHARS ? `${shown.slice(0, MAX_OUTPUT_CHARS)}…` : shown, 'output');
  });
  return [...(isRemoved('input') ? [] : fenced(source, language)), ...outputs];
}

function fenced(code: string, language: string): string[] {
  const longest = (code.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = '`'.repeat(longest + 1);
  return code.trim() ? [`${fence}${language}\n${code.trimEnd()}\n${fence}`] : [];
}
