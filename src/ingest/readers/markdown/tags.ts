import { decodeHTMLStrict } from 'entities/decode';

/** An HTML or JSX tag, or a template's. An attribute with no value is "true". */
export interface Tag {
  name: string;
  closes: boolean;
  /** It has no content, as `<Name />`. */
  empty: boolean;
  attributes: Map<string, string>;
  /** The source of each value in braces that is not a plain literal. */
  expressions: Map<string, string>;
}

export const MAX_TAG_CHARS = 4000;
const START = /<(\/?)([A-Za-z][\w.-]{0,40})(?=[\s/>])/y;
const ATTRIBUTE =
  /\s*(?:([:@#\w][\w:.@-]*)(?:\s?=\s?(?:"([^"]*)"|'([^']*)'|(?=\{)|([^\s"'<>]+?(?=\s|\/?>))))?|(?=\{))/y;
const END = /\s*(\/?)>/y;
const LITERAL = /^\s*(?:(["'`])((?:(?!\1)[^])*)\1|([\d.-]+|true|false))\s*$/;

/** The tag at the start of a text, and its length. */
export function parseTag(whole: string): (Tag & { length: number }) | undefined {
  const text = whole.slice(0, MAX_TAG_CHARS);
  let at = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) at = pattern.lastIndex;
    return match;
  };
  const [, slash, name] = take(START) ?? [];
  if (!name) return undefined;
  const attributes = new Map<string, string>();
  const expressions = new Map<string, string>();
  for (;;) {
    const end = take(END);
    if (end) {
      return { name, closes: slash === '/', empty: end[1] === '/', attributes, expressions, length: at };
    }
    const found = take(ATTRIBUTE);
    if (!found) return undefined;
    const [source, key = '', double, single, bare] = found;
    let value = double ?? single ?? bare ?? 'true';
    if (text[at] === '{' && (!key || source.trimEnd().endsWith('='))) {
      const close = closingBrace(text, at);
      if (close < 0) return undefined;
      const expression = text.slice(at + 1, close);
      const literal = LITERAL.exec(expression);
      at = close + 1;
      if (!literal) expressions.set(key, expression);
      if (!literal) continue;
      value = literal[2] ?? literal[3]!;
    }
    attributes.set(key, decodeHTMLStrict(value).replace(/\s+/g, ' ').trim());
  }
}

function closingBrace(text: string, open: number): number {
  for (let at = open, depth = 0; at < text.length; at++) {
    if (text[at] === '{') depth++;
    else if (text[at] === '}' && --depth === 0) return at;
  }
  return -1;
}

/** The inside of `{% … %}` or of a Hugo shortcode. Arguments with no name are "0", "1" and so on. */
export function parseTemplateTag(inside: string, isShortcode = false): Tag {
  // A shortcode closes only with a slash, so one such as `endpoint` is not the end of a `point`.
  const parts = isShortcode ? /^[\s-]*(\/ ?)?([\w./-]*)([^]*)$/ : /^[\s-]*(end|\/ ?)?([\w./-]*)([^]*)$/;
  const [, end, name = '', rest = ''] = parts.exec(inside)!;
  const attributes = new Map<string, string>();
  let unnamed = 0;
  for (const [, key, ...values] of rest.matchAll(
    /(?:([\w-]{1,40})=)?(?:"([^"]*)"|'([^']*)'|`([^`]*)`|([^\s"']+))/g,
  )) {
    const value = values.find((found) => found !== undefined)!;
    if (key || !/^[/-]$/.test(value)) attributes.set(key ?? String(unnamed++), decodeHTMLStrict(value));
  }
  return {
    name,
    closes: end !== undefined,
    empty: rest.trimEnd().endsWith('/'),
    attributes,
    expressions: new Map(),
  };
}
