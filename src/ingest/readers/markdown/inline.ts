import { decodeHTMLStrict } from 'entities/decode';
import type { InlineContext } from './context.js';
import { ElementWriter } from './elements.js';
import { withoutExtensions } from './extensions.js';
import { MAX_TAG_CHARS, parseTag } from './tags.js';

// Every repetition is bounded or stops at the character that starts it, so no input takes quadratic time.
const LABEL = String.raw`(?:[^\[\]\\]|\\.|\[[^\[\]]{0,300}\]){0,1000}`;
const TARGET = String.raw`<[^<>\n]*>|data:[^()\s]*|(?:[^()\s\\]|\\.|\([^()\s]{0,300}\)){0,2000}`;
const TOKEN = new RegExp(
  [
    String.raw`\\(?<escaped>[!-/:-@\[-\x60{-~])`,
    String.raw`(?<=[^\s\\])(?<hardBreak>\\)(?=\n)`,
    String.raw`(?<!\x60)(?<ticks>\x60{1,8})(?!\x60).*?(?<!\x60)\k<ticks>(?!\x60)`,
    String.raw`<code>(?<code>[^<\x60]+)</code>`,
    String.raw`(?<image>!?)\[(?<label>${LABEL})\](?:\(\s{0,20}(?<target>${TARGET})(?:\s+(?:"[^"]{0,300}"|'[^']{0,300}'))?\s{0,20}\)|\[(?<reference>[^\[\]]{0,100})\])?`,
    String.raw`(?<tag></?[A-Za-z])`,
    String.raw`(?<entity>&#?\w{2,10};)`,
  ].join('|'),
  'gs',
);
// Punctuation that means nothing in the middle of a line.
const NEEDLESS_ESCAPE = /^[.\-+()"'#!:;,/=?@$%{}^[]$/;

/** Each "<" that starts no tag costs a long search for its end. After this many, only short tags are recognised. */
const MAX_BROKEN_TAGS = 200;

/** Inline Markdown without what only a browser needs. Code spans are left exactly as they are. */
export const cleanInline = (text: string, context: InlineContext): string =>
  clean(withoutExtensions(text, context), context, 0);

function clean(text: string, context: InlineContext, depth: number): string {
  if (!/[\\<[&]/.test(text) || depth > 3) return text;
  const writer = new ElementWriter(context, (inner) => clean(inner, context, depth + 1));
  let end = 0;
  for (let brokenTags = 0; ;) {
    TOKEN.lastIndex = end;
    const match = TOKEN.exec(text);
    if (!match) return writer.write(text.slice(end)).text;
    writer.write(text.slice(end, match.index));
    end = match.index + match[0].length;
    if (!match.groups!.tag) {
      writer.write(replacement(match, context, depth));
      continue;
    }
    const ahead = text.slice(match.index, match.index + (brokenTags < MAX_BROKEN_TAGS ? MAX_TAG_CHARS : 100));
    const tag = parseTag(ahead);
    if (!tag) brokenTags++;
    if (tag && writer.tag(tag)) end = match.index + tag.length;
    else writer.write(match[0]);
  }
}

function replacement(match: RegExpExecArray, context: InlineContext, depth: number): string {
  const [whole] = match;
  const { escaped, code, image, label, target, reference, entity } = match.groups!;
  if (escaped) return isNeeded(escaped, match.input, match.index) ? whole : escaped;
  if (match.groups!.hardBreak) return '';
  if (code) return `\`${decodeHTMLStrict(code)}\``;
  if (entity) return decodeHTMLStrict(entity).replace('\xa0', ' ');
  if (label === undefined) return whole;

  const text = clean(label, context, depth + 1);
  const url = target ?? context.links.get((reference || label).toLowerCase().replace(/\s+/g, ' '));
  // MkDocs's plugins define references for the whole site. After a word, the brackets are an index.
  const isSiteReference =
    context.around.seenGenerator === 'MkDocs' && /^[a-z_][\w.-]*$|^$/i.test(reference ?? '-');
  if (url === undefined && isSiteReference && !/[\w\])]/.test(match.input[match.index - 1] ?? '')) {
    return text;
  }
  if (url === undefined) return `${image}[${text}]${reference === undefined ? '' : `[${reference}]`}`;
  if (image) return /^image not found$/i.test(text.replace(/^\[|\]$/g, '')) ? '' : text;
  const written = url.replace(/^<|>$/g, '').replace(/\\([^\w()]|_)/g, '$1');
  const address = text.trim() && context.around.link(written, context.from);
  return address ? `[${text.trim()}](${address.replaceAll(' ', '%20')})` : text;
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
