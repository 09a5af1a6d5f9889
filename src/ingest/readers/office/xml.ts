import { escapeUTF8 } from 'entities/escape';
import { Parser } from 'htmlparser2';
import { decodeText } from '../../../text/decode.js';

/** Elements and attributes are found by their local names, because writers choose their own prefixes. */
export class XmlElement {
  readonly tag: string;
  readonly name: string;
  readonly attributes: Record<string, string>;
  nodes: (XmlElement | string)[];

  constructor(tag: string, attributes: Record<string, string> = {}, nodes: (XmlElement | string)[] = []) {
    this.tag = tag;
    this.name = tag.slice(tag.indexOf(':') + 1);
    this.attributes = attributes;
    this.nodes = nodes;
  }

  get children(): XmlElement[] {
    return this.nodes.filter((node) => typeof node !== 'string');
  }

  get text(): string {
    return this.nodes.map((node) => (typeof node === 'string' ? node : node.text)).join('');
  }

  /** With a leading colon, only an attribute that has a prefix. */
  get(name: string): string | undefined {
    const ending = name.startsWith(':') ? name : `:${name}`;
    for (const key in this.attributes) if (key === name || key.endsWith(ending)) return this.attributes[key];
    return undefined;
  }

  child(name: string): XmlElement | undefined {
    return this.nodes.find((node): node is XmlElement => typeof node !== 'string' && node.name === name);
  }

  /** The descendants of that name, but not those inside one another. */
  all(name: string, found: XmlElement[] = []): XmlElement[] {
    for (const node of this.nodes) {
      if (typeof node === 'string') continue;
      if (node.name === name) found.push(node);
      else node.all(name, found);
    }
    return found;
  }

  toString(): string {
    const inner = this.nodes.map((node) => (typeof node === 'string' ? escapeUTF8(node) : node.toString()));
    const attributes = Object.entries(this.attributes).map(
      ([key, value]) => ` ${key}="${escapeUTF8(value)}"`,
    );
    return this.tag ? `<${this.tag}${attributes.join('')}>${inner.join('')}</${this.tag}>` : inner.join('');
  }
}

const MAX_DEPTH = 200;

/** Gives a nameless element around the root, which is empty for a part that is missing. */
export function parseXml(part: Uint8Array | undefined): XmlElement {
  const open = [new XmlElement('')];
  const parser = new Parser(
    {
      onopentag(tag, attributes) {
        if (open.length > MAX_DEPTH) throw new Error('it is nested too deeply');
        const element = new XmlElement(tag, attributes);
        open.at(-1)!.nodes.push(element);
        open.push(element);
      },
      ontext: (text) => void (open.length > 1 && open.at(-1)!.nodes.push(text)),
      onclosetag: () => void (open.length > 1 && open.pop()),
    },
    { xmlMode: true },
  );
  parser.end(part?.length ? decodeText(part) : '');
  return open[0]!;
}

/** A count in an attribute, from 1 to `most`. */
export const countOf = (value: string | undefined, most: number): number =>
  Math.min(Math.max(Number.parseInt(value ?? '') || 1, 1), most);
