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
  const document = new DOMParser().parseFromString(`<html>${inner}</html>`, 'text/html');
  return (document as unknown as { documentElement: DomElement }).documentElement;
}
