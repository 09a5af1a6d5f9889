import { numeral } from '../numerals.js';
import type { XmlElement } from '../xml.js';

const STYLES: Record<string, string> = {
  lowerLetter: 'a',
  upperLetter: 'A',
  lowerRoman: 'i',
  upperRoman: 'I',
};
const LEVELS = 9;

interface List {
  levels: (XmlElement | undefined)[];
  /** Shared by the lists of one definition, which go on from each other. */
  counts: (number | undefined)[];
  /** The levels that start again when this list first uses them. */
  restarts: Map<number, number>;
}

/** Counts the items of Word's lists, which go on across the paragraphs between them. */
export class Numbering {
  readonly #lists = new Map<string | undefined, List>();

  constructor(numbering: XmlElement) {
    const abstracts = numbering
      .all('abstractNum')
      .map((element) => ({ element, levels: element.all('lvl'), counts: [] }));
    const byId = new Map(abstracts.map((entry) => [entry.element.get('abstractNumId'), entry]));
    const byStyle = new Map(abstracts.map((entry) => [entry.element.child('styleLink')?.get('val'), entry]));
    for (const num of numbering.all('num')) {
      const named = byId.get(num.child('abstractNumId')?.get('val'));
      const link = named?.element.child('numStyleLink')?.get('val');
      const definition = link ? byStyle.get(link) : named;
      if (!definition) continue;
      const list: List = { levels: [], counts: definition.counts, restarts: new Map() };
      for (const level of [...definition.levels.slice(0, LEVELS), ...num.all('lvl')]) {
        list.levels[depthOf(level.get('ilvl'))] = level;
      }
      for (const override of num.all('lvlOverride')) {
        const start = override.child('startOverride')?.get('val');
        if (start) list.restarts.set(depthOf(override.get('ilvl')), Number(start) || 0);
      }
      this.#lists.set(num.get('numId'), list);
    }
  }

  /** The label of the next item, such as `3.` or `2.1(a)`. A bullet has none. */
  next(id: string | undefined, ilvl: string | undefined, style: string | undefined): string | undefined {
    const list = id === undefined ? undefined : this.#lists.get(id);
    if (!list) return undefined;
    const { levels, counts, restarts } = list;
    const value = (depth: number, name: string) => levels[depth]?.child(name)?.get('val');
    const start = (depth: number) => Number(value(depth, 'start') ?? 1) || 0;
    const depth = depthOf(
      ilvl ?? String(levels.findIndex((_, at) => style && value(at, 'pStyle') === style)),
    );
    counts[depth] = restarts.get(depth) ?? (counts[depth] ?? start(depth) - 1) + 1;
    counts.length = depth + 1;
    restarts.delete(depth);
    if (value(depth, 'numFmt') === 'bullet') return undefined;
    return value(depth, 'lvlText')
      ?.slice(0, 100)
      .replace(/%([1-9])/g, (_, place: string) => {
        const [at, format] = [Number(place) - 1, value(Number(place) - 1, 'numFmt') ?? ''];
        const style = levels[depth]?.child('isLgl') || !Object.hasOwn(STYLES, format) ? '1' : STYLES[format];
        return format === 'none' ? '' : numeral(counts[at] ?? start(at), style);
      })
      .trim();
  }
}

const depthOf = (ilvl: string | undefined): number =>
  Math.min(Math.max(Number.parseInt(ilvl ?? '') || 0, 0), LEVELS - 1);
