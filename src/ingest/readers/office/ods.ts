import { refuseIfTooLarge, workbookChunks, type Merge, type Sheet } from '../faq/sheets.js';
import { unpackParts } from '../office-archive.js';
import type { Reader } from '../reader.js';
import type { Span } from './document.js';
import { OpenDocument } from './opendocument.js';
import { countOf, type XmlElement } from './xml.js';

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
  let [top, left, width] = [0, 0, 0];
  for (const column of table.all('table-column')) {
    for (let n = columnsOf(column); n > 0 && left < 16_384; n--, left++) {
      if (isHidden(column)) hidden.columns.add(left);
    }
  }
  for (const row of table.all('table-row')) {
    const repeats = countOf(row.get('number-rows-repeated'), 2 ** 20);
    const cells: string[] = [];
    left = 0;
    for (const cell of row.children) {
      const look = document.lookOf(cell);
      const lines = cell.children
        .filter(({ name }) => name === 'p')
        .map((line) => document.spans(line, look));
      const linked = ({ text, href }: Span) =>
        href && href !== text && /^(?:https?|mailto):/.test(href) ? `[${text}](${href})` : text;
      const text =
        lines.length > 0
          ? lines.map((spans) => spans.map(linked).join('')).join('\n')
          : (cell.get('value') ?? '');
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
