import { refuseIfTooLarge, workbookChunks, type Merge, type Sheet } from '../faq/sheets.js';
import { unpackParts } from '../office-archive.js';
import type { Reader } from '../reader.js';
import { linkedCell } from './cell-link.js';
import { OpenDocument } from './opendocument.js';
import { countOf, XmlElement } from './xml.js';

/** Each cell stores the text that it shows, so no number format has to be applied. */
export const readOds: Reader = async (bytes, _, around) => {
  const document = new OpenDocument(await unpackParts(bytes, 'ODS'), 'ODS');
  if (around && document.body.all('annotation').length > 0) around.hadComments = true;
  const sheets = document.body
    .all('table')
    .filter((table) => document.stylesOf(table)[0]?.child('table-properties')?.get('display') !== 'false')
    .map((table) => sheetOf(document, table));
  return { title: document.title, chunks: await workbookChunks(sheets) };
};

function sheetOf(document: OpenDocument, table: XmlElement): Sheet {
  const isHidden = (element: XmlElement) => element.get('visibility') === 'collapse';
  const columnsOf = (element: XmlElement) => countOf(element.get('number-columns-repeated'), 16_384);
  const sheet = { name: table.get('name') ?? '', rows: [] as string[][], merges: [] as Merge[] };
  const hidden = { rows: new Set<number>(), columns: new Set<number>() };
  const columnStyles: (string | undefined)[] = [];
  let [top, left, width] = [0, 0, 0];
  for (const column of table.all('table-column')) {
    for (let n = columnsOf(column); n > 0 && left < 16_384; n--, left++) {
      if (isHidden(column)) hidden.columns.add(left);
      columnStyles[left] = column.get('default-cell-style-name');
    }
  }
  for (const row of table.all('table-row')) {
    const repeats = countOf(row.get('number-rows-repeated'), 2 ** 20);
    const cells: string[] = [];
    left = 0;
    for (const cell of row.children) {
      const style = cell.get('style-name') ?? row.get('default-cell-style-name') ?? columnStyles[left];
      const text = textOf(document, cell, style);
      const end = left + columnsOf(cell);
      if (text && cell.name === 'table-cell') {
        width = Math.max(width, end);
        refuseIfTooLarge(top + repeats, width);
        for (let at = left; at < end; at++) cells[at] = text;
        const [down, across] = ['rows', 'columns'].map((way) =>
          countOf(cell.get(`number-${way}-spanned`), 2 ** 20),
        );
        if (down! * across! > 1) {
          sheet.merges.push({ top, left, bottom: top + down! - 1, right: left + across! - 1 });
        }
      }
      left = end;
    }
    for (let at = top; cells.length > 0 && at < top + repeats; at++) {
      sheet.rows[at] = [...cells];
      if (isHidden(row)) hidden.rows.add(at);
    }
    top += repeats;
  }
  return { ...sheet, hidden };
}

function textOf(document: OpenDocument, cell: XmlElement, style = ''): string {
  const paragraphs = cell.children.filter(({ name }) => name === 'p');
  if (paragraphs.length === 0) return cell.get('value') ?? '';
  const look = document.lookOf(new XmlElement('cell', { 'style-name': style }));
  const lines = paragraphs.map((paragraph) =>
    document
      .spans(paragraph, look)
      .map(({ text, href, raised }) => linkedCell(raised && /^-?\d+$/.test(text) ? `^${text}` : text, href))
      .join(''),
  );
  const text = lines.join('\n');
  // 3/4/25 is March to some readers and April to others.
  const date = cell.get('date-value')?.slice(0, 10);
  const plain = date ? text.replace(/^\d{1,2}([/.-])\d{1,2}\1\d{2,4}/, date) : text;
  return plain && linkedCell(plain, undefined, cell.get('formula'));
}
