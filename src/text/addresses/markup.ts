import { Lexer, type MarkedToken, type Token } from 'marked';

export const MARKDOWN_LINK =
  /!?\[([^[\]\n]*)\]\(\s*(?!\s)<?((?:[^\s()<>]|\([^\s()]*\))*)>?(?:\s+"[^"\n]*")?\s*\)/g;
const CODE = /(```[^]*?(?:```|$)|`[^`\n]+`)/;
const OTHER_HYPHENS = /[\u2010\u2011]/g;
const INVISIBLE = /(?!\u200c|\u200d|\ufe0f)\p{Default_Ignorable_Code_Point}|(?<=[!-~])(?:\u200c|\u200d)+/gu;

/** Applies `change` to the prose and the code of a Markdown text, each part by itself. */
export function mapParts(markdown: string, change: (part: string, isCode: boolean) => string): string {
  return markdown
    .split(CODE)
    .map((part, at) => change(part, at % 2 === 1))
    .join('');
}

/** For Markdown that was cut short: inline code that is not closed would be shown as prose, with its addresses as links. */
export function withoutOpenCode(markdown: string): string {
  const parts = markdown.split(CODE);
  return [...parts.slice(0, -1), parts.at(-1)!.replace(/`[^`\n]*$/, '')].join('');
}

export const withoutInvisible = (text: string): string => text.replace(INVISIBLE, '');

/** As a reader would see it, once Markdown and entities are rendered. */
export const rendered = (text: string): string =>
  text
    .replace(/&#(x[0-9a-f]{1,5}|\d{1,6});/gi, (_, code: string) => String.fromCodePoint(Number(`0${code}`)))
    .replace(
      /&(period|commat|colon|sol);/g,
      (_, name: string) => ({ period: '.', commat: '@', colon: ':' })[name] ?? '/',
    )
    .replace(/[*~`\\]|(?<![a-z0-9])_+|_+(?![a-z0-9])|<\/?[a-z]*>/gi, '')
    .replace(/(?<=[a-z])。(?=[a-z])/g, '.')
    .normalize('NFKC');

/** Models write a hyphen that does not break, also in a link, which then leads nowhere. */
export const withPlainHyphens = (text: string): string =>
  text.replace(/\S+/g, (word) => (/\w[./]\w/.test(word) ? word.replace(OTHER_HYPHENS, '-') : word));

/** All that may be shown as something other than code. Backticks do not tell: they can be escaped, or stand in HTML. */
export function outsideCode(markdown: string): string {
  try {
    return proseOf(new Lexer({ gfm: true }).lex(markdown), '\n');
  } catch {
    // Nested so deeply that the parser ran out of stack.
    return markdown;
  }
}

function proseOf(tokens: Token[], gap = ''): string {
  const parts = (tokens as MarkedToken[]).map((token, at) => {
    switch (token.type) {
      case 'code':
      case 'codespan':
        return ' ';
      case 'list':
        return proseOf(token.items, '\n');
      case 'list_item':
      case 'blockquote':
        return proseOf(token.tokens, '\n');
      case 'table':
        return [token.header, ...token.rows]
          .flatMap((row) => row.map((cell) => proseOf(cell.tokens)))
          .join('\n');
      case 'em':
        // Emphasis that begins inside a word is shown as it was typed.
        return /\w$/.test(tokens[at - 1]?.raw ?? '') ? token.raw : proseOf(token.tokens);
      case 'link':
        return `${proseOf(token.tokens)} `;
      case 'strong':
      case 'heading':
      case 'paragraph':
      case 'text':
        return token.tokens ? proseOf(token.tokens) : token.raw;
      default:
        return token.raw;
    }
  });
  return parts.join(gap);
}
