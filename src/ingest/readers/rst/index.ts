import Papa from 'papaparse';
import { decodeText } from '../../../text/decode.js';
import { TERM_LEVEL, type Block } from '../../chunking/index.js';
import { addAnchors } from '../links/anchors.js';
import { Surroundings } from '../links/surroundings.js';
import { plainText } from '../markdown/inline.js';
import { fromBlocks, type Reader } from '../reader.js';
import { withoutStruck } from '../struck.js';
import { includedText, termOf } from './directives.js';
import { inlineMarkdown } from './inline.js';
import { gridTable, listTable, simpleTable } from './tables.js';

const ADORNMENT = /^(?:={2,}|-{2,}|~{2,}|\^{2,}|"{2,}|'{2,}|`{3,}|#{2,}|\*{2,}|\+{2,}|_{2,}|\.{3,}|:{3,})$/;
const LIST_ITEM = /^(?:[-*+•]|\d+[.)]|#\.) +/;
const CODE_DIRECTIVES = /^(?:code|code-block|sourcecode|parsed-literal|doctest|testcode|testoutput|math)$/;
const SILENT_DIRECTIVES =
  /^(?:toctree|contents|index|meta|raw|highlight|sectnum|role|default-role|currentmodule|module|tabularcolumns|testsetup)$/;
const WRAPPERS = /^(?:only|container|rst-class|class|tabs|tab-set|glossary|hlist|compound|grid|grid-item)$/;

interface Document {
  blocks: Block[];
  /** Adornments in the order met, which is the order of the heading levels. */
  styles: string[];
  inline: (text: string) => string;
  /** Link targets and substitutions. */
  definitions: Map<string, string>;
  around: Surroundings;
  /** The paths of the files that are being included. */
  chain: string[];
  termLevel: number;
}

export const readRst: Reader = async (bytes, charset, around = new Surroundings()) => {
  const text = decodeText(bytes, charset);
  const definitions = new Map<string, string>();
  const inline = (source: string): string => inlineMarkdown(source, definitions, around);
  const document: Document = {
    blocks: [],
    styles: [],
    inline,
    definitions,
    around,
    chain: [],
    termLevel: TERM_LEVEL,
  };
  readText(text, document);
  addAnchors(document.blocks, around.address?.endsWith('.rst') ? undefined : 'Sphinx');
  const noindex = /^\.\. meta::\n(?: .*\n){0,20}? +:robots:.*\bnoindex/m.test(text);
  return { ...(await fromBlocks(document.blocks)), noindex };
};

function readText(text: string, document: Document): void {
  const { definitions, inline } = document;
  for (const [, name = '', url = ''] of text.matchAll(/^ *\.\. _`?([^:`\n]+)`?:(?:\s{1,20}(\w+:\S+))?/gm)) {
    definitions.set(name.toLowerCase(), url);
  }
  for (const [, name = '', kind, value = ''] of text.matchAll(/^\.\. (\|[^|\n]+\|) +(\w+):: *(.{0,500})/gm)) {
    definitions.set(name.toLowerCase(), kind === 'replace' ? inline(value).slice(0, 500) : '');
  }
  // Tabs in the margin count as spaces, as the format defines.
  readBody(
    text.split('\n').map((line) => line.trimEnd().replace(/^\t+/, (tabs) => '        '.repeat(tabs.length))),
    document,
  );
}

function readBody(lines: string[], document: Document): void {
  const { blocks, styles, inline } = document;
  const until = (from: number, ends: (line: string, at: number) => boolean): number => {
    let at = from;
    while (at < lines.length && !ends(lines[at]!, at)) at++;
    return at;
  };
  const endOfIndent = (from: number): number => until(from, (line) => /^\S/.test(line));
  let literalFollows = false;

  for (let at = 0, end = 0; at < lines.length; at = Math.max(end, at + 1)) {
    const [line = '', next = '', third = ''] = lines.slice(at, at + 3);
    if (!line) continue;
    const isLiteral = literalFollows;
    literalFollows = false;
    const overlined = ADORNMENT.test(line) && next !== '' && third[0] === line[0] && ADORNMENT.test(third);

    if (/^\s/.test(line)) {
      end = endOfIndent(at);
      if (isLiteral) blocks.push(code(dedent(lines.slice(at, end))));
      else readBody(dedent(lines.slice(at, end)), document);
    } else if (
      overlined ||
      (ADORNMENT.test(next) && next.length >= Math.min(line.length, 3) && !ADORNMENT.test(line))
    ) {
      const style = overlined ? `over ${line[0]}` : next[0]!;
      if (!styles.includes(style)) styles.push(style);
      blocks.push({
        kind: 'heading',
        level: styles.indexOf(style) + 1,
        text: plainText(inline(overlined ? next : line)),
      });
      end = at + (overlined ? 3 : 2);
    } else if (/^\.\.(?: |$)/.test(line)) {
      end = line === '..' && !next ? at + 1 : endOfIndent(at + 1);
      readExplicit(line.slice(3), dedent(lines.slice(at + 1, end)), document);
    } else if (/^\+[-=][-=+]*\+$/.test(line)) {
      end = until(at, (line) => !/^[+|]/.test(line));
      addTable(gridTable(lines.slice(at, end)), document);
    } else if (/^=+(?: +=+)+$/.test(line)) {
      end = until(at + 1, (line, at) => /^=[= ]+$/.test(line) && !lines[at + 1]) + 1;
      addTable(simpleTable(lines.slice(at, end)), document);
    } else if (line.startsWith('>>> ')) {
      end = until(at, (line) => !line);
      blocks.push(code(lines.slice(at, end), 'python'));
    } else if (LIST_ITEM.test(line)) {
      end = endOfIndent(at + 1);
      const marker = LIST_ITEM.exec(line)![0];
      const margin = new RegExp(`^ {0,${marker.length}}`);
      const first = blocks.length;
      readBody(
        [line.slice(marker.length), ...lines.slice(at + 1, end).map((line) => line.replace(margin, ''))],
        document,
      );
      const item = blocks[first];
      const bullet = /\d/.test(marker) ? marker.trim() : marker.startsWith('#') ? '1.' : '-';
      if (item?.kind === 'text') {
        blocks[first] = { kind: 'text', text: `${bullet} ${item.text}`, tight: Boolean(lines[at - 1]) };
      }
    } else if (!ADORNMENT.test(line) && !/^:(?:orphan|tocdepth|nosearch):/.test(line)) {
      end = until(at + 1, (line) => !line);
      const text = lines
        .slice(at, end)
        .map((line) => line.trim().replace(/^\| /, ''))
        .join('\n');
      literalFollows = text.endsWith('::');
      blocks.push({
        kind: 'text',
        text: withoutStruck(inline(text.replace(/(?:^|\s)::$/, '').replace(/::$/, ':'))).replace(
          /^(?=```|~~~)/gm,
          '\\',
        ),
      });
    }
  }
}

/** What follows `..`: a directive or a footnote. Comments, targets and substitutions show nothing. */
function readExplicit(head: string, lines: string[], document: Document): void {
  const [, name, argument = ''] = /^([\w:-]+) ?::(?: +(.*))?$/.exec(head) ?? [];
  if (!name && head.startsWith('[')) return readBody([head, ...lines], document);
  if (!name || name === 'todo') {
    document.around.hadComments ||= /^[^_|]/.test(head || (lines[0] ?? ''));
    return;
  }
  if (SILENT_DIRECTIVES.test(name)) return;

  const optionsEnd = lines.findIndex(
    (line, at) => !/^:[\w -]+:(?: |$)/.test(line) && !(at > 0 && /^\s/.test(line)),
  );
  const options = lines.slice(0, optionsEnd < 0 ? lines.length : optionsEnd);
  const body = dedent(lines.slice(options.length));
  const option = (key: string): string =>
    options
      .find((line) => line.startsWith(`:${key}:`))
      ?.slice(key.length + 2)
      .trim() ?? '';
  const say = (text: string): void =>
    void document.blocks.push({ kind: 'text', text: document.inline(text) });

  const term = termOf(name, argument);
  if (term) {
    document.blocks.push({ kind: 'heading', level: document.termLevel++, text: term, anchor: '' });
    readBody(body, document);
    document.blocks.push({ kind: 'heading', level: --document.termLevel, text: '', closes: true });
  } else if (name === 'include' || name === 'literalinclude') {
    const file = document.around.include(argument, document.chain);
    if (!file) return;
    const text = includedText(file.value, option);
    say(option('caption'));
    if (name === 'literalinclude' || options.some((line) => /^:(?:literal|code):/.test(line))) {
      document.blocks.push(code(dedent(text.split('\n')), option('language') || option('code')));
    } else readText(text, { ...document, chain: [...document.chain, file.path] });
  } else if (/^(?:tab|group-tab|tab-item|dropdown|admonition|rubric|topic|card|grid-item-card)$/.test(name)) {
    say(argument && `**${argument}**`);
    readBody(body, document);
  } else if (name === 'code-tab') {
    const [language = '', ...title] = argument.split(' ');
    say(`**${title.join(' ') || language}**`);
    document.blocks.push(code(body, language));
  } else if (CODE_DIRECTIVES.test(name)) {
    say(option('caption'));
    const isLanguage = name !== 'math' && /^[\w+#-]*$/.test(argument);
    document.blocks.push(isLanguage ? code(body, argument) : code([argument, ...body]));
  } else if (name === 'list-table' || name === 'csv-table') {
    say(argument);
    const csv = [option('header'), ...body].join('\n').replace(/, +"/g, ',"');
    addTable(
      name === 'list-table'
        ? listTable(body)
        : Papa.parse<string[]>(csv, { delimiter: ',', skipEmptyLines: true }).data,
      document,
    );
  } else if (name === 'image' || name === 'figure' || WRAPPERS.test(name)) {
    say(option('alt'));
    readBody(body, document);
  } else {
    const label = name.replace(/^.*:/, '').replace(/^./, (letter) => letter.toUpperCase());
    readBody([`**${label}:** ${argument}`.trim(), ...body], document);
  }
}

function addTable(rows: string[][], { blocks, inline }: Document): void {
  const [header = [], ...body] = rows.map((row) => row.map((cell) => inline(cell.trim())));
  blocks.push({ kind: 'table', header, rows: body });
}

function code(lines: string[], language = ''): Block {
  const text = lines.slice(lines.findIndex(Boolean), lines.findLastIndex(Boolean) + 1).join('\n');
  return { kind: 'code', language, code: text };
}

function dedent(lines: string[]): string[] {
  const margin = lines.reduce((least, line) => (line ? Math.min(least, line.search(/\S/)) : least), Infinity);
  return lines.map((line) => line.slice(margin));
}
