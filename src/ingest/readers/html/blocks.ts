import type { Block } from '../../chunking/index.js';
import { type DomElement, type DomNode, isElement, TEXT_NODE } from './dom.js';

const BLOCK_TAGS = new Set(
  `address article aside blockquote body caption center dd details dialog div dl dt fieldset figcaption figure
   footer form h1 h2 h3 h4 h5 h6 header hr html li main nav ol p pre section summary table tbody td tfoot th
   thead tr ul`.split(/\s+/),
);
const MAX_SPAN = 50;

/** The blocks of an element. Text is not escaped, so `snake_case` and `a < b` stay findable as typed. */
export function blocksOf(root: DomElement): Block[] {
  const blocks: Block[] = [];
  let line = '';
  let marker = '';
  let inList = false;

  const flush = (): void => {
    const text = tidy(line);
    line = '';
    if (!text) return;
    blocks.push({ kind: 'text', text: marker + text, tight: inList && marker !== '' });
    inList = marker !== '';
    marker = '';
  };
  const add = (block: Block): void => {
    blocks.push(block);
    inList = false;
    marker = '';
  };

  const visit = (node: DomNode, depth: number): void => {
    if (!isElement(node) || !holdsBlocks(node)) {
      line += inline(node);
      return;
    }
    flush();
    const tag = node.localName;
    if (/^h[1-6]$/.test(tag)) {
      add({ kind: 'heading', level: Number(tag[1]), text: literal(node).replace(/\s+/g, ' ').trim() });
    } else if (tag === 'pre') {
      add({ kind: 'code', language: languageOf(node), code: literal(node).replace(/^\n|\n$/g, '') });
    } else if (tag === 'table' && !isLayout(node)) {
      for (const block of tableBlocks(node)) add(block);
    } else if (tag === 'ul' || tag === 'ol') {
      let number = Number(node.getAttribute('start')) || 1;
      for (const child of node.childNodes) {
        if (isElement(child) && child.localName === 'li') {
          marker = '  '.repeat(Math.min(depth, 8)) + (tag === 'ol' ? `${number++}. ` : '- ');
        }
        visit(child, depth + 1);
      }
      flush();
      marker = '';
    } else {
      for (const child of node.childNodes) visit(child, depth);
      if ((tag === 'dt' || tag === 'summary') && tidy(line) && !line.includes('**')) {
        line = `**${tidy(line)}**`;
      }
      flush();
    }
  };
  visit(root, 0);
  flush();
  return blocks;
}

function holdsBlocks(element: DomElement): boolean {
  return BLOCK_TAGS.has(element.localName) || element.children.some(holdsBlocks);
}

function tidy(text: string): string {
  const lines = text.split('\n').map((line) => line.replace(/ {2,}/g, ' ').trim());
  // A line of prose that starts with three backticks would open a fence.
  return lines
    .filter(Boolean)
    .join('\n')
    .replace(/^(?=```|~~~)/gm, '\\');
}

function inline(node: DomNode): string {
  if (!isElement(node)) {
    return node.nodeType === TEXT_NODE
      ? node.textContent.replace(/\s+/g, ' ').replace(/[\xad\u200b]/g, '')
      : '';
  }
  const tag = node.localName;
  if (tag === 'br') return '\n';
  if (tag === 'img') return node.getAttribute('alt') ?? '';
  if (['code', 'kbd', 'samp', 'tt', 'pre'].includes(tag)) {
    const code = literal(node).replace(/\s+/g, ' ');
    return around(code, (text) => (text.includes('`') ? `\`\` ${text} \`\`` : `\`${text}\``));
  }
  const text = node.childNodes.map(inline).join('');
  const href = tag === 'a' ? (node.getAttribute('href')?.trim() ?? '') : '';
  if (/^(?:https?|mailto|tg):/i.test(href)) {
    const address = href.replace(/[ ()]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`);
    return around(text, (label) => (label === href ? href : `[${label}](${address})`));
  }
  if ((tag === 'b' || tag === 'strong') && !/\*\*|\n/.test(text)) {
    return around(text, (bold) => `**${bold}**`);
  }
  if (tag === 'sup' && /^-?\d+$/.test(text)) return `^${text}`;
  return BLOCK_TAGS.has(tag) ? `\n${text}\n` : text;
}

/** Marks up the text and leaves the white space around it outside the marks. */
function around(text: string, mark: (inner: string) => string): string {
  const inner = text.trim();
  return inner ? text.replace(inner, () => mark(inner)) : text;
}

/** The characters as they are shown. Highlighters end lines with `<br>` or wrap each in a `<div>`. */
function literal(node: DomNode): string {
  if (!isElement(node)) return node.nodeType === TEXT_NODE ? node.textContent : '';
  if (node.localName === 'br') return '\n';
  const text = node.childNodes.map(literal).join('');
  const endsLine =
    node.localName === 'div' && !text.endsWith('\n') && !node.nextSibling?.textContent.startsWith('\n');
  return endsLine ? `${text}\n` : text;
}

function languageOf(pre: DomElement): string {
  for (const element of [
    pre.querySelector('code'),
    pre,
    pre.parentElement,
    pre.parentElement?.parentElement,
  ]) {
    const named = /\b(?:language-|lang-|highlight-(?:source-)?|sourceCode )([\w+#-]+)/.exec(
      element?.className ?? '',
    );
    const language = element?.getAttribute('data-language') ?? named?.[1];
    if (language && /^[\w+#-]+$/.test(language)) return language;
  }
  return '';
}

function rowsOf(element: DomElement): DomElement[] {
  return element.children.flatMap((child) => (child.localName === 'tr' ? [child] : rowsOf(child)));
}

/** A table that arranges a page or numbers the lines of a listing, rather than holding data. */
function isLayout(table: DomElement): boolean {
  if (table.getAttribute('role') === 'presentation' || table.querySelector('table, h1, h2')) return true;
  const rows = rowsOf(table);
  if (rows.length < 2 || rows.every((row) => row.children.length < 2)) return true;
  // A cell has no line breaks, and a listing without them is other code.
  return table.querySelectorAll('pre').some((pre) => literal(pre).trim().includes('\n'));
}

function tableBlocks(table: DomElement): Block[] {
  const rows = rowsOf(table);
  const grid = rows.map((): (string | undefined)[] => []);
  for (const [top, row] of rows.entries()) {
    let left = 0;
    for (const cell of row.children) {
      while (grid[top]![left] !== undefined) left++;
      const span = (name: string): number =>
        Math.min(Math.max(Number(cell.getAttribute(name)) || 1, 1), MAX_SPAN);
      const text = tidy(inline(cell));
      // A cell that spans rows is repeated, so that each row still makes sense in a chunk of its own.
      for (const [down, spanned] of grid.slice(top, top + span('rowspan')).entries()) {
        for (let across = 0; across < span('colspan'); across++) {
          spanned[left + across] = across === 0 && (down === 0 || text.length <= 200) ? text : '';
        }
      }
    }
  }
  const filled = grid.map((row) => Array.from(row, (cell) => cell ?? '')).filter((row) => row.some(Boolean));
  const [header = [], ...body] = filled;
  const width = body.reduce((most, row) => Math.max(most, row.length), header.length);
  const caption = table.querySelector('caption');
  return [
    { kind: 'text', text: caption ? tidy(inline(caption)) : '' },
    { kind: 'table', header: Array.from({ length: width }, (_, column) => header[column] ?? ''), rows: body },
  ];
}
