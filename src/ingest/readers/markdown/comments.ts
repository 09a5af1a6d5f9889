/** Code spans come first, so that an opener inside one is passed over. */
const OPENER =
  /(`{1,20})(?!`)[^`]{1,500}\1|\\.|<!--(?! ?@include)|\{>>|\{\/\*|\{\{-? ?\/\*|\{#(?=\s|$)|\{%-? ?comment ?-?%\}|\{\{[<%] ?comment ?[>%]\}\}|(?<![\d%])%%(?![%\w]*?%%)/g;
const CLOSERS: [opener: RegExp, closer: RegExp][] = [
  [/^<!--/, /-->/],
  [/^\{\/\*/, /\*\/ ?\}/],
  [/^\{\{-? ?\/\*/, /\*\/ ?-?\}\}/],
  [/^\{>>/, /<<\}/],
  [/^\{#/, /#\}/],
  [/^\{%/, /\{%-? ?endcomment ?-?%\}/],
  [/^\{\{/, /\{\{[<%] ?\/comment ?[>%]\}\}/],
  [/^%%/, /%%/],
];
const AS_DEFINITION = /^\s{0,20}\[(?:\/\/|comment|_[\w-]*)\]: ?(?:#|<>)(?: |$)/i;
/** Directives for linters and formatters. Removing one is not reported as leaving out a comment. */
const FOR_TOOLS = /^\W{0,80}(?:\S{0,80}\W{0,80}$|markdownlint|prettier|vale|cspell|textlint|eslint|md:)/;

/** Cuts authors' comments out of the lines of one document: those of HTML, MDX, Obsidian, Jinja, Liquid, Hugo and CriticMarkup. */
export class Comments {
  found = false;
  readonly #lines: string[];
  /** Closers that the rest of the document lacks. Their openers are plain text, and are not searched for again. */
  readonly #neverClosed = new Set<RegExp>();

  constructor(lines: string[]) {
    this.#lines = lines;
  }

  /** Returns the line without its comments, and the number of the line where the last of them ended. */
  cut(line: string, at: number, jsx: boolean): { line: string; at: number } {
    if (AS_DEFINITION.test(line)) return (this.#note(line.replace(AS_DEFINITION, '')), { line: '', at });
    if (!/<!--|\{[/#%{>]|%%/.test(line)) return { line, at };
    let kept = '';
    for (let rest = line; ;) {
      OPENER.lastIndex = 0;
      const opener = OPENER.exec(rest);
      if (!opener) return { line: kept + rest, at };
      const after = rest.slice(opener.index + opener[0].length);
      // A heading's id may be written as a comment, and a pair of "%%" may be two percent signs.
      const isText =
        (opener[0] === '{/*' && (!jsx || /^ ?#[\w-]+ ?\*\/\}/.test(after))) ||
        (opener[0] === '%%' &&
          /\S$/.test(rest.slice(0, opener.index) || kept.slice(-1)) &&
          !/^[^%]{3,500}%%/.test(after));
      const closer = isText ? undefined : CLOSERS.find(([start]) => start.test(opener[0]))?.[1];
      const end = closer && this.#closing(closer, after, at);
      kept += rest.slice(0, opener.index) + (end ? '' : opener[0]);
      [rest, at] = end ? [end.rest, end.at] : [after, at];
    }
  }

  #closing(closer: RegExp, after: string, from: number): { rest: string; at: number } | undefined {
    if (this.#neverClosed.has(closer)) return undefined;
    for (let at = from; at < this.#lines.length; at++) {
      const text = at === from ? after : this.#lines[at]!;
      const match = closer.exec(text);
      if (!match) continue;
      this.#note(
        [after.slice(0, at === from ? match.index : 200), ...this.#lines.slice(from + 1, at)].join(' '),
      );
      return { rest: text.slice(match.index + match[0].length), at };
    }
    this.#neverClosed.add(closer);
    return undefined;
  }

  #note(comment: string): void {
    this.found ||= !FOR_TOOLS.test(comment.trim().slice(0, 80));
  }
}
