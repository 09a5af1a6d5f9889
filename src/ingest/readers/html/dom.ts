import { DOMParser } from 'linkedom';
import { repaired } from './repair.js';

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
  nextElementSibling: DomElement | null;
  previousElementSibling: DomElement | null;
  childNodes: DomNode[];
  children: DomElement[];
  ownerDocument: { createElement(tag: string): DomElement };
  getAttribute(name: string): string | null;
  setAttribute(name: string, value: string): void;
  removeAttribute(name: string): void;
  querySelector(selector: string): DomElement | null;
  querySelectorAll(selector: string): DomElement[];
  closest(selector: string): DomElement | null;
  prepend(node: DomNode | string): void;
  replaceWith(node: DomNode | string): void;
  remove(): void;
}

export const TEXT_NODE = 3;

export function isElement(node: DomNode): node is DomElement {
  return node.nodeType === 1;
}

/** One element around everything, since a page may leave out `<html>` and `<body>` or go on after them. */
export function parseHtml(html: string): DomElement {
  const inner = repaired(html)
    .replace(/<!doctype[^<>]*>|<\?xml[^<>]*>|<\/?(?:html|head|body)(?:\s[^<>]*)?>/gi, '')
    // linkedom keeps the case of attribute names, which HTML ignores.
    .replace(/<[a-z][a-z\d]*\s[^<>]*>/gi, (tag) =>
      tag.replace(/\s[A-Z][A-Za-z-]*(?==)/g, (name) => name.toLowerCase()),
    );
  const language = /<html\s(?:[^<>]*\s)?lang=["']?([\w-]+)/i.exec(html.slice(0, 4096))?.[1] ?? '';
  const document = new DOMParser().parseFromString(`<html lang="${language}">${inner}</html>`, 'text/html');
  return (document as unknown as { documentElement: DomElement }).documentElement;
}
