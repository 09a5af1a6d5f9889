import { decodeText } from '../../../text/decode.js';
import type { Block } from '../../chunking/index.js';
import { addAnchors } from '../links/anchors.js';
import { Surroundings } from '../links/surroundings.js';
import { fromBlocks, leadingHeading, LeftOut, type Parsed, type Reader } from '../reader.js';
import { isDraft, splitFrontMatter } from './front-matter.js';
import { cleanInline, plainText, type InlineContext } from './inline.js';
import { scanBlocks, type Dialect } from './scanner.js';

const LINK_DEFINITION = /^ {0,3}\[([^[\]^\n]{1,100})\]: *<?((?=\S*[/.#])[^\s>]+)>?(?: +["'(].*["')])?$/gm;
const HEADING_ID = /\{(?:#|: |\/\*)[^{}]*\}\s*$/;

export const readMarkdown: Reader = (bytes, charset, around) =>
  read(decodeText(bytes, charset), 'markdown', around);
export const readMdx: Reader = (bytes, charset, around) => read(decodeText(bytes, charset), 'mdx', around);

export const readText: Reader = async (bytes, charset, around) => {
  const text = decodeText(bytes, charset);
  // Markdown is often saved as .txt; a heading above a blank line tells it from a commented listing.
  return /^# \S.*\n\n/.test(text) ? read(text, 'markdown', around) : fromBlocks(textBlocks(text));
};

async function read(text: string, dialect: Dialect, around = new Surroundings()): Promise<Parsed> {
  const matter = await splitFrontMatter(text);
  if (isDraft(around.path, matter)) throw new LeftOut('it is a draft');
  around.name(matter);
  const { title, description, values, body } = matter;
  const blocks = await markdownBlocks(body, dialect);
  if (description && !body.includes(description)) {
    blocks.splice(blocks[0]?.kind === 'heading' ? 1 : 0, 0, { kind: 'text', text: description });
  }
  addAnchors(blocks, around.generator);
  const parsed = await fromBlocks(blocks);
  const menuTitle = ['sidebar_label', 'sidebartitle', 'linktitle']
    .map((name) => values.get(name))
    .find(Boolean);
  return {
    title: title ?? parsed.title ?? menuTitle ?? leadingHeading(blocks),
    noindex: matter.noindex || (matter.hidden && around.seenGenerator !== 'Hugo'),
    chunks: parsed.chunks,
  };
}

/** Text whose characters all stand for themselves. */
export function textBlocks(text: string): Block[] {
  return scanBlocks(text.replaceAll('\f', '\n'), 'text').filter(
    (block): block is Block => block.kind !== 'verbatim' && block.kind !== 'html' && block.kind !== 'import',
  );
}

export async function markdownBlocks(source: string, dialect: Dialect = 'markdown'): Promise<Block[]> {
  const raw = scanBlocks(source, dialect);
  const links = new Map<string, string>();
  const closed = new Set<string>();
  for (const block of raw) {
    if (block.kind === 'code') continue;
    const text =
      block.kind === 'table' ? [block.header, block.rows].join() : 'text' in block ? block.text : '';
    if (text.includes('</')) for (const [, name] of text.matchAll(/<\/([\w.]+)>/g)) closed.add(name!);
    if (block.kind !== 'text' || !text.includes(']:')) continue;
    block.text = text.replace(LINK_DEFINITION, (_, label: string, url: string) => {
      links.set(label.toLowerCase(), url);
      return '';
    });
  }

  const jsx = dialect === 'mdx' || raw.some(({ kind }) => kind === 'import');
  const context: InlineContext = { links, closed, jsx };
  const cell = (text: string): string => cleanInline(text, context).trim();
  const blocks: Block[] = [];
  for (const block of raw) {
    switch (block.kind) {
      case 'heading':
        blocks.push({ ...block, text: plainText(cleanInline(block.text.replace(HEADING_ID, ''), context)) });
        break;
      case 'text':
        blocks.push({ ...block, text: tidy(cleanInline(block.text, context), block.tight) });
        break;
      case 'table':
        blocks.push({
          kind: 'table',
          header: block.header.map(cell),
          rows: block.rows.map((row) => row.map(cell)),
        });
        break;
      case 'verbatim':
        blocks.push({ kind: 'text', text: block.text });
        break;
      case 'code':
        blocks.push(block);
        break;
      case 'html':
        for (const inner of (await import('../html/index.js')).htmlBlocks(block.text)) blocks.push(inner);
    }
  }
  return blocks;
}

/** Drops the empty lines that removed tags leave, and turns a `:::note` box into a label. */
function tidy(text: string, nested = false): string {
  const lines = text
    .split('\n')
    .map((line) =>
      line.includes(':::')
        ? line.replace(/^ *:{3,}(?: ?\{?(\w+)\}?(?:\[(.*)\])?|$)/, (_, kind?: string, title?: string) =>
            kind ? `**${title ?? kind}**` : '',
          )
        : line,
    )
    .map((line) => line.trimEnd())
    .filter(Boolean);
  return nested ? lines.join('\n') : lines.join('\n').trimStart();
}
