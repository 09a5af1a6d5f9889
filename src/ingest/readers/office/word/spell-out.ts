import { shownIn } from '../dingbats.js';
import { boldMarkOf, labelMark, type Span } from '../document.js';
import { equationText } from '../equation.js';
import { XmlElement } from '../xml.js';
import type { Numbering } from './numbering.js';
import { isOn, styleOf, type Styles } from './styles.js';

/** In half points, as Word counts. */
const USUAL_SIZE = 22;

/**
 * Writes into a part, as plain runs, what Word shows and mammoth passes over: numbers, equations, symbols and bold
 * headings. Takes out what is hidden or struck out. Gives the text of the first paragraph in the Title style.
 */
export function spellOut(part: XmlElement, styles: Styles, numbering: Numbering): string | undefined {
  const prefix = /^[^:]*:/.exec(part.children[0]?.tag ?? '')?.[0] ?? '';
  const runOf = (text: string) =>
    new XmlElement(`${prefix}r`, {}, [new XmlElement(`${prefix}t`, {}, [text])]);
  let title: string | undefined;

  function visitRun(run: XmlElement, paragraph: XmlElement, spans: Span[]): void {
    const property = (name: string) => styles.ofRun(run, paragraph, name);
    if (['strike', 'dstrike', 'vanish'].some((name) => isOn(property(name)))) {
      run.nodes = run.children.filter(({ name }) => name === 'fldChar' || name === 'instrText');
    }
    for (const text of run.children.filter(({ name }) => name === 't')) {
      text.nodes = [shownIn(property('rFonts')?.get('ascii'), text.text)];
      spans.push({
        text: text.text,
        bold: isOn(property('b')),
        size: Number(property('sz')?.get('val') ?? USUAL_SIZE),
      });
    }
  }

  function visitParagraph(paragraph: XmlElement, inTable: boolean): void {
    const spans: Span[] = [];
    visit(paragraph, inTable, { paragraph, spans });
    const text = spans
      .map((span) => span.text)
      .join('')
      .trim();
    const value = (...path: string[]) => styles.ofParagraph(paragraph, ...path)?.get('val');
    if (!text && paragraph.child('pPr')?.child('rPr')?.child('del')) return;
    const list = value('numPr', 'numId');
    const label = numbering.next(list, value('numPr', 'ilvl'), styleOf(paragraph));
    if (!text) return;
    const style = styles.nameOf(paragraph);
    if (style === 'title') title ??= text;
    const isStyled = /^(?:title|heading ?\d)$/.test(style);
    const outline = Number(value('outlineLvl') ?? 9);
    const properties = paragraph.child('pPr');
    // A style of the author's own is a heading where it has a place in the outline.
    if (!isStyled && !inTable && outline < 6 && text.length < 200 && properties && !style.startsWith('toc')) {
      const heading = new XmlElement(`${prefix}pStyle`, { [`${prefix}val`]: `Heading${outline + 1}` });
      properties.nodes = [heading, ...properties.children.filter(({ name }) => name !== 'pStyle')];
    }
    const isBullet = list !== undefined && list !== '0' && !label;
    const mayBeHeading = !isStyled && !inTable && !isBullet && style !== 'caption';
    const marks = (mayBeHeading ? boldMarkOf(spans) : '') + (label ? labelMark(label) : '');
    if (marks) paragraph.nodes.unshift(runOf(marks));
  }

  function visit(
    parent: XmlElement,
    inTable: boolean,
    within?: { paragraph: XmlElement; spans: Span[] },
  ): void {
    parent.nodes = parent.nodes.map((node) => {
      // Mammoth reads the fallback of a choice, and no tracked deletion.
      if (typeof node === 'string' || ['Choice', 'del', 'moveFrom'].includes(node.name)) return node;
      if (node.name === 'oMath' || node.name === 'oMathPara') {
        within?.spans.push({ text: equationText(node) });
        return runOf(equationText(node));
      }
      if (node.name === 'r' && within) visitRun(node, within.paragraph, within.spans);
      if (node.name === 'p') visitParagraph(node, inTable);
      else visit(node, inTable || node.name === 'tbl', within);
      return node;
    });
  }

  visit(part, false);
  return title;
}
