import type { XmlElement } from '../xml.js';

const MAX_ANCESTORS = 12;

/** Finds a property where Word does: on the element, else in its style, else in those that the style is based on. */
export class Styles {
  readonly #byId: Map<string | undefined, XmlElement>;

  constructor(styles: XmlElement) {
    this.#byId = new Map(styles.all('style').map((style) => [style.get('styleId'), style]));
  }

  nameOf(paragraph: XmlElement): string {
    const id = styleOf(paragraph) ?? '';
    return (this.#byId.get(id)?.child('name')?.get('val') ?? id).toLowerCase();
  }

  ofParagraph(paragraph: XmlElement, ...path: string[]): XmlElement | undefined {
    return at(paragraph, ['pPr', ...path]) ?? this.#inherited(styleOf(paragraph), ['pPr', ...path]);
  }

  ofRun(run: XmlElement, paragraph: XmlElement, name: string): XmlElement | undefined {
    const path = ['rPr', name];
    const own = at(run, ['rPr', 'rStyle'])?.get('val');
    return at(run, path) ?? this.#inherited(own, path) ?? this.#inherited(styleOf(paragraph), path);
  }

  #inherited(id: string | undefined, path: string[]): XmlElement | undefined {
    for (let step = 0; id !== undefined && step < MAX_ANCESTORS; step++) {
      const style = this.#byId.get(id);
      const found = at(style, path);
      if (found) return found;
      id = style?.child('basedOn')?.get('val');
    }
    return undefined;
  }
}

export const styleOf = (paragraph: XmlElement): string | undefined =>
  at(paragraph, ['pPr', 'pStyle'])?.get('val');

export const isOn = (property: XmlElement | undefined): boolean =>
  property !== undefined && !/^(?:0|false|off)$/.test(property.get('val') ?? '');

const at = (start: XmlElement | undefined, path: string[]) =>
  path.reduce((element, name) => element?.child(name), start);
