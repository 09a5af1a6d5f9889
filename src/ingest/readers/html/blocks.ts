import { TERM_LEVEL, type Block } from '../../chunking/index.js';
import { withoutOldFigures, withoutStruck } from '../struck.js';
import { isElement, type DomElement, type DomNode } from './dom.js';
import { BLOCK_TAGS, inline, isStruck, literal, tidy } from './inline.js';
import { isLayout, tableBlocks } from './tables.js';

/** The blocks of an element. Text is not escaped, so `snake_case` and `a < b` stay findable as typed. */
export function blocksOf(root: DomElement, { anchors = false } = {}): Block[] {
  const blocks: Block[] = [];
  let line = '';
  let marker = '';
  let inList = false;
  let termLevel = TERM_LEVEL;

  const flush = (): void => {
    const text = withoutStruck(tidy(line));
    line = '';
    if (!text) return;
    blocks.push({ kind: 'text', text: marker + text, tight: inList && marker !== '' });
    inList = marker !== '';
    marker = '';
  };
  const add = (block: Block): void => {
    blocks.push(block);
    inList = false;
    marker = '';
  };

  const visit = (node: DomNode, depth: number): void => {
    if (!isElement(node) || !holdsBlocks(node)) {
      line += inline(node);
      return;
    }
    flush();
    const tag = node.localName;
    if (isStruck(node) && !/^h[1-6]$/.test(tag)) return;
    if (/^h[1-6]$/.test(tag) || isApiTerm(node)) {
      const anchor = anchors ? anchorOf(node) : undefined;
      add({ kind: 'heading', level: Number(tag[1]) || termLevel, text: headingText(node), anchor });
    } else if (tag === 'dl' && node.children.some(isApiTerm)) {
      termLevel++;
      for (const child of node.childNodes) visit(child, depth);
      flush();
      add({ kind: 'heading', level: termLevel--, text: '', closes: true });
    } else if (tag === 'pre') {
      add({ kind: 'code', language: languageOf(node), code: literal(node).replace(/^\n|\n$/g, '') });
    } else if (tag === 'table' && !isLayout(node)) {
      for (const block of tableBlocks(node)) add(block);
    } else if (tag === 'ul' || tag === 'ol') {
      let number = Number(node.getAttribute('start')) || 1;
      for (const child of node.childNodes) {
        if (isElement(child) && child.localName === 'li') {
          number = Number(child.getAttribute('value')) || number;
          marker = '  '.repeat(Math.min(depth, 8)) + (tag === 'ol' ? `${number++}. ` : '- ');
        }
        visit(child, depth + 1);
      }
      flush();
      marker = '';
    } else {
      for (const child of node.childNodes) visit(child, depth);
      if ((tag === 'dt' || tag === 'summary') && tidy(line) && !line.includes('**')) {
        line = `**${tidy(line)}**`;
      }
      flush();
    }
  };
  visit(root, 0);
  flush();
  return blocks;
}

/** The signature of a function, class or option, as Sphinx writes it. */
function isApiTerm(element: DomElement): boolean {
  if (element.localName !== 'dt') return false;
  if (/(?:^|\s)sig(?:\s|$)/.test(element.className)) return true;
  return element.id !== '' && (element.querySelector('.descname') !== null || element.id.startsWith('term-'));
}

function headingText(heading: DomElement): string {
  const struck = isStruck(heading) || heading.querySelectorAll('*').some(isStruck);
  const text = struck ? withoutOldFigures(inline(heading)) : literal(heading);
  return (text.trim() ? text : (heading.querySelector('img')?.getAttribute('alt') ?? ''))
    .replace(/[\s\u200b]+/g, ' ')
    .trim();
}

/** Generators put the id on the heading, inside it, on an empty link before it, or on the section that it opens. */
function anchorOf(heading: DomElement): string | undefined {
  const before = heading.previousElementSibling;
  const parent = heading.parentElement;
  const opens = !before?.textContent.trim() && parent && /section/.test(parent.localName + parent.className);
  return [
    heading,
    heading.querySelector('[id], a[name]'),
    opens ? parent : null,
    before && !before.textContent.trim() ? before : null,
  ]
    .map((element) => element?.id || element?.getAttribute('name') || undefined)
    .find(Boolean);
}

function holdsBlocks(element: DomElement): boolean {
  return BLOCK_TAGS.has(element.localName) || element.children.some(holdsBlocks);
}

function languageOf(pre: DomElement): string {
  for (const element of [
    pre.querySelector('code'),
    pre,
    pre.parentElement,
    pre.parentElement?.parentElement,
  ]) {
    const named = /\b(?:language-|lang-|highlight-(?:source-)?|sourceCode )([\w+#-]+)/.exec(
      element?.className ?? '',
    );
    const language = element?.getAttribute('data-language') ?? named?.[1];
    if (language && /^[\w+#-]+$/.test(language)) return language;
  }
  return '';
}
