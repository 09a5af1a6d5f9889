export const FENCE =
  /^((?: {0,3}>){0,5}[ \t]*)((?:[-+*]|\d{1,9}[.)]) +)?(`{3,}(?![^`]*`)|~{3,}(?![^~]*~))[ \t]*(?:\{ ?\.?)?((?:[\w+#-]+(?![\w+#=-]))?)(.*)/;
/**
 * Generators may put an anchor right after a closing fence. If that fence were missed, code and prose would swap from
 * there on.
 */
const CLOSING_FENCE = /^(?:`+|~+)(?:<a (?:name|id)="[^"]*"><\/a>){0,10}$/;
const HIGHLIGHT = /^(\s*)\{(?:%|\{[<%]) ?highlight +(?! )"?([\w+#-]*)(?![\w+#-])[^{}]*\}\}?$/;
const HIGHLIGHT_END = /^\s*\{(?:%|\{[<%]) ?(?:end|\/ ?)highlight\b/;
/** Fences that hold the page's own markup: those of Docusaurus, and MyST's directives. */
const HOLDS_MARKUP =
  /^(?:mdx-code-block$|(?:note|tip|hint|warning|caution|danger|important|attention|error|seealso|admonition|dropdown|tab-set|tab-item)\})/;

export interface Fence {
  language: string;
  /** What follows the language. */
  info: string;
  /** The list item that it opens. */
  marker: string;
  holdsMarkup: boolean;
  closes(line: string): boolean;
  /** A quotation's end also ends the code inside it. */
  leaves(line: string): boolean;
  dedent(line: string): string;
}

/** The code block that a line opens. */
export function fenceOf(line: string, markup: boolean): Fence | undefined {
  const highlight = markup ? HIGHLIGHT.exec(line) : null;
  const fence = highlight ? ['', highlight[1], '', '', highlight[2]] : FENCE.exec(line);
  if (!fence) return undefined;
  const [, prefix = '', marker = '', marks = '', language = '', info = ''] = fence;
  if (!markup && !marks.startsWith('`')) return undefined;
  const quoted = prefix.includes('>');
  const margin = new RegExp(quoted ? `^[ >]{0,${prefix.length}}` : `^[ \\t]{0,${(prefix + marker).length}}`);
  const dedent = (next: string): string => (prefix || marker ? next.replace(margin, '') : next);
  return {
    language,
    info: markup ? info : '',
    marker,
    holdsMarkup: markup && HOLDS_MARKUP.test(language + info),
    closes(next) {
      if (highlight) return HIGHLIGHT_END.test(next);
      const rest = (quoted ? dedent(next) : next).trim();
      if (!rest.startsWith(marks) || !CLOSING_FENCE.test(rest)) return false;
      return quoted || indentOf(next) < indentOf(line) + marker.length + 4;
    },
    leaves: (next) => quoted && !/^\s*>/.test(next),
    dedent,
  };
}

export function indentOf(line: string): number {
  let columns = 0;
  for (let at = 0; line[at] === ' ' || line[at] === '\t'; at++) columns += line[at] === ' ' ? 1 : 4;
  return columns;
}

/** The line without up to `columns` of its indentation. */
export function outdent(line: string, columns: number): string {
  let at = 0;
  for (let left = columns; left > 0 && (line[at] === ' ' || line[at] === '\t'); at++) {
    left -= line[at] === ' ' ? 1 : 4;
  }
  return line.slice(at);
}
