import { safeInMarkdown } from '../links/address.js';
import { isElement, TEXT_NODE, type DomElement, type DomNode } from './dom.js';

export const BLOCK_TAGS = new Set(
  `address article aside blockquote body caption center dd details dialog div dl dt fieldset figcaption figure
   footer form h1 h2 h3 h4 h5 h6 header hr html li main nav ol p pre section summary table tbody td tfoot th
   thead tr ul`.split(/\s+/),
);
const STRUCK_CLASS =
  /(?:^|\s)(?:line-through|strike(?:through)?|text-decoration-line-through|(?:old|was)[_-]price|price[_-]{1,2}(?:old|was))(?:\s|$)/;

export function isStruck(element: DomElement): boolean {
  return (
    /^(?:del|s|strike)$/.test(element.localName) ||
    /text-decoration[^;]{0,40}line-through/i.test(element.getAttribute('style') ?? '') ||
    STRUCK_CLASS.test(element.getAttribute('class') ?? '')
  );
}

function isReplaced({ nextSibling: next }: DomElement): boolean {
  const after = next && !isElement(next) && !next.textContent.trim() ? next.nextSibling : next;
  return after !== null && isElement(after) && after.localName === 'ins';
}

export function tidy(text: string): string {
  const lines = text.split('\n').map((line) => line.replace(/ {2,}/g, ' ').trim());
  // A line of prose that starts with three backticks would open a fence.
  return lines
    .filter(Boolean)
    .join('\n')
    .replace(/^(?=```|~~~)/gm, '\\');
}

export function inline(node: DomNode): string {
  if (!isElement(node)) {
    return node.nodeType === TEXT_NODE
      ? node.textContent.replace(/\s+/g, ' ').replace(/[\xad\u200b]/g, '')
      : '';
  }
  const tag = node.localName;
  if (tag === 'br') return '\n';
  if (tag === 'img') return node.getAttribute('alt') ?? '';
  if (['code', 'kbd', 'samp', 'tt', 'pre'].includes(tag)) {
    const code = literal(node).replace(/\s+/g, ' ');
    return around(code, (text) => (text.includes('`') ? `\`\` ${text} \`\`` : `\`${text}\``));
  }
  const text = node.childNodes.map(inline).join('');
  if (isStruck(node)) {
    if (isReplaced(node)) return '';
    return text.replace(/.+/g, (line) => around(line, (words) => `~~${words.replaceAll('~~', '')}~~`));
  }
  const href = tag === 'a' ? (node.getAttribute('href')?.trim() ?? '') : '';
  if (/^(?:https?|mailto|tel|tg):/i.test(href)) {
    const address = safeInMarkdown(href);
    return around(text, (label) => (label === href ? href : `[${label}](${address})`));
  }
  if ((tag === 'b' || tag === 'strong') && !/\*\*|\n/.test(text)) {
    return around(text, (bold) => `**${bold}**`);
  }
  if (tag === 'sup' && /^-?\d+$/.test(text)) return `^${text}`;
  return BLOCK_TAGS.has(tag) ? `\n${text}\n` : text;
}

/** Marks up the text and leaves the white space around it outside the marks. */
function around(text: string, mark: (inner: string) => string): string {
  const inner = text.trim();
  return inner ? text.replace(inner, () => mark(inner)) : text;
}

/** The characters as they are shown. Highlighters end lines with `<br>` or wrap each in a `<div>`. */
export function literal(node: DomNode): string {
  if (!isElement(node)) return node.nodeType === TEXT_NODE ? node.textContent : '';
  if (node.localName === 'br') return '\n';
  const text = node.childNodes.map(literal).join('');
  const endsLine =
    node.localName === 'div' && !text.endsWith('\n') && !node.nextSibling?.textContent.startsWith('\n');
  return endsLine ? `${text}\n` : text;
}
