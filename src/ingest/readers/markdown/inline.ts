import { decodeHTMLStrict } from 'entities/decode';

/** What the rest of the document says about a piece of inline text. */
export interface InlineContext {
  /** Link definitions, by label in lower case. */
  links: ReadonlyMap<string, string>;
  /** Names that have a closing tag. Without one, `<table>` or `<code>` is a placeholder and stays. */
  closed: ReadonlySet<string>;
  jsx: boolean;
}

const HTML_TAGS = new Set(
  `a abbr article aside b big blockquote center cite code dd del details div dl dt em figcaption figure font
   h1 h2 h3 h4 h5 h6 i iframe ins kbd li mark ol p picture samp section small span strong sub summary sup
   table tbody td th thead tr tt u ul var video`.split(/\s+/),
);
const VOID_TAGS = /^(?:<(?:br|hr|wbr)\b|<(?:img|source|a)\s+[\w-]+=)/i;
const LINE_TAGS = /^(?:br|hr|p|div|li|tr|dd|dt|summary|h\d)$/;

// Every repetition is bounded or stops at the character that starts it, so no input takes quadratic time.
const LABEL = String.raw`(?:[^\[\]\\]|\\.|\[[^\[\]]{0,300}\]){0,1000}`;
const TARGET = String.raw`<[^<>\n]*>|data:[^()\s]*|(?:[^()\s\\]|\\.|\([^()\s]{0,300}\)){0,2000}`;
const TOKEN = new RegExp(
  [
    String.raw`\\(?<escaped>[!-/:-@\[-\x60{-~])`,
    String.raw`(?<!\x60)(?<ticks>\x60{1,8})(?!\x60).*?(?<!\x60)\k<ticks>(?!\x60)`,
    String.raw`(?<comment><!--(?:(?!<!--).)*?-->|\{/\*(?:(?!\{/\*).)*?\*/\})`,
    String.raw`<code>(?<code>[^<\x60]+)</code>`,
    String.raw`<a\s[^<>]{0,300}?href="(?<href>https?:[^"<>\s]+)"[^<>]{0,300}>(?<anchor>[^<]+)</a>`,
    String.raw`(?<image>!?)\[(?<label>${LABEL})\](?:\( ?(?<target>${TARGET})(?:\s+(?:"[^"]{0,300}"|'[^']{0,300}'))? ?\)|\[(?<reference>[^\[\]]{0,100})\])?`,
    String.raw`</?(?<tag>[A-Za-z][\w.]{0,40})(?:\s(?:"[^"<]*"|\{(?:[^{}]|\{[^{}]{0,500}\}){0,2000}\}|[^<>"{]){0,500})?/?>`,
    String.raw`(?<entity>&#?\w{2,10};)`,
  ].join('|'),
  'gs',
);
// Punctuation that means nothing in the middle of a line.
const NEEDLESS_ESCAPE = /^[.\-+()"'#!:;,/=?@$%{}^[]$/;

/** Inline Markdown without what only a browser needs. Code spans are left exactly as they are. */
export function cleanInline(text: string, context: InlineContext, depth = 0): string {
  if (!/[\\<[&{]/.test(text) || depth > 3) return text;
  let result = '';
  let end = 0;
  for (const match of text.matchAll(TOKEN)) {
    result += text.slice(end, match.index) + replacement(match, context, depth);
    end = match.index + match[0].length;
  }
  return result + text.slice(end);
}

function replacement(match: RegExpExecArray, context: InlineContext, depth: number): string {
  const [whole] = match;
  const { escaped, comment, code, href, anchor, image, label, target, reference, tag, entity } =
    match.groups!;
  if (escaped) return isNeeded(escaped, match.input, match.index) ? whole : escaped;
  if (comment) return comment.startsWith('<') || context.jsx ? '' : whole;
  if (code) return `\`${decodeHTMLStrict(code)}\``;
  if (href) return `[${anchor?.trim()}](${decodeHTMLStrict(href)})`;
  if (entity) return decodeHTMLStrict(entity).replace('\xa0', ' ');
  if (tag) return tagText(whole, tag, context);
  if (label === undefined) return whole;

  const text = cleanInline(label, context, depth + 1);
  const url = target ?? context.links.get((reference || label).toLowerCase());
  if (url === undefined) return `${image}[${text}]${reference === undefined ? '' : `[${reference}]`}`;
  if (image) return /^image not found$/i.test(text.replace(/^\[|\]$/g, '')) ? '' : text;
  const address = url
    .replace(/^<|>$/g, '')
    .replace(/\\([^\w()]|_)/g, '$1')
    .replaceAll(' ', '%20');
  return /^(?:https?|mailto|tg):/i.test(address) && text.trim() ? `[${text}](${address})` : text;
}

function isNeeded(character: string, text: string, at: number): boolean {
  if (character === '_') {
    return !/^[\p{L}\p{N}]\\_[\p{L}\p{N}]/u.test(text.slice(Math.max(0, at - 1), at + 3));
  }
  if (character === ']') return /^\\?\(/.test(text.slice(at + 2, at + 4));
  if (!NEEDLESS_ESCAPE.test(character)) return true;
  // At the start of a line these would begin a list or a heading.
  const before = text.charCodeAt(at - 1);
  if (before > 0x39 || !'.)-+#'.includes(character) || !/[ #]/.test(text[at + 2] ?? '')) return false;
  const start = '.)'.includes(character) ? /\n *\d+$/ : /\n *$/;
  return start.test(at < 12 ? `\n${text.slice(0, at)}` : text.slice(at - 12, at));
}

function tagText(whole: string, name: string, { closed, jsx }: InlineContext): string {
  const attribute = (names: string): string[] =>
    [...whole.matchAll(new RegExp(`\\s(?:${names})=(?:"([^"]*)"|'([^']*)')`, 'g'))].map(
      ([, a, b]) => a ?? b ?? '',
    );
  if (jsx && /^[A-Z]/.test(name) && (closed.has(name) || whole.endsWith('/>'))) {
    const words = attribute('title|label|summary|question|name|path|description|caption|alt|text').join(': ');
    return words && `${words}\n`;
  }
  const lower = name.toLowerCase();
  if (!VOID_TAGS.test(whole) && !(HTML_TAGS.has(lower) && closed.has(name))) return whole;
  if (lower === 'img') return attribute('alt').join('');
  if (lower === 'td' || lower === 'th') return ' ';
  return LINE_TAGS.test(lower) ? '\n' : '';
}

/** Cleaned inline Markdown as plain text, for a heading. */
export function plainText(markdown: string): string {
  return markdown
    .replace(/\[([^[\]]*)\]\([^()\s]*\)/g, '$1')
    .replace(
      /(?<!`)`+([^`]+)`+|\\([!-/:-@[-`{-~])|(?<![\w*])(\*{1,3}|_(?!_))(?=\S)([^*`]{1,250}?)(?<=\S)\3(?![\w*])|\*\*/g,
      (_, code?: string, escaped?: string, _mark?: string, stressed?: string) =>
        code ?? escaped ?? stressed?.replace(/\\(\W|_)/g, '$1') ?? '',
    )
    .trim();
}
