import { DOMParser } from 'linkedom';

/** The part of the DOM that the readers use. linkedom's own types need the browser's, which Node lacks. */
export interface DomNode {
  nodeType: number;
  textContent: string;
  nextSibling: DomNode | null;
}

export interface DomElement extends DomNode {
  localName: string;
  className: string;
  id: string;
  parentElement: DomElement | null;
  childNodes: DomNode[];
  children: DomElement[];
  getAttribute(name: string): string | null;
  querySelector(selector: string): DomElement | null;
  querySelectorAll(selector: string): DomElement[];
  closest(selector: string): DomElement | null;
  remove(): void;
}

export const TEXT_NODE = 3;

/** Browsers stop at about this depth too. Parsing and searching cost its square. */
const MAX_DEPTH = 512;
const MAX_UNCLOSED = 10_000;
const NEEDS_NO_END = /^(?:area|base|br|col|dd|dt|hr|img|input|li|link|meta|option|p|source|td|th|tr|wbr)$/i;

export function isElement(node: DomNode): node is DomElement {
  return node.nodeType === 1;
}

/** One element around everything, since a page may leave out `<html>` and `<body>` or go on after them. */
export function parseHtml(html: string): DomElement {
  const inner = html
    .replace(/<!doctype[^<>]*>|<\?xml[^<>]*>|<\/?(?:html|head|body)(?:\s[^<>]*)?>/gi, '')
    // linkedom keeps the case of attribute names, which HTML ignores.
    .replace(/<[a-z][a-z\d]*\s[^<>]*>/gi, (tag) =>
      tag.replace(/\s[A-Z][A-Za-z-]*(?==)/g, (name) => name.toLowerCase()),
    );
  if (unclosedTags(inner) > MAX_UNCLOSED) throw new Error('it is nested too deeply');
  const document = new DOMParser().parseFromString(`<html>${inner}</html>`, 'text/html');
  const root = (document as unknown as { documentElement: DomElement }).documentElement;
  for (let level = [root], depth = 0; level.length > 0; depth++) {
    if (depth > MAX_DEPTH) throw new Error('it is nested too deeply');
    level = level.flatMap((element) => [...element.children]);
  }
  return root;
}

function unclosedTags(html: string): number {
  let open = 0;
  let most = 0;
  for (const [tag, name = ''] of html.matchAll(/<\/?([a-z][\w:-]*)(?:\s[^<>]*)?>/gi)) {
    if (!NEEDS_NO_END.test(name) && !tag.endsWith('/>')) open += tag[1] === '/' ? -1 : 1;
    most = Math.max(most, open);
  }
  return most;
}
