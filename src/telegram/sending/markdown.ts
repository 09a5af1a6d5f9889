import { Marked, type MarkedToken, type Token, type Tokens } from 'marked';
import markedCjkFriendly from 'marked-cjk-friendly';
import { mapParts } from '../../text/addresses.js';
import { Strikethrough } from '../strikethrough.js';
import type { Entity } from '../update.js';
import { escapeHtml, plain, visibleText, type Span } from './spans.js';

const ENTITIES: Record<string, string> = {
  amp: '&',
  lt: '<',
  gt: '>',
  quot: '"',
  '#39': "'",
  nbsp: '\u00a0',
};

const parser = new Marked({ gfm: true }, markedCjkFriendly());

/** A backslash before a letter escapes nothing, so that word is a path or a pattern, and all its backslashes are text. */
const keepBackslashes = (part: string, isCode: boolean): string =>
  isCode || /^ {4}|^~~~/m.test(part)
    ? part
    : part.replace(/\S+/g, (word) =>
        /(?<!\\)\\[\p{L}\d]|^\W?[A-Z]:\\(?!\\)/u.test(word) ? word.replaceAll('\\', '\\\\') : word,
      );

/** Markdown as the styles that Telegram has. What it lacks (HTML, lists, tables) becomes text. */
export function markdownSpans(markdown: string): Span[] {
  try {
    return blocks(parser.lexer(mapParts(markdown, keepBackslashes)), '\n\n', '');
  } catch {
    // Nested so deeply that the parser ran out of stack.
    return [plain(markdown)];
  }
}

export function link(label: Span[], url: string): Span[] {
  // Telegram breaks a mailto link, and drops one to a host with no dot. It finds an e-mail address in plain text itself.
  const asText = /^mailto:([^?\s]+)|^(https?:\/\/[^./\s]+(?:\/\S*)?)$/i.exec(url)?.slice(1).join('');
  if (asText) return visibleText(label).includes(asText) ? label : [...label, plain(` (${asText})`)];
  if (!/^https?:\/\/\S+$/i.test(url) || url.length > 2000) return label;
  const anchor = `a href="${escapeHtml(url)}"`;
  return label.map(({ text, tags }) => ({
    text,
    tags: [anchor, ...tags.filter((tag) => /^[bis]$/.test(tag))],
  }));
}

/** Telegram lets no style hold code. */
const styled = (tag: string, spans: Span[]): Span[] =>
  spans.map((span) =>
    span.tags.some((own) => own === tag || /^(code|pre)/.test(own))
      ? span
      : { ...span, tags: [...span.tags, tag] },
  );

const joined = (parts: Span[][], gap: string): Span[] =>
  parts.flatMap((part, at) => (at > 0 ? [plain(gap), ...part] : part));

function blocks(tokens: Token[], gap: string, indent: string): Span[] {
  return joined(
    (tokens as MarkedToken[]).map((token) => block(token, indent)).filter((spans) => spans.length > 0),
    gap,
  );
}

function block(token: MarkedToken, indent: string): Span[] {
  switch (token.type) {
    case 'space':
    case 'def':
    case 'checkbox':
      return [];
    case 'hr':
      return [plain('———')];
    case 'heading':
      return styled('b', inline(token.tokens));
    case 'code': {
      const language = /^[\w+#-]+/.exec(token.lang ?? '')?.[0];
      return [{ text: token.text, tags: language ? ['pre', `code class="language-${language}"`] : ['pre'] }];
    }
    case 'blockquote': {
      const inside = blocks(token.tokens, '\n\n', indent).map(({ text, tags }) => ({
        text,
        tags: tags.filter((tag) => tag !== 'blockquote'),
      }));
      const mayQuote = inside.every(({ tags }) => tags.every((tag) => /^[bis]$/.test(tag)));
      return mayQuote ? inside.map(({ text, tags }) => ({ text, tags: ['blockquote', ...tags] })) : inside;
    }
    case 'list':
      return joined(
        token.items.map((item, at) =>
          listItem(item, token.ordered ? `${Number(token.start) + at}.` : '•', indent),
        ),
        '\n',
      );
    case 'table': {
      const row = (cells: Tokens.TableCell[]) =>
        joined(
          cells.map((cell) => inline(cell.tokens)),
          ' | ',
        );
      return joined([styled('b', row(token.header)), ...token.rows.map(row)], '\n');
    }
    case 'paragraph':
    case 'text':
      return inline(token.tokens ?? [token]);
    default:
      return [plain(token.raw.replace(/<br ?\/?>/gi, '\n').trim())];
  }
}

function listItem(item: Tokens.ListItem, marker: string, indent: string): Span[] {
  const box = item.task ? (item.checked ? '☑ ' : '☐ ') : '';
  return [plain(`${indent}${marker} ${box}`), ...blocks(item.tokens, '\n', `${indent}  `)];
}

function inline(tokens: Token[]): Span[] {
  return (tokens as MarkedToken[]).flatMap((token, at): Span[] => {
    // __init__, 2*3*4 and ~/a~ are not emphasis to anyone who typed them.
    const literal =
      /^(__\w+__$|~(?!~))/.test(token.raw) || (token.type === 'em' && /\w$/.test(tokens[at - 1]?.raw ?? ''));
    if (literal && 'tokens' in token) return asTyped(token.raw);
    switch (token.type) {
      case 'strong':
        return styled('b', inline(token.tokens));
      case 'em':
        return styled('i', inline(token.tokens));
      case 'del':
        return styled('s', inline(token.tokens));
      case 'codespan':
        return [{ text: token.text, tags: ['code'] }];
      case 'link':
        if (token.raw === token.text) return bareLink(token);
        return link(token.tokens.length > 0 ? inline(token.tokens) : [plain(token.href)], token.href);
      case 'image':
        return link([plain(token.text || token.href)], token.href);
      case 'br':
        return [plain('\n')];
      case 'html':
        return [plain(/^<br ?\/?>$/i.test(token.raw) ? '\n' : token.raw)];
      case 'checkbox':
        return [];
      case 'escape':
        return [plain(token.text)];
      case 'text':
        return [
          plain(
            token.raw.replace(/&(#?\w+);/g, (whole, name: string) =>
              Object.hasOwn(ENTITIES, name) ? ENTITIES[name]! : whole,
            ),
          ),
        ];
      default:
        return [plain(token.raw)];
    }
  });
}

/** Code stays code, where Telegram makes no links. */
const asTyped = (raw: string): Span[] =>
  raw.split(/`([^`]+)`/).map((text, at) => (at % 2 ? { text, tags: ['code'] } : plain(text)));

/** The parser leaves ASCII punctuation out of a bare link, but takes in a closing », ” or । and so breaks it. */
function bareLink({ text, href }: Tokens.Link): Span[] {
  const closing = /(?![!-~])\p{P}\p{P}{0,8}$/u.exec(text)?.[0];
  if (!closing) return link([plain(text)], href);
  return [...link([plain(text.slice(0, -closing.length))], href.slice(0, -closing.length)), plain(closing)];
}

const escapeMarkdown = (text: string): string =>
  text
    .replace(/[\\`*_~[\]<>&|#]|[-+=](?<=^\s*.)|[.)](?<=^\s*\d+.)/gm, '\\$&')
    .replace(/(?<=\n) +/g, (indent) => '\u00a0'.repeat(indent.length));

/** What someone typed in Telegram, from `from` on, as Markdown that shows the same words, code, links and strikethrough. */
export function toMarkdown(text: string, entities: readonly Entity[], from = 0): string {
  const struck = new Strikethrough(text, entities);
  // Telegram cannot show struck code, and that it is struck matters more.
  const kept = entities.filter(
    ({ type, offset, length }) =>
      offset >= from &&
      (type === 'text_link' || (['code', 'pre'].includes(type) && !struck.touches(offset, offset + length))),
  );
  const typed = text.slice(from).trim();
  if (kept.length === 0 && !struck.touches(from) && visibleText(markdownSpans(typed)) === typed) return typed;
  // A bare link is found by the parser itself, and a backslash would become part of it.
  const prose = (part: string) =>
    part
      .split(/(https?:\/\/\S+)/)
      .map((piece, at) => (at % 2 ? piece : escapeMarkdown(piece)))
      .join('');
  let markdown = '';
  let at = from;
  for (const { type, offset, length, url, language = '' } of kept) {
    if (offset < at) continue;
    const inside = text.slice(offset, offset + length);
    const ticks = '`'.repeat(
      Math.max(type === 'pre' ? 2 : 0, ...(inside.match(/`+/g) ?? []).map((run) => run.length)) + 1,
    );
    markdown = (markdown + struck.slice(at, offset, prose)).trimStart();
    if (type === 'pre') markdown += `\n${ticks}${language}\n${inside}\n${ticks}\n`;
    else if (type === 'code') markdown += ticks.length > 1 ? `${ticks} ${inside} ${ticks}` : `\`${inside}\``;
    else markdown += `[${struck.slice(offset, offset + length, escapeMarkdown)}](<${url}>)`;
    at = offset + length;
  }
  return (markdown + struck.slice(at, text.length, prose)).trim();
}
