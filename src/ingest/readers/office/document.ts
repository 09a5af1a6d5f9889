import { escapeUTF8 } from 'entities/escape';
import { chunkBlocks, type Block } from '../../chunking/index.js';
import { htmlBlocks } from '../html/index.js';
import type { Parsed } from '../reader.js';

// Word, OpenDocument and RTF files are read by way of HTML. Two noncharacters carry what HTML cannot say.
const LABEL = /\ufdd0([^\ufdd0]*)\ufdd0/g;
const LABELLED_ITEM = /^( *)(?:\d+\. |- )(?=(?:\ufdd1[\d.]+\ufdd1)?\ufdd0)/;
const BOLD = /\ufdd1([\d.]+)\ufdd1/g;
const LONGEST_HEADING = 100;
const BELOW_STYLED_HEADINGS = 7;

/** Starts a paragraph with the number that the document shows, in place of the one that HTML would count. */
export const labelMark = (label: string): string => `\ufdd0${label}\ufdd0`;

/** Starts a paragraph that is all bold, and so may be a heading. The size ranks it among the others. */
const boldMark = (size: number): string => `\ufdd1${size > 0 && size < 1e4 ? size.toFixed(1) : 0}\ufdd1`;

/** A short line that is not a sentence, a price or a label for what follows on it. */
export const looksLikeHeading = (text: string): boolean =>
  text.length <= LONGEST_HEADING && /\p{L}{2}|\p{Lo}/u.test(text) && !/[.,;!。]$|\n|\]\(/.test(text);

export interface Span {
  text: string;
  bold?: boolean | undefined;
  raised?: boolean | undefined;
  size?: number | undefined;
  href?: string | undefined;
}

export function spansHtml(spans: readonly Span[]): string {
  const joined: Span[] = [];
  for (const span of spans) {
    const last = joined.at(-1);
    if (last && last.href === span.href && !last.bold === !span.bold && !last.raised === !span.raised) {
      last.text += span.text;
    } else joined.push({ ...span });
  }
  return joined
    .map(({ text, bold, raised, href }) => {
      const escaped = escapeUTF8(text).replaceAll('\n', '<br>');
      const plain = raised ? `<sup>${escaped}</sup>` : escaped;
      const html = bold ? `<b>${plain}</b>` : plain;
      return href ? `<a href="${escapeUTF8(href)}">${html}</a>` : html;
    })
    .join('');
}

/** The mark for a paragraph of these spans, or nothing if part of it is not bold. */
export function boldMarkOf(spans: readonly Span[]): string {
  const visible = spans.filter(({ text }) => text.trim());
  return visible.length > 0 && visible.every(({ bold }) => bold) ? boldMark(visible[0]!.size ?? 0) : '';
}

export async function fromOfficeHtml(html: string, title: string | undefined): Promise<Parsed> {
  const blocks = documentBlocks(html);
  const first = blocks.find((block) => block.kind === 'heading' && block.level === 1);
  return {
    title: title ?? (first?.kind === 'heading' ? first.text : undefined),
    chunks: await chunkBlocks(blocks),
  };
}

export function documentBlocks(html: string): Block[] {
  const marked = htmlBlocks(html.normalize('NFC'));
  const plain = (text: string) => text.replace(LABELLED_ITEM, '$1').replace(BOLD, '').replace(LABEL, '$1 ');
  const headingOf = (text: string) => plain(text).replaceAll('**', '').trim();
  const sizes = marked.map((block, at) => {
    const size = block.kind === 'text' ? /\ufdd1([\d.]+)/.exec(block.text)?.[1] : undefined;
    const isHeading = size && block.kind === 'text' && looksLikeHeading(headingOf(block.text));
    return isHeading && at < marked.length - 1 ? Number(size) : undefined;
  });
  // A bold line that opens the document, straight above another, is its title.
  if (sizes[0] !== undefined && sizes[1] === sizes[0] && sizes[2] === undefined) sizes[0] += 0.1;
  const ranks = [...new Set(sizes)].filter((size) => size !== undefined).sort((a, b) => b - a);
  const hasTitle = sizes[0] !== undefined && sizes.lastIndexOf(ranks[0]) === 0 && ranks.length > 1;

  return marked.map((block, at): Block => {
    if (block.kind === 'code') return { ...block, code: plain(block.code) };
    if (block.kind === 'table') {
      return { ...block, header: block.header.map(plain), rows: block.rows.map((row) => row.map(plain)) };
    }
    const size = sizes[at];
    // Bold lines of one size with nothing between them are a list or an address.
    if (size === undefined || sizes[at + 1] === size) return { ...block, text: plain(block.text) };
    const level = at === 0 && hasTitle ? 1 : BELOW_STYLED_HEADINGS + Math.min(ranks.indexOf(size), 9);
    return { kind: 'heading', level, text: headingOf(block.text) };
  });
}
