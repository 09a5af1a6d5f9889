import { posix } from 'node:path';
import type { Chunk } from '../../../knowledge/passage.js';
import { chunkBlocks } from '../../chunking/index.js';
import { unpackParts, type Parts } from '../office-archive.js';
import type { Reader } from '../reader.js';
import { shownIn } from './dingbats.js';
import { documentBlocks, spansHtml, type Span } from './document.js';
import { equationText } from './equation.js';
import { ownTitle } from './own-title.js';
import { countOf, parseXml, type XmlElement } from './xml.js';

type Links = Map<string | undefined, { type: string; target: string }>;

/** A slide is a section, cited by its number. Hidden slides, comments and the speaker's notes are not shown. */
export const readPptx: Reader = async (bytes, _, around) => {
  const parts = await unpackParts(bytes, 'PPTX');
  const main = 'ppt/presentation.xml';
  if (!parts[main]) throw new Error('broken PPTX file: it has no presentation');
  const slides = linksOf(parts, main);
  const paths = new Set(
    parseXml(parts[main])
      .all('sldId')
      .map((id) => slides.get(id.get(':id'))?.target ?? ''),
  );
  const chunks: Chunk[] = [];
  let firstTitle: string | undefined;
  for (const [at, path] of [...paths].entries()) {
    const slide = parseXml(parts[path]).child('sld');
    if (!slide || /^(?:0|false)$/.test(slide.get('show') ?? '')) continue;
    const links = linksOf(parts, path);
    if (around && [...links.values()].some(({ type }) => type === 'comments')) around.hadComments = true;
    const title = titleOf(slide);
    const heading =
      title
        ?.all('p')
        .map((line) =>
          spansOf(line, links)
            .map(({ text }) => text)
            .join(''),
        )
        .join(' ') ?? '';
    if (at === 0) firstTitle = heading.trim() || undefined;
    if (title) title.nodes = [];
    const html = `<h1>${spansHtml([{ text: heading }])}</h1>${htmlOf(slide, links, parts)}`;
    for (const chunk of await chunkBlocks(documentBlocks(html))) chunks.push({ ...chunk, page: at + 1 });
  }
  return {
    title: ownTitle(parseXml(parts['docProps/core.xml']).all('title')[0]?.text) ?? firstTitle,
    chunks,
  };
};

function linksOf(parts: Parts, path: string): Links {
  const { dir, base } = posix.parse(path);
  const links = parseXml(parts[`${dir}/_rels/${base}.rels`]).all('Relationship');
  return new Map(
    links.map((link) => {
      const given = link.get('Target') ?? '';
      const target = link.get('TargetMode') === 'External' ? given : posix.resolve('/', dir, given).slice(1);
      return [link.get('Id'), { type: posix.basename(link.get('Type') ?? ''), target }];
    }),
  );
}

const placeholderOf = (shape: XmlElement): string => shape.child('nvSpPr')?.all('ph')[0]?.get('type') ?? '';

/** The title's placeholder, or else a first box of one line in the largest type. */
function titleOf(slide: XmlElement): XmlElement | undefined {
  const shapes = slide.all('sp').filter((shape) => shape.child('txBody')?.text.trim());
  const placed = shapes.find((shape) => /^(?:title|ctrTitle)$/.test(placeholderOf(shape)));
  const [first, ...others] = shapes;
  const sizeOf = (shape: XmlElement) => Number(shape.all('rPr')[0]?.get('sz') ?? 1800);
  const leads =
    first?.all('p').length === 1 &&
    others.length > 0 &&
    others.every((shape) => sizeOf(shape) < sizeOf(first));
  return placed ?? (leads ? first : undefined);
}

function spansOf(paragraph: XmlElement, links: Links): Span[] {
  return paragraph.children.flatMap((run): Span[] => {
    const look = run.child('rPr');
    if (run.name === 'br') return [{ text: '\n' }];
    if (run.name === 'm') return [{ text: run.children.map(equationText).join('') }];
    if (/^(?:sng|dbl)Strike$/.test(look?.get('strike') ?? '')) return [];
    const href = links.get(look?.child('hlinkClick')?.get('id'))?.target;
    const text = run.child('t')?.text ?? '';
    const font = look?.child(/[\uf000-\uf0ff]/.test(text) ? 'sym' : 'latin')?.get('typeface');
    return [{ text: shownIn(font, text), href, raised: Number.parseInt(look?.get('baseline') ?? '') > 0 }];
  });
}

function htmlOf(element: XmlElement, links: Links, parts: Parts): string {
  const inner = () => element.children.map((child) => htmlOf(child, links, parts)).join('');
  const linkedPart = (id: string) => parseXml(parts[links.get(element.get(id))?.target ?? '']);
  switch (element.name) {
    case 'sp':
      return /^(?:sldNum|dt|ftr)$/.test(placeholderOf(element)) ? '' : inner();
    case 'AlternateContent':
      return element.children[0] ? htmlOf(element.children[0], links, parts) : '';
    case 'txBody':
    case 't': {
      const counts: number[] = [];
      const lines = element.all('p').map((paragraph) => {
        const html = spansHtml(spansOf(paragraph, links));
        if (!html.trim()) return '';
        const depth = Math.min(Number.parseInt(paragraph.child('pPr')?.get('lvl') ?? '') || 0, 8) >>> 0;
        const numbered = paragraph.child('pPr')?.child('buAutoNum');
        counts.length = Math.min(depth, 8) + (numbered ? 1 : 0);
        if (numbered) counts[depth] = (counts[depth] ?? countOf(numbered.get('startAt'), 1e5) - 1) + 1;
        return `<p>${numbered ? `${counts[depth]}. ` : ''}${html}</p>`;
      });
      return lines.join('');
    }
    case 'tbl':
      return `<table>${inner()}</table>`;
    case 'tr':
      return `<tr>${inner()}</tr>`;
    case 'tc':
      if (/1|true/.test(`${element.get('hMerge')}${element.get('vMerge')}`)) return '';
      return `<td colspan="${countOf(element.get('gridSpan'), 50)}" rowspan="${countOf(element.get('rowSpan'), 1000)}">${inner()}</td>`;
    // The words of a diagram and the figures of a chart are parts of their own.
    case 'relIds':
      return linkedPart('dm')
        .all('t')
        .map((text) => htmlOf(text, links, parts))
        .join('');
    case 'chart':
      return chartHtml(linkedPart('id'));
    default:
      return inner();
  }
}

function chartHtml(chart: XmlElement): string {
  const points = (series: XmlElement, name: string) =>
    new Map(
      series
        .child(name)
        ?.all('pt')
        .map((point) => [point.get('idx'), point.text]),
    );
  const lines = chart.all('ser').map((series) => {
    const categories = points(series, 'cat');
    const values = [...points(series, 'val')].map(([at, value]) =>
      `${categories.get(at) ?? ''} ${value}`.trim(),
    );
    return values.length > 0
      ? `${series.child('tx')?.all('v')[0]?.text ?? 'Values'}: ${values.join('; ')}`
      : '';
  });
  const title =
    chart
      .all('chart')[0]
      ?.child('title')
      ?.all('t')
      .map(({ text }) => text) ?? [];
  return `<p>${spansHtml([{ text: [title.join(''), ...lines].join('\n') }])}</p>`;
}
