import { checkBox } from '../icons.js';
import { mathText, type MathElement } from '../math.js';
import { unpackParts } from '../office-archive.js';
import type { Reader } from '../reader.js';
import { shownIn } from './dingbats.js';
import { boldMarkOf, fromOfficeHtml, labelMark, spansHtml, type Span } from './document.js';
import { numeral } from './numerals.js';
import { ownTitle } from './own-title.js';
import { countOf, parseXml, type XmlElement } from './xml.js';

const NOT_SHOWN = new Set(
  'annotation tracked-changes table-of-content alphabetical-index forms desc title note-citation number'.split(
    ' ',
  ),
);

const LONGEST_EQUATION = 2000;

const asMath = ({ name, text, children }: XmlElement): MathElement => ({
  localName: name,
  textContent: text,
  children: children.map(asMath),
});

type Look = Omit<Span, 'text'> & { gone?: boolean; font?: string | undefined };

/** The body of an OpenDocument file, with its styles. */
export class OpenDocument {
  readonly body: XmlElement;
  readonly title: string | undefined;
  readonly #styles = new Map<string | undefined, XmlElement>();
  readonly #listStyles = new Map<string | undefined, XmlElement>();
  readonly #boxes: Map<string | undefined, boolean>;
  /** The last number of each list, by its id and by its style. */
  readonly #counts = new Map<string, number>();
  readonly #equations = new Map<string, string>();
  readonly #parts: Record<string, Buffer>;
  readonly #notes: XmlElement[] = [];

  constructor(parts: Record<string, Buffer>, format: string) {
    if (parts['META-INF/manifest.xml']?.includes('encryption-data')) {
      throw new Error('it is encrypted; save a copy without the password');
    }
    const content = parseXml(parts['content.xml']);
    const [body] = content.all('body');
    if (!body) throw new Error(`broken ${format} file: it has no content`);
    this.body = body;
    this.#parts = parts;
    this.title = ownTitle(parseXml(parts['meta.xml']).all('title')[0]?.text);
    for (const part of [parseXml(parts['styles.xml']), content]) {
      for (const style of part.all('style')) this.#styles.set(style.get('name'), style);
      for (const style of part.all('list-style')) this.#listStyles.set(style.get('name'), style);
    }
    this.#boxes = new Map(
      body.all('checkbox').map((box) => [box.get('id'), box.get('current-state') === 'checked']),
    );
  }

  /** An element's style, and those that it is based on. */
  stylesOf(element: XmlElement): XmlElement[] {
    const chain: XmlElement[] = [];
    for (let name = element.get('style-name'); name && chain.length < 12;) {
      const style = this.#styles.get(name);
      if (style) chain.push(style);
      name = style?.get('parent-style-name');
    }
    return chain;
  }

  lookOf(element: XmlElement, outer: Look = {}): Look {
    const styles = this.stylesOf(element).map((style) => style.child('text-properties'));
    const value = (name: string) => styles.map((style) => style?.get(name)).find(Boolean);
    const [weight, line] = [
      value('font-weight'),
      value('text-line-through-style') ?? value('text-line-through-type'),
    ];
    const position = value('text-position');
    return {
      bold: weight ? /bold|[6-9]00/.test(weight) : outer.bold,
      size: Number.parseFloat(value('font-size') ?? '') || outer.size,
      raised: position ? /^(?:super|[1-9])/.test(position) : outer.raised,
      font: value('font-name') ?? outer.font,
      href: element.name === 'a' ? element.get('href') : outer.href,
      gone: value('display') === 'none' || (line ? line !== 'none' : outer.gone),
    };
  }

  /** The text of a paragraph. The text boxes that are anchored in it go to `boxes`. */
  spans(element: XmlElement, outer: Look = {}, boxes: XmlElement[] = []): Span[] {
    const look = this.lookOf(element, outer);
    const span = (text: string): Span[] => (look.gone ? [] : [{ ...look, text }]);
    return element.nodes.flatMap((node): Span[] => {
      if (typeof node === 'string') return span(shownIn(look.font, node.replace(/\s+/g, ' ')));
      if (NOT_SHOWN.has(node.name)) return [];
      if (node.name === 's' || node.name === 'tab') return span(' '.repeat(countOf(node.get('c'), 80)));
      if (node.name === 'line-break') return span('\n');
      if (node.name === 'note') return span(`[${this.#notes.push(node)}]`);
      if (node.name === 'object') return span(this.#equation(node));
      if (node.name === 'text-box') return (boxes.push(node), []);
      const checked = node.name === 'control' ? this.#boxes.get(node.get('control')) : undefined;
      return checked === undefined ? this.spans(node, look, boxes) : span(`${checkBox(checked)} `);
    });
  }

  /** An equation is a small document of its own. Other objects, such as charts, give nothing. */
  #equation(object: XmlElement): string {
    const name = `${object.get('href')?.replace(/^\.\/|\/$/g, '')}/content.xml`;
    if (!this.#equations.has(name)) {
      const math = parseXml(this.#parts[name]).child('math');
      this.#equations.set(name, math ? mathText(asMath(math)).slice(0, LONGEST_EQUATION) : '');
    }
    return this.#equations.get(name)!;
  }

  toHtml(): string {
    const body = this.#html(this.body, {});
    const notes = this.#notes.map((note) => `<li>${this.#html(note, { inTable: true })}</li>`);
    return `${body}<ol>${notes.join('')}</ol>`.replaceAll('</pre><pre>', '\n');
  }

  #html(element: XmlElement, within: { inTable?: boolean; list?: string; numbers?: number[] }): string {
    const inner = (inside = within) => element.children.map((child) => this.#html(child, inside)).join('');
    const count = (name: string) => countOf(element.get(name), 50);
    if (NOT_SHOWN.has(element.name) || element.get('display') === 'none') return '';
    switch (element.name) {
      case 'h':
      case 'p': {
        const boxes: XmlElement[] = [];
        const spans = this.spans(element, {}, boxes);
        const style = [element.get('style-name'), ...this.stylesOf(element).map((s) => s.get('name'))].join(
          ' ',
        );
        const level =
          element.name === 'h' ? countOf(element.get('outline-level'), 6) : /\bTitle\b/.test(style) ? 1 : 0;
        const tag = level ? `h${level}` : /Preformatted|Source_20_Code/.test(style) ? 'pre' : 'p';
        const mark = tag === 'p' && !within.inTable && !within.numbers ? boldMarkOf(spans) : '';
        return `<${tag}>${mark}${spansHtml(spans)}</${tag}>${boxes.map((box) => this.#html(box, within)).join('')}`;
      }
      case 'list': {
        const list = element.get('style-name') ?? within.list;
        const above = within.numbers ?? [];
        const levels = this.#listStyles.get(list)?.children ?? [];
        const level = levels[above.length];
        const key = `${above.length} ${list}`;
        const resumed =
          element.get('continue-list') ?? (element.get('continue-numbering') === 'true' ? key : '');
        let number = this.#counts.get(resumed) ?? countOf(level?.get('start-value'), 1e6) - 1;
        const items = element.children.map((item) => {
          const isCounted = item.name === 'list-item' && item.children[0]?.name !== 'list';
          if (isCounted) number = Number(item.get('start-value')) || number + 1;
          const numbers = [...above, number];
          const shown = numbers.map((value, at) => numeral(value, levels[at]?.get('num-format')));
          const text = shown.slice(-countOf(level?.get('display-levels'), 10)).join('.');
          const label = spansHtml([
            { text: (level?.get('num-prefix') ?? '') + text + (level?.get('num-suffix') ?? '') },
          ]);
          const html = this.#html(item, { ...within, list, numbers });
          const mark = isCounted && level?.get('num-format') ? labelMark(label) : '';
          return `<li>${html.replace(/^<(?:p|h\d)>(?!<\/)/, (tag) => tag + mark)}</li>`;
        });
        this.#counts.set(key, number).set(element.get('id') ?? key, number);
        return `<ul>${items.join('')}</ul>`;
      }
      case 'table':
        return `<table>${inner({ inTable: true })}</table>`;
      case 'table-row':
        return `<tr>${inner()}</tr>`;
      case 'covered-table-cell':
        return '';
      case 'table-cell': {
        const cell = `<td colspan="${count('number-columns-spanned')}" rowspan="${count('number-rows-spanned')}">`;
        return `${cell}${inner()}</td>`.repeat(
          element.all('table').length > 0 ? 1 : count('number-columns-repeated'),
        );
      }
      default:
        return inner();
    }
  }
}

export const readOdt: Reader = async (bytes, _, around) => {
  const document = new OpenDocument(await unpackParts(bytes, 'ODT'), 'ODT');
  if (around && document.body.all('annotation').length > 0) around.hadComments = true;
  return fromOfficeHtml(document.toHtml(), document.title);
};
