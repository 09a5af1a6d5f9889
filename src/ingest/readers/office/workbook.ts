import { read, set_cptable, SSF, utils, type CellObject, type WorkBook, type WorkSheet } from '@e965/xlsx';
import { messageOf } from '../../../platform/errors.js';
import { decodeText } from '../../../text/decode.js';
import { refuseIfTooLarge, workbookChunks, type Sheet } from '../faq/sheets.js';
import { repack, unpackParts, type Parts } from '../office-archive.js';
import type { Reader } from '../reader.js';
import { linkedCell } from './cell-link.js';
import { ownTitle } from './own-title.js';
import { isOn } from './word/styles.js';
import { struckCells, type Unstruck } from './xls-struck.js';
import { parseXml, XmlElement } from './xml.js';

const formats = SSF as {
  is_date(format: string): boolean;
  format(format: string, value: number, options?: object): string;
};

/** XLSX and XLS alike, since either is found under the other's name. */
const reader =
  (format: 'XLSX' | 'XLS'): Reader =>
  async (bytes, charset, around) => {
    let file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    const isBinary = /^(?:d0cf11e0|090[0248])/.test(file.toString('hex', 0, 4));
    if (isBinary && !file.includes('EncryptedPackage', 0, 'utf16le')) {
      set_cptable(await import('@e965/xlsx/dist/cpexcel.full.mjs'));
    } else if (format === 'XLSX' || isBinary || file.toString('latin1', 0, 2) === 'PK') {
      file = repack(withoutStruck(withStylesListed(await unpackParts(bytes, format))));
    } else if (!decodeText(bytes, charset).trimStart().startsWith('<')) {
      // Many programs export delimited text or an HTML table under this extension.
      return (await import('../faq/csv.js')).readCsv(bytes, charset);
    } else {
      file = Buffer.from(`\ufeff${decodeText(bytes, charset)}`);
    }
    let book: WorkBook;
    try {
      book = read(file, { cellNF: true, cellStyles: true, cellHTML: false, raw: true });
    } catch (error) {
      const locked = /password|encrypt/i.test(messageOf(error));
      const reason = locked
        ? 'it is encrypted; save a copy without the password'
        : `broken ${format} file: ${messageOf(error)}`;
      throw new Error(reason, { cause: error });
    }
    const date1904 = book.Workbook?.WBProps?.date1904;
    const struck = isBinary ? struckIn(file) : [];
    const sheets = book.SheetNames.flatMap((name, at) => {
      const sheet = book.Sheets[name];
      if (book.Workbook?.Sheets?.[at]?.Hidden) return [];
      if (!sheet) throw new Error(`broken ${format} file: the sheet "${name}" cannot be read`);
      return sheetOf(name, sheet, (cell, address) => {
        if (around && cell.c?.length) around.hadComments = true;
        const shown = shownText(cell, date1904);
        const text = struck[at]?.get(address)?.(shown) ?? shown;
        return shown && !text ? '' : linkedCell(text, cell.l?.Target.replaceAll('&amp;', '&'), cell.f);
      });
    });
    return { title: ownTitle(book.Props?.Title), chunks: await workbookChunks(sheets) };
  };

export const readXlsx = reader('XLSX');
export const readXls = reader('XLS');

/**
 * If the fonts cannot be parsed, no cell counts as struck out, and the values that the library has read are still used.
 */
function struckIn(file: Buffer): Unstruck[] {
  try {
    return struckCells(file);
  } catch {
    return [];
  }
}

function sheetOf(
  name: string,
  sheet: WorkSheet,
  textOf: (cell: CellObject, address: string) => string,
): Sheet {
  const rows: string[][] = [];
  let width = 0;
  for (const address of Object.keys(sheet)) {
    const text = /^[A-Z]+[1-9]\d*$/.test(address) && textOf(sheet[address] as CellObject, address);
    if (!text) continue;
    const { r, c } = utils.decode_cell(address);
    width = Math.max(width, c + 1);
    refuseIfTooLarge(Math.max(rows.length, r + 1), width);
    (rows[r] ??= [])[c] = text;
  }
  const hidden = (lines: ({ hidden?: boolean } | undefined)[] = []) =>
    new Set(lines.flatMap((line, at) => (line?.hidden ? at : [])));
  return {
    name,
    rows,
    merges: (sheet['!merges'] ?? []).map(({ s, e }) => ({ top: s.r, left: s.c, bottom: e.r, right: e.c })),
    // Rows that a filter hides are still read, because a filter is only the last viewer's temporary choice.
    hidden: { rows: hidden(sheet['!autofilter'] ? [] : sheet['!rows']), columns: hidden(sheet['!cols']) },
  };
}

function shownText({ t: type, v: value, w: shown, z, f: formula }: CellObject, date1904?: boolean): string {
  if (type === 'e' || type === 'z' || value === undefined || (formula && value === '')) return '';
  if (typeof value !== 'number') return typeof value === 'string' ? value : (shown ?? String(value));
  if (!Number.isFinite(value)) return '';
  const format = String(z ?? 'General');
  // 3/4/25 is March to some readers and April to others, and Excel shows it by the reader's own settings.
  const code = format.replace(/\[[^\]]*\]|"[^"]*"/g, '');
  if (formats.is_date(format) && /d/i.test(code) && /y/i.test(code) && !/mmm/i.test(code)) {
    return (
      formats.format(/h/i.test(code) ? 'yyyy-mm-dd hh:mm' : 'yyyy-mm-dd', value, { date1904 }) ||
      String(value)
    );
  }
  // Fifteen digits are what a spreadsheet keeps, so 0.1 + 0.2 reads 0.3.
  if (format === 'General' || shown === undefined) return String(Number(value.toPrecision(15)));
  return shown.replace(/ {2,}/g, ' ');
}

/** Some exporters leave the styles out of the list of parts, and the library would then show no number format. */
function withStylesListed(parts: Parts): Parts {
  const types = parts['[Content_Types].xml']?.toString();
  if (!types || !parts['xl/styles.xml'] || types.includes('styles+xml')) return parts;
  const type = 'application/vnd.openxmlformats-officedocument.spreadsheetml.styles+xml';
  const listed = types.replace('</Types>', `<Override PartName="/xl/styles.xml" ContentType="${type}"/>$&`);
  return { ...parts, '[Content_Types].xml': Buffer.from(listed) };
}

/** Struck-out text is what the author took back. The library does not tell it from the rest. */
function withoutStruck(parts: Parts): Parts {
  const styles = parseXml(parts['xl/styles.xml']);
  const fonts = styles.all('fonts')[0]?.children.map((font) => isOn(font.child('strike'))) ?? [];
  const struck = styles.all('cellXfs')[0]?.children.map((style) => fonts[Number(style.get('fontId'))]) ?? [];
  if (!struck.includes(true) && !Object.values(parts).some((part) => part.includes('strike'))) return parts;

  const names = Object.keys(parts);
  const stringsName = names.find((name) => name.endsWith('sharedStrings.xml'));
  const strings = parseXml(stringsName ? parts[stringsName] : undefined);
  const dropRuns = (xml: XmlElement) => {
    for (const run of xml.all('r')) if (isOn(run.child('rPr')?.child('strike'))) run.nodes = [];
  };
  dropRuns(strings);
  const shared = strings.all('si');
  for (const name of names.filter((name) => /worksheets\/[^/]+$/.test(name))) {
    if (!struck.includes(true) && !parts[name]!.includes('strike')) continue;
    const xml = parseXml(parts[name]);
    dropRuns(xml);
    for (const cell of xml.all('c').filter((cell) => struck[Number(cell.get('s'))])) {
      // A cell takes the font of its first word. The runs that have a font of their own are not struck with it.
      const text = cell.get('t') === 's' ? shared[Number(cell.child('v')?.text)] : cell.child('is');
      const kept = text?.all('r').filter((run) => run.child('rPr')) ?? [];
      cell.nodes = kept.length > 0 ? [new XmlElement('is', {}, kept)] : [];
      if (kept.length > 0) cell.attributes.t = 'inlineStr';
      else delete cell.attributes.t;
    }
    parts[name] = Buffer.from(xml.toString());
  }
  if (stringsName) parts[stringsName] = Buffer.from(strings.toString());
  return parts;
}
