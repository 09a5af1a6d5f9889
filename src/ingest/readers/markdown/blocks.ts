import { posix } from 'node:path';
import type { Block } from '../../chunking/index.js';
import type * as Html from '../html/index.js';
import { Surroundings } from '../links/surroundings.js';
import { withoutOldFigures, withoutStruck } from '../struck.js';
import { bold } from './components.js';
import type { InlineContext } from './context.js';
import { splitFrontMatter } from './front-matter.js';
import { includeOf, isProse, partOf, type Include } from './includes.js';
import { cleanInline, plainText } from './inline.js';
import { Scanner, type Dialect, type RawBlock } from './scanner.js';
import { parseTag } from './tags.js';

/** The page that a text belongs to. */
export interface Page {
  around: Surroundings;
  /** Front matter, and the attributes that an included file was given. */
  values: ReadonlyMap<string, string>;
  /** The paths of the files that are being included, the innermost last. */
  chain: readonly string[];
}

const LINK_DEFINITION = /^ {0,8}\[([^[\]^\n]{1,100})\]: *<?((?=\S*[/.#])[^\s>]+)>?(?: +["'(].*["')])?$/gm;
const HEADING_ID = /\\?\{(?: ?#|: |\/\*| \.| data-| ?id=)[^{}]*\}\s*$/;
const OWN_ANCHOR =
  /\{(?:[: ]|\/\*){0,3}(?:#|id=")([^\s{}*\\"]{1,200})[^{}]{0,200}\}\s*$|<a [^<>]{0,200}?\b(?:name|id)="([^"]+)"/;
const CLOSING_TAG = /<\/([\w.]+)>|\{%-? ?end([\w-]+)|\{\{[<%] ?\/([\w-]+)/g;
const IMPORTED_PAGE =
  /^import \{? ?(\w{1,80})(?: as (\w{1,80}))?[^'"\n]{0,200} from ['"]([^'"\n]+\.mdx?)['"]/gm;
const CONSTANT = /^export const (\w+) = (?:(["'`])([^"'`\n]{0,500})\2|([\d.]+));?$/gm;
const TAB_EDGE = /^(?:<\/?Tab(?:Item|s)?\b[^<]*>|\{(?:% ?(?:end)?|\{[<%] ?\/?)tabs? [^{]*\})$/;
const NOINDEX = /<meta(?=[^<>]*\bname=["']robots["'])[^<>]*\bnoindex/i;
const MAX_VALUE_CHARS = 500;

let htmlReader: typeof Html | undefined;

export async function markdownBlocks(
  source: string,
  dialect: Dialect = 'markdown',
  page: Page = { around: new Surroundings(), values: new Map(), chain: [] },
): Promise<Block[]> {
  const scanner = new Scanner(source, dialect);
  page.around.hadComments ||= scanner.comments.found;
  const { context, imports } = await contextOf(scanner, page);
  const inCell = { ...context, inCell: true };
  const cell = (text: string): string => withoutOldFigures(cleanInline(text, inCell)).trim();

  const convert = async (block: RawBlock): Promise<Block[]> => {
    switch (block.kind) {
      case 'heading': {
        const [, id, name] = OWN_ANCHOR.exec(block.text) ?? [];
        const text = plainText(withoutOldFigures(cleanInline(block.text.replace(HEADING_ID, ''), context)));
        return [{ ...block, text, anchor: block.anchor ?? id ?? name }];
      }
      case 'text': {
        const tag = imports.size > 0 ? parseTag(block.text) : undefined;
        const target = tag?.length === block.text.length && !tag.closes && imports.get(tag.name);
        if (target) return includedBlocks({ target, values: tag.attributes }, page);
        return [{ ...block, text: withoutStruck(tidy(cleanInline(block.text, context), block.tight)) }];
      }
      case 'table':
        return [
          { kind: 'table', header: block.header.map(cell), rows: block.rows.map((row) => row.map(cell)) },
        ];
      case 'verbatim':
        return [{ kind: 'text', text: block.text }];
      case 'code':
        return [{ ...block, code: withSnippets(block.code, page) }];
      case 'include':
        return includedBlocks(block, page);
      case 'html': {
        page.around.hadComments ||= block.text.includes('<!--');
        const html = block.text
          .replace(/\{\/\*[^{}]*\*\/\}/g, '')
          .replace(/\b(colSpan|rowSpan)=\{(\d+)\}/g, '$1=$2');
        htmlReader ??= await import('../html/index.js');
        return htmlReader.htmlBlocks(html, (href) => page.around.link(href, context.from));
      }
      case 'head':
        page.around.saysNoindex ||= NOINDEX.test(block.text);
        return [];
      case 'script':
        return [];
    }
  };
  const blocks: Block[] = [];
  let tab: Block[] = [];
  for (const block of scanner.blocks) {
    const converted = await convert(block);
    for (const each of converted) blocks.push(each);
    // A heading inside a tab starts a passage that would not say which tab it belongs to.
    if (block.kind === 'heading') blocks.push(...tab);
    else if (block.kind === 'text' && TAB_EDGE.test(block.text)) tab = converted.slice(0, 1);
  }
  return blocks;
}

/** Takes the link definitions out of the text, and gathers what else one part of a page says about another. */
async function contextOf(
  { blocks, dialect }: Scanner,
  page: Page,
): Promise<{ context: InlineContext; imports: Map<string, string> }> {
  const links = new Map<string, string>();
  const closed = new Set<string>();
  const imports = new Map<string, string>();
  const values = new Map([...page.values].filter(([, value]) => value.length <= MAX_VALUE_CHARS));
  const addConstants = (script: string): void => {
    for (const [, name, , text, number] of script.matchAll(CONSTANT)) {
      values.set(name!.toLowerCase(), text ?? number!);
    }
  };
  const inSentences = new Set<string>();
  for (const block of blocks) {
    if (block.kind === 'code' || block.kind === 'include') continue;
    const text = block.kind === 'table' ? [block.header, block.rows].join() : block.text;
    for (const [, ...names] of text.matchAll(CLOSING_TAG)) closed.add(names.find(Boolean)!);
    if (block.kind === 'script') {
      addConstants(text);
      for (const [, name, alias, target] of text.matchAll(IMPORTED_PAGE)) {
        imports.set(alias ?? name!, target!);
      }
    } else if (imports.size > 0 && parseTag(text)?.length !== text.length) {
      for (const [, name] of text.matchAll(/<([A-Z]\w*)/g)) inSentences.add(name!);
    }
    if (block.kind !== 'text' || !text.includes(']:')) continue;
    block.text = text
      .replace(/^\*\[([^[\]\n]+)\]:/gm, '$1:')
      .replace(LINK_DEFINITION, (_, label: string, url: string) => (links.set(label.toLowerCase(), url), ''));
  }

  const partials = new Map<string, string>();
  for (const [name, target] of imports) {
    if (/^[a-z]/.test(name)) addConstants(page.around.include(target, page.chain)?.value ?? '');
    if (inSentences.has(name)) {
      partials.set(name, (await includedBlocks({ target }, page)).map(asSentence).join(' ').trim());
    }
  }
  const { around, chain } = page;
  const from = chain.at(-1) ?? around.path;
  return {
    imports,
    context: {
      links,
      closed,
      jsx: dialect === 'mdx',
      around,
      from,
      values,
      partials,
      tabNames: { byValue: new Map(), inOrder: [] },
    },
  };
}

function asSentence(block: Block): string {
  if (block.kind === 'table') return [block.header, ...block.rows].map((row) => row.join(', ')).join('; ');
  return block.kind === 'code' ? `\`${block.code}\`` : block.text;
}

/** A file that may not be included, or is not there, adds nothing. */
async function includedBlocks(
  { target, by, part, asCode, title, values }: Include,
  page: Page,
): Promise<Block[]> {
  const file = page.around.include(target, page.chain, by);
  if (!file) return [];
  if (asCode || !isProse(file.path)) {
    const code: Block = {
      kind: 'code',
      language: posix.extname(file.path).slice(1),
      code: partOf(file.value, part),
    };
    return [{ kind: 'text', text: bold(title ?? posix.basename(file.path)) }, code];
  }
  const given = [...(values ?? [])].map(([name, value]) => [name.toLowerCase(), value] as const);
  const { body } = await splitFrontMatter(file.value);
  const text = /^[\d:,-]+$/.test(part ?? '') ? file.value : body;
  return markdownBlocks(partOf(text, part), file.path.endsWith('.mdx') ? 'mdx' : 'markdown', {
    around: page.around,
    values: new Map([...page.values, ...given]),
    chain: [...page.chain, file.path],
  });
}

/** MkDocs and mdBook fill a listing from a file. A line that names no such file may be an example, and stays. */
function withSnippets(code: string, { around, chain }: Page): string {
  return code.replace(/^(?:--8<--|\{!|\{\{#include ).*/gm, (line) => {
    const include = includeOf(line.trim());
    const file = include && around.include(include.target, chain);
    return file ? partOf(file.value, include.part) : line;
  });
}

/** Drops the empty lines that removed tags leave. */
function tidy(text: string, nested = false): string {
  const lines = text
    .split('\n')
    .map((line) => line.trimEnd())
    .filter(Boolean);
  return nested ? lines.join('\n') : lines.join('\n').trimStart();
}
