import type { Block } from '../../chunking/index.js';
import { boxLine, codeTitle, withoutHighlights } from './boxes.js';
import { Comments } from './comments.js';
import { bold, boxLabel, COMMON_COMPONENT } from './components.js';
import { FENCE, fenceOf, indentOf, outdent, type Fence } from './fences.js';
import { includeOf, type Include } from './includes.js';
import { canBeTitle, cellsOf, headingOf, isDelimiterRow } from './lines.js';
import { MAX_TAG_CHARS, parseTag } from './tags.js';

/**
 * Blocks whose inline text is still as written. `verbatim` is indented code, `html` a table or `<pre>`, `head` a
 * page's `<head>`, and `script` the imports and exports of MDX.
 */
export type RawBlock =
  Block | { kind: 'verbatim' | 'html' | 'head' | 'script'; text: string } | ({ kind: 'include' } & Include);

/** Plain text has fences, tables, lists and underlined headings too, but `#` and `<` mean nothing there. */
export type Dialect = 'markdown' | 'mdx' | 'text';

const LIST_ITEM = /^[ \t]*(?:[-+*•]|\d{1,9}[.)])[ \t]+/;
const RULE = /^ {0,3}(?:-[- ]{2,}|\*[* ]{2,}|_[_ ]{2,})$/;
const IMPORT = /^(?:import (?:[\w*{][^'"]* from )?['"][^'"]+['"];?$|import (?:\w+, )?\{$)/;
const EXPORT = /^export (?:const|let|default|function|\{)/;
const HTML_BLOCK = /^\s*<(script|style|table|pre|svg|head)(?:[\s>]|$)/i;
const OPENS_CONTAINER = /^(?:\{%[^%]*%\}|\{\{[<%][^{}]*\}\}|<(?:div|details)\b[^<>]*>)$/;
const SNIPPET_MARK = '--8<--';
const MAX_NESTING = 20;
/** Each tag that never ends costs a long search for its end. After this many characters, no more are looked for. */
const MAX_SEARCHED_IN_VAIN = 50 * MAX_TAG_CHARS;

/**
 * Finds the blocks of a Markdown text in one pass over its lines. A full parser would build a tree that has
 * to be written back to Markdown, at several times the cost, and would refuse an MDX page for one stray brace.
 */
export class Scanner {
  readonly blocks: RawBlock[] = [];
  readonly comments: Comments;
  /** Markdown turns out to be MDX when it has an import or a well-known component. */
  dialect: Dialect;
  readonly #lines: string[];
  #at = 0;
  /** The columns at which the content of each open admonition, tab or component starts. */
  readonly #margins: number[] = [];
  /** The fences of markup that are open, whose closing lines show nothing. */
  readonly #wrappers: Fence[] = [];
  readonly #neverClosed = new Set<string>();
  #searchedInVain = 0;
  #paragraph: string[] = [];
  #tight = false;
  #inTabs = false;
  #listIndent = 0;

  constructor(source: string, dialect: Dialect) {
    this.dialect = dialect;
    this.#lines = source.split('\n');
    this.comments = new Comments(this.#lines);
    for (; this.#at < this.#lines.length; this.#at++) this.#scanLine();
    this.#flush();
  }

  #scanLine(): void {
    const written = this.#lines[this.#at]!;
    if (!written.trim()) return this.#flush();
    while (this.#margins.length > 0 && indentOf(written) < this.#margins.at(-1)!) {
      this.#margins.pop();
      this.#flush();
      this.#listIndent = indentOf(outdent(written, this.#margins.at(-1) ?? 0));
    }
    let line = this.#line(this.#at).trimEnd();
    if (this.#paragraph.length === 0 && indentOf(line) === 0) this.#listIndent = 0;
    if (this.#fenced(line) || this.#indentedCode(line)) return;
    if (this.dialect !== 'text') {
      if (this.#script(line) || this.#html(line)) return;
      ({ line, at: this.#at } = this.comments.cut(line, this.#at, this.dialect === 'mdx'));
      line = line.trimEnd();
      if (!line || this.#extension(line)) return;
    }
    this.#prose(line);
  }

  #fenced(line: string): boolean {
    if (this.#wrappers.at(-1)?.closes(line)) return (this.#wrappers.pop(), this.#flush(), true);
    const fence = fenceOf(line, this.dialect !== 'text');
    if (!fence) return false;
    const { language, info, marker } = fence;
    if (fence.holdsMarkup) {
      this.#wrappers.push(fence);
      this.#add({
        kind: 'text',
        text: info && language !== 'tab-set' ? boxLabel(language, info.slice(1).trim()) : '',
      });
      return true;
    }
    const end = this.#find(this.#at + 1, (next) => fence.closes(next) || fence.leaves(next));
    const lines = this.#range(this.#at + 1, end).map((next) => fence.dedent(next));
    if (end === this.#lines.length && lines.at(-1) === '') lines.pop();
    const label = [/\d/.test(marker) ? marker.trim() : '', codeTitle(info)].filter(Boolean).join(' ');
    if (label) this.#add({ kind: 'text', text: label });
    const code = lines.join('\n');
    this.#add({ kind: 'code', language, code: this.dialect === 'text' ? code : withoutHighlights(code) });
    this.#at = fence.closes(this.#line(end)) ? end : end - 1;
    return true;
  }

  #indentedCode(line: string): boolean {
    const least = this.#listIndent + 4;
    if (this.#paragraph.length > 0 || this.dialect !== 'markdown' || indentOf(line) < least) return false;
    if (/^\s*(?:[<|]|[-+*] |\d+\. |!!! |=== ")/.test(line)) return false;
    const end = this.#find(
      this.#at + 1,
      (next) => !next.trim() || indentOf(next) < least || FENCE.test(next),
    );
    this.#add({ kind: 'verbatim', text: this.#range(this.#at, end).join('\n') });
    this.#at = end - 1;
    return true;
  }

  #script(line: string): boolean {
    if (this.#paragraph.length > 0 || !(IMPORT.test(line) || (this.dialect === 'mdx' && EXPORT.test(line)))) {
      return false;
    }
    this.dialect = 'mdx';
    // An exported function goes on past blank lines, for as long as it is indented.
    const end = this.#find(this.#at + 1, (next, at) =>
      next.trim() ? /^[#<`]/.test(next) : !(line.startsWith('export') && /^[ \t})]/.test(this.#line(at + 1))),
    );
    this.#add({ kind: 'script', text: this.#range(this.#at, end).join('\n') });
    this.#at = end - 1;
    return true;
  }

  #html(line: string): boolean {
    const tag = HTML_BLOCK.exec(line)?.[1]?.toLowerCase();
    // Within a paragraph, `<head>` is more likely a word that has wrapped.
    if (!tag || this.#neverClosed.has(tag) || (tag === 'head' && this.#paragraph.length > 0)) return false;
    const closer = new RegExp(`</${tag}>`, 'i');
    const end = closer.test(line) ? this.#at : this.#find(this.#at + 1, (next) => closer.test(next));
    if (end === this.#lines.length) return (this.#neverClosed.add(tag), false);
    const lines = [line, ...this.#range(this.#at + 1, end + 1)];
    const last = lines.pop()!;
    const stop = last.search(closer) + tag.length + 3;
    if (tag === 'table' || tag === 'pre' || tag === 'head') {
      this.#add({ kind: tag === 'head' ? tag : 'html', text: [...lines, last.slice(0, stop)].join('\n') });
    }
    this.#lines[end] = last.slice(stop);
    this.#at = end - 1;
    return true;
  }

  /** Includes, admonitions, tabs and components. */
  #extension(line: string): boolean {
    const bare = line.trimStart();
    const include = includeOf(bare);
    if (include) return (this.#add({ kind: 'include', ...include }), true);
    if (this.#snippetList(bare) || this.#listing(bare)) return true;
    const own = indentOf(this.#lines[this.#at]!);
    const box = boxLine(bare, this.#inTabs);
    if (box) {
      this.#inTabs ||= box.opensTabs ?? false;
      if (box.hasOptions) this.#at = this.#find(this.#at + 1, (next) => indentOf(next) <= indentOf(line)) - 1;
      this.#flush();
      if (box.label) this.#paragraph.push(box.label);
      if (box.indents) this.#enter(own, own + 4);
      return true;
    }
    const tag = this.#tagAt(bare) ?? (OPENS_CONTAINER.test(bare) ? bare : undefined);
    if (tag === undefined) return false;
    this.#add({ kind: 'text', text: tag });
    if (!/^(?:<\/|\{% ?end|\{\{[<%] ?\/)|\/>$/.test(tag)) this.#enter(own, Infinity);
    return true;
  }

  /** MkDocs includes each file that is named between two `--8<--` lines. */
  #snippetList(bare: string): boolean {
    if (bare !== SNIPPET_MARK) return false;
    const end = this.#find(
      this.#at + 1,
      (next) => !/^\s*(?:;.*|\S*)$/.test(next) || next.trim() === SNIPPET_MARK,
    );
    if (this.#line(end).trim() !== SNIPPET_MARK) return false;
    for (const name of this.#range(this.#at + 1, end)) {
      const include = includeOf(`${SNIPPET_MARK} "${name.trim()}"`);
      if (include && !include.target.startsWith(';')) this.#add({ kind: 'include', ...include });
    }
    this.#at = end;
    return true;
  }

  /** The listing component of Docusaurus, whose code is a template string. */
  #listing(bare: string): boolean {
    const tag = bare.startsWith('<CodeBlock') && !this.#neverClosed.has('CodeBlock') && parseTag(bare);
    if (!tag || tag.empty || !/^\s*\{`/.test(bare.slice(tag.length) || this.#line(this.#at + 1))) {
      return false;
    }
    const end = this.#find(this.#at, (next) => next.includes('</CodeBlock>'));
    if (end === this.#lines.length) return (this.#neverClosed.add('CodeBlock'), false);
    const source = [bare.slice(tag.length), ...this.#range(this.#at + 1, end + 1)].join('\n');
    const code = source.slice(source.indexOf('`') + 1, source.lastIndexOf('`')).replace(/\\([\\`$])/g, '$1');
    this.#add({ kind: 'text', text: bold(tag.attributes.get('title') ?? '') });
    this.#add({ kind: 'code', language: tag.attributes.get('language') ?? '', code: code.trim() });
    this.#at = end;
    return true;
  }

  /** A component's tag that has one line or several to itself. */
  #tagAt(bare: string): string | undefined {
    const name = /^<\/?([A-Z][\w.]*|img|iframe|video|a|div)(?=[\s/>]|$)/.exec(bare)?.[1];
    if (name && COMMON_COMPONENT.test(name)) this.dialect = 'mdx';
    if (!name || this.dialect !== 'mdx' || this.#searchedInVain > MAX_SEARCHED_IN_VAIN) return undefined;
    // A tag is parsed from its start each time, so the lines that are tried double.
    for (let count = 1; ; count *= 2) {
      const following = this.#range(this.#at + 1, this.#at + count).map((line) => line.trim());
      const text = [bare, ...following].join('\n');
      const tag = parseTag(text);
      if (!tag && text.length < MAX_TAG_CHARS && this.#at + count < this.#lines.length) continue;
      if (!tag || (text[tag.length] ?? '\n') !== '\n' || name === 'a') {
        this.#searchedInVain += Math.min(text.length, MAX_TAG_CHARS) - Math.min(bare.length, MAX_TAG_CHARS);
        return undefined;
      }
      const source = text.slice(0, tag.length);
      this.#at += source.split('\n').length - 1;
      return source;
    }
  }

  /** Treats the indentation of the following lines, up to `most` columns, as a container's margin and not as code. */
  #enter(own: number, most: number): void {
    const next = indentOf(this.#lines[this.#find(this.#at + 1, (line) => line.trim() !== '')] ?? '');
    if (next <= own || this.#margins.length >= MAX_NESTING) return;
    this.#margins.push(Math.min(next, most));
    this.#listIndent = 0;
  }

  #prose(line: string): void {
    const paragraph = this.#paragraph;
    const mayBeHeading =
      this.dialect === 'mdx' || (this.dialect === 'markdown' && indentOf(line) < this.#listIndent + 4);
    const heading = mayBeHeading ? headingOf(line.trimStart()) : undefined;
    if (heading) {
      this.#add(heading);
    } else if (paragraph.length === 1 && /^ {0,3}(?:={2,}|-{2,})$/.test(line) && canBeTitle(paragraph[0]!)) {
      this.#add({ kind: 'heading', level: line.endsWith('=') ? 1 : 2, text: paragraph.pop()! });
    } else if (RULE.test(outdent(line, this.#listIndent))) {
      this.#flush();
    } else if (line.includes('|') && isDelimiterRow(this.#line(this.#at + 1))) {
      const rows: string[][] = [];
      for (
        this.#at += 2;
        /^(?!#+ ).*\||^\s*<!--/.test(this.#line(this.#at)) && !FENCE.test(this.#line(this.#at));
        this.#at++
      ) {
        let row = this.#line(this.#at);
        if (this.dialect !== 'text') {
          ({ line: row, at: this.#at } = this.comments.cut(row, this.#at, this.dialect === 'mdx'));
        }
        if (row.trim()) rows.push(cellsOf(row));
      }
      this.#at--;
      this.#add({ kind: 'table', header: cellsOf(line), rows });
    } else {
      const item = LIST_ITEM.exec(line);
      if (item) {
        this.#flush();
        this.#tight = paragraph.length > 0;
        this.#listIndent = item[0].length;
      }
      this.#paragraph.push(line);
    }
  }

  #line(at: number): string {
    return outdent(this.#lines[at] ?? '', this.#margins.at(-1) ?? 0);
  }

  #range(from: number, to: number): string[] {
    return this.#lines.slice(from, to).map((_, offset) => this.#line(from + offset));
  }

  #find(from: number, test: (line: string, at: number) => boolean): number {
    let at = from;
    while (at < this.#lines.length && !test(this.#line(at), at)) at++;
    return at;
  }

  #flush(): void {
    if (this.#paragraph.length > 0) {
      this.blocks.push({ kind: 'text', text: this.#paragraph.join('\n'), tight: this.#tight });
    }
    this.#paragraph = [];
    this.#tight = false;
  }

  #add(block: RawBlock): void {
    this.#flush();
    this.blocks.push(block);
  }
}
