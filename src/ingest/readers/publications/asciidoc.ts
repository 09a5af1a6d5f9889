import { Extensions, load, NullLogger } from '@asciidoctor/core';
import { decodeText } from '../../../text/decode.js';
import { blocksOf } from '../html/blocks.js';
import { parseHtml, type DomElement } from '../html/dom.js';
import { spellOut } from '../html/widgets.js';
import { dropTitleAnchor } from '../links/anchors.js';
import { Surroundings } from '../links/surroundings.js';
import { isDraft, splitFrontMatter } from '../markdown/front-matter.js';
import { fromBlocks, leadingHeading, LeftOut, type Reader } from '../reader.js';
import { componentAttributes, resourcePath } from './antora.js';

/** A page cannot change these. Links to other pages keep their extension, so that they can be looked up. */
const ATTRIBUTES = {
  showtitle: '',
  experimental: '',
  relfilesuffix: '.adoc',
  'toc!': '',
  'icons!': '',
  'sectnums!': '',
  'sectanchors!': '',
  'sectlinks!': '',
  'source-highlighter!': '',
};
const TAG_MARK = /\b(tag|end)::(\S{1,200}?)\[\](?=\s|$)/;

/** Asciidoctor's secure mode opens no file and no URL, so a page includes only what its surroundings give it. */
export const readAsciidoc: Reader = async (bytes, charset, around = new Surroundings()) => {
  const matter = await splitFrontMatter(decodeText(bytes, charset));
  if (isDraft(around.path, matter)) throw new LeftOut('it is a draft');
  around.name(matter);
  const document = await load(matter.body, {
    safe: 'secure',
    attributes: { ...componentAttributes(around), ...ATTRIBUTES },
    logger: new NullLogger(),
    extension_registry: includesFrom(around),
  });
  const page = parseHtml(String(await document.convert()));
  flatten(page);
  spellOut(page);
  for (const link of page.querySelectorAll('a[href]')) {
    link.setAttribute(
      'href',
      around.link(resourcePath(link.getAttribute('href')!, around.path, 'page')) ?? '',
    );
  }
  const blocks = blocksOf(page, { anchors: true });
  dropTitleAnchor(blocks);
  const parsed = await fromBlocks(blocks);
  const title = matter.title ?? parsed.title ?? leadingHeading(blocks);
  return { ...parsed, title, noindex: matter.noindex };
};

/** Asciidoctor lays out a note as a table, which would make a column header of its label. */
function flatten(page: DomElement): void {
  for (const cell of page.querySelectorAll('.admonitionblock > table td.content')) {
    const table = cell.closest('table');
    if (!table?.parentElement?.className.includes('admonitionblock')) continue;
    const box = page.ownerDocument.createElement('div');
    for (const node of cell.childNodes.toReversed()) box.prepend(node);
    box.prepend(`${table.querySelector('td.icon')?.textContent.trim() ?? 'Note'}: `);
    table.replaceWith(box);
  }
}

function includesFrom(around: Surroundings) {
  const chains = new Map<unknown, string[]>();
  const registry = Extensions.create();
  registry.includeProcessor(function () {
    this.handles(() => true);
    this.process((_document, reader, target, attributes) => {
      const chain = chains.get(reader.file) ?? [];
      const found = around.include(resourcePath(target, around.path), chain);
      if (!found) return;
      chains.set(found.path, [...chain, found.path]);
      // Otherwise a link to the included file would lead into this page, which may hold only a part of it.
      const partial = { ...attributes, 'partial-option': '' };
      reader.pushInclude(selectLines(found.value, attributes), found.path, found.path, 1, partial);
    });
  });
  return registry;
}

/** Applies an include's `lines`, `tag` or `tags`, which Asciidoctor leaves to whoever supplies the file. */
function selectLines(text: string, attributes: Record<string, unknown>): string[] {
  const listed = (value: unknown) => (typeof value === 'string' ? value.split(/[;,]/).filter(Boolean) : []);
  const lines = text.split('\n');
  const ranges = listed(attributes.lines).map((range) => range.split('..').map(Number));
  if (ranges.length > 0) {
    return lines.filter((_, at) =>
      ranges.some(([from = 0, to = from]) => at + 1 >= from && (to <= 0 || at + 1 <= to)),
    );
  }
  const tags = listed(attributes.tags ?? attributes.tag);
  if (tags.length === 0) return lines;
  const takesAll = tags.includes('**') || tags.every((tag) => tag.startsWith('!'));
  const open: boolean[] = [];
  return lines.filter((line) => {
    const [, mark, name = ''] = TAG_MARK.exec(line) ?? [];
    const isTaken = open.at(-1) ?? takesAll;
    if (mark === 'end') open.pop();
    else if (mark && tags.includes(name)) open.push(true);
    else if (mark) {
      open.push(!tags.includes(`!${name}`) && !tags.includes('!*') && (isTaken || tags.includes('*')));
    }
    return !mark && isTaken;
  });
}
