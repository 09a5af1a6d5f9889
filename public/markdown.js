import { lexer } from './marked.js';
import { element, withProperties } from './page.js';

const ENTITIES = { amp: '&', lt: '<', gt: '>', quot: '"', '#39': "'", nbsp: '\u00a0' };
const WRAPPERS = {
  paragraph: 'p',
  heading: 'p.heading',
  blockquote: 'blockquote',
  strong: 'strong',
  em: 'em',
  del: 'del',
};

/** Any other scheme could run a script, so such a link is only its label. */
function link(href, ...label) {
  if (!/^(https?:\/\/|mailto:)/i.test(href ?? '')) return element('span', ...label);
  return withProperties('a', { href, title: href, target: '_blank', rel: 'noopener noreferrer' }, ...label);
}

const nodes = (tokens) => tokens.flatMap(node);
const tableRow = (name, cells) => element('tr', ...cells.map((cell) => element(name, ...nodes(cell.tokens))));

/** Only these elements are ever made. HTML stays text, and a picture becomes a link, so nothing is fetched. */
function node(token) {
  if (Object.hasOwn(WRAPPERS, token.type)) return element(WRAPPERS[token.type], ...nodes(token.tokens));
  switch (token.type) {
    case 'space':
    case 'def':
      return [];
    case 'br':
    case 'hr':
      return element(token.type);
    case 'code':
      return element('pre', element('code', token.text));
    case 'codespan':
      return element('code', token.text);
    case 'link':
      return link(token.href, ...nodes(token.tokens));
    case 'image':
      return link(token.href, token.text || token.href);
    case 'list':
      return withProperties(
        token.ordered ? 'ol' : 'ul',
        { start: token.start },
        ...token.items.map((item) => element('li', ...nodes(item.tokens))),
      );
    case 'table':
      return element(
        'table',
        tableRow('th', token.header),
        ...token.rows.map((cells) => tableRow('td', cells)),
      );
    case 'escape':
      return token.text;
    case 'text':
      if (token.tokens) return nodes(token.tokens);
      return token.raw.replace(/&(amp|lt|gt|quot|#39|nbsp);/g, (_, name) => ENTITIES[name]);
    default:
      return token.raw;
  }
}

function formatted(markdown) {
  try {
    return nodes(lexer(markdown, { gfm: true, breaks: true }));
  } catch {
    // It is nested so deeply that the parser ran out of stack.
    return [markdown];
  }
}

export function answerView(markdown, sources = []) {
  const cited = sources.map(({ title, path, url }, at) =>
    element('small', `[${at + 1}] `, link(url, title), !url && ` (${path})`),
  );
  return withProperties('div.answer', { dir: 'auto' }, ...formatted(markdown), ...cited);
}
