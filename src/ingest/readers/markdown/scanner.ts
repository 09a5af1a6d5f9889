import type { Block } from '../../chunking/index.js';

/** Blocks whose inline text is still as written. `verbatim` is indented code; `html` a table or `<pre>`. */
export type RawBlock = Block | { kind: 'verbatim' | 'html'; text: string } | { kind: 'import' };

/** Plain text has fences, tables, lists and underlined headings too, but `#` and `<` mean nothing there. */
export type Dialect = 'markdown' | 'mdx' | 'text';

const FENCE =
  /^((?: {0,3}>){0,5}[ \t]*)((?:[-+*]|\d{1,9}[.)]) +)?(`{3,}(?![^`]*`)|~{3,}(?![^~]*~))[ \t]*\{?\.?([\w+#-]*)/;
/** Generators put an anchor right after the marks; taken for code, it would turn the rest inside out. */
const CLOSING_FENCE = /^(?:`+|~+)(?:<a (?:name|id)="[^"]*"><\/a>){0,10}$/;
const LIST_ITEM = /^[ \t]*(?:[-+*•]|\d{1,9}[.)])[ \t]+/;
const RULE = /^ {0,3}(?:-[- ]{2,}|\*[* ]{2,}|_[_ ]{2,})$/;
const IMPORT = /^(?:import (?:[\w*{][^'"]* from )?['"][^'"]+['"];?$|import (?:\w+, )?\{$)/;
const EXPORT = /^export (?:const|let|default|function|\{)/;
const HIDDEN_OR_HTML = /^\s*(?:(<!--)|(\{\/\*)|<(script|style|table|pre)(?:[\s>]|$))/i;

/**
 * Finds the blocks of a Markdown text in one pass over its lines. A full parser would build a tree that has
 * to be written back to Markdown, at several times the cost; chunking needs only the edges of blocks.
 */
export function scanBlocks(source: string, dialect: Dialect): RawBlock[] {
  const lines = source.split('\n');
  const blocks: RawBlock[] = [];
  const markup = dialect !== 'text';
  const neverClosed = new Set<string>();
  let paragraph: string[] = [];
  let tight = false;
  let listIndent = 0;

  const flush = (): void => {
    if (paragraph.length > 0) blocks.push({ kind: 'text', text: paragraph.join('\n'), tight });
    paragraph = [];
    tight = false;
  };
  const add = (block: RawBlock): void => {
    flush();
    blocks.push(block);
  };
  const findLine = (from: number, test: (line: string) => boolean): number => {
    let at = from;
    while (at < lines.length && !test(lines[at]!)) at++;
    return at;
  };

  for (let at = 0; at < lines.length; at++) {
    const line = lines[at]!.trimEnd();
    if (!line) {
      flush();
      continue;
    }
    const indent = indentOf(line);
    const fresh = paragraph.length === 0;
    if (fresh && indent === 0) listIndent = 0;

    const fence = FENCE.exec(line);
    if (fence && (markup || fence[3]!.startsWith('`'))) {
      const [, prefix = '', marker = '', marks = '', language = ''] = fence;
      const quoted = prefix.includes('>');
      const margin = new RegExp(
        quoted ? `^[ >]{0,${prefix.length}}` : `^[ \\t]{0,${(prefix + marker).length}}`,
      );
      const closes = (next: string): boolean => {
        const rest = (quoted ? next.replace(margin, '') : next).trim();
        if (!rest.startsWith(marks) || !CLOSING_FENCE.test(rest)) return false;
        return quoted || indentOf(next) < indent + marker.length + 4;
      };
      const end = findLine(at + 1, (next) => closes(next) || (quoted && !/^\s*>/.test(next)));
      const code = lines
        .slice(at + 1, end)
        .map((next) => (prefix || marker ? next.replace(margin, '') : next));
      if (end === lines.length && code.at(-1) === '') code.pop();
      if (/\d/.test(marker)) add({ kind: 'text', text: marker.trim() });
      add({ kind: 'code', language, code: code.join('\n') });
      at = closes(lines[end] ?? '') ? end : end - 1;
      continue;
    }

    if (
      fresh &&
      dialect === 'markdown' &&
      indent >= listIndent + 4 &&
      !/^\s*(?:[<|]|[-+*] |\d+\. )/.test(line)
    ) {
      const end = findLine(at, (next) => !next.trim() || indentOf(next) < listIndent + 4 || FENCE.test(next));
      add({ kind: 'verbatim', text: lines.slice(at, Math.max(end, at + 1)).join('\n') });
      at = Math.max(end - 1, at);
      continue;
    }

    if (markup && fresh && (IMPORT.test(line) || (dialect === 'mdx' && EXPORT.test(line)))) {
      dialect = 'mdx';
      add({ kind: 'import' });
      at = findLine(at + 1, (next) => !next.trim() || /^[#<]/.test(next)) - 1;
      continue;
    }

    const opened = markup ? HIDDEN_OR_HTML.exec(line) : null;
    if (opened && (!opened[2] || dialect === 'mdx')) {
      const tag = opened[3]?.toLowerCase();
      const closer = tag ? `</${tag}>` : opened[1] ? '-->' : '*/}';
      const closerIn = (text: string): number =>
        text.search(new RegExp(closer.replace(/[*}]/g, '\\$&'), 'i'));
      const end = neverClosed.has(closer) ? lines.length : findLine(at, (next) => closerIn(next) >= 0);
      if (end === lines.length) neverClosed.add(closer);
      else if (tag || end > at) {
        const last = lines[end]!;
        const stop = closerIn(last) + closer.length;
        const text = [...lines.slice(at, end), last.slice(0, stop)].join('\n');
        if (tag === 'table' || tag === 'pre') add({ kind: 'html', text });
        lines[end] = last.slice(stop);
        at = end - 1;
        continue;
      }
    }

    const heading = markup && indent < listIndent + 4 ? headingOf(line.trimStart()) : undefined;
    if (heading) {
      add(heading);
    } else if (paragraph.length === 1 && /^ {0,3}(?:={2,}|-{2,})$/.test(line) && canBeTitle(paragraph[0]!)) {
      add({ kind: 'heading', level: line.endsWith('=') ? 1 : 2, text: paragraph.pop()! });
    } else if (RULE.test(line)) {
      flush();
    } else if (line.includes('|') && isDelimiterRow(lines[at + 1] ?? '')) {
      const end = findLine(at + 2, (next) => !next.includes('|') || FENCE.test(next) || /^#+ /.test(next));
      add({ kind: 'table', header: cellsOf(line), rows: lines.slice(at + 2, end).map(cellsOf) });
      at = end - 1;
    } else {
      const item = LIST_ITEM.exec(line);
      if (item) {
        flush();
        tight = !fresh;
        listIndent = item[0].length;
      }
      paragraph.push(line);
    }
  }
  flush();
  return blocks;
}

function indentOf(line: string): number {
  let columns = 0;
  for (let at = 0; line[at] === ' ' || line[at] === '\t'; at++) columns += line[at] === ' ' ? 1 : 4;
  return columns;
}

function headingOf(line: string): Block | undefined {
  const marks = /^#{1,6}(?=[ \t\xa0\u3000]|$)/.exec(line)?.[0];
  if (marks) {
    return { kind: 'heading', level: marks.length, text: line.slice(marks.length).replace(/ #+$/, '') };
  }
  const html = /^<h([1-6])(?:\s[^<>]*)?>(.*)<\/h\1>$/i.exec(line);
  return html ? { kind: 'heading', level: Number(html[1]), text: html[2]! } : undefined;
}

function canBeTitle(line: string): boolean {
  return line.length <= 200 && /\p{L}/u.test(line) && !/^\s*(?:[-+*>] |<)/.test(line);
}

function isDelimiterRow(line: string): boolean {
  return /^[\s|:-]+$/.test(line) && line.includes('|') && line.includes('-');
}

function cellsOf(line: string): string[] {
  const inner = line.trim().replace(/^\||(?<!\\)\|$/g, '');
  return inner.split(/(?<!\\)\|/).map((cell) => cell.trim().replaceAll('\\|', '|'));
}
