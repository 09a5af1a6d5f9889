export interface ParsedEntity {
  type: string;
  offset: number;
  length: number;
  url?: string;
}

const TYPES: Record<string, string> = {
  b: 'bold',
  strong: 'bold',
  i: 'italic',
  em: 'italic',
  u: 'underline',
  ins: 'underline',
  s: 'strikethrough',
  strike: 'strikethrough',
  del: 'strikethrough',
  a: 'text_link',
  code: 'code',
  pre: 'pre',
  blockquote: 'blockquote',
  'tg-spoiler': 'spoiler',
  span: 'spoiler',
};
const STYLES = ['bold', 'italic', 'underline', 'strikethrough', 'spoiler'];
const NAMED: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"' };

const decode = (text: string) =>
  text.replace(/&(?:(lt|gt|amp|quot)|#(\d+));/g, (_, name, code) =>
    name ? NAMED[name]! : String.fromCodePoint(Number(code)),
  );

/**
 * Telegram's HTML parser. It is stricter in one way: it also refuses the nestings that the API forbids and the
 * real parser silently drops.
 */
export function parseTelegramHtml(html: string): { text: string; entities: ParsedEntity[] } {
  let text = '';
  const entities: ParsedEntity[] = [];
  const open: (ParsedEntity & { tag: string })[] = [];
  for (const { 0: piece, index } of html.matchAll(/<[^>]*>?|[^<]+/g)) {
    if (!piece.startsWith('<')) {
      text += decode(piece);
      continue;
    }
    const at = `at byte offset ${Buffer.byteLength(html.slice(0, index))}`;
    const [, closes, name = ''] = /^<(\/?)([^\s>]*)/.exec(piece)!;
    const tag = name.toLowerCase();
    if (!piece.endsWith('>')) throw new Error(`Unclosed ${closes ? 'end' : 'start'} tag ${at}`);
    if (closes) {
      const last = open.pop();
      if (!last) throw new Error(`Unexpected end tag ${at}`);
      if (last.tag !== tag) {
        throw new Error(`Unmatched end tag ${at}, expected "</${last.tag}>", found "</${tag}>"`);
      }
      const { type, offset, url } = last;
      if (open.at(-1)?.type !== 'pre') {
        entities.push({ type, offset, length: text.length - offset, ...(url && { url }) });
      }
      continue;
    }
    const type = TYPES[tag];
    if (!type) throw new Error(`Unsupported start tag "${tag}" ${at}`);
    if (tag === 'span' && !piece.includes('tg-spoiler')) {
      throw new Error(`Tag "span" must have class "tg-spoiler" ${at}`);
    }
    const fits = (outer: string) =>
      (outer === 'pre' && type === 'code') ||
      (![outer, type].some((one) => one === 'code' || one === 'pre') &&
        [outer, type].some((one) => STYLES.includes(one)));
    if (!open.every((outer) => fits(outer.type))) {
      throw new Error(`Tag "${tag}" may not stand inside "${open.at(-1)!.tag}" ${at}`);
    }
    open.push({
      tag,
      type,
      offset: text.length,
      length: 0,
      url: decode(/href="([^"]*)"/.exec(piece)?.[1] ?? ''),
    });
  }
  if (open.length > 0) throw new Error(`Can't find end tag corresponding to start tag "${open.at(-1)!.tag}"`);
  return { text, entities };
}
