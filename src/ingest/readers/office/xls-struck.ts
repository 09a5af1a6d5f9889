import { CFB, utils } from '@e965/xlsx';

const RECORD = { font: 0x31, style: 0xe0, strings: 0xfc, more: 0x3c, sheet: 0x85, end: 0x0a };
const CELL = { string: 0xfd, numbers: 0xbd, others: [0x06, 0x203, 0x204, 0x205, 0x27e] };
const STRUCK = 0x08;

interface BiffRecord {
  type: number;
  data: Buffer;
}

/** Where a shared string changes its font. */
type Runs = { from: number; font: number }[];

/** For a cell's address, what is left of its text. */
export type Unstruck = Map<string, (text: string) => string>;

const containers = CFB as {
  read(file: Buffer, options: object): unknown;
  find(container: unknown, name: string): { content: Uint8Array } | null;
};

/** The struck-out cells of each sheet of an Excel 97 file. The library reads no fonts there. */
export function struckCells(file: Buffer): Unstruck[] {
  const content = containers.find(containers.read(file, { type: 'buffer' }), '/Workbook')?.content;
  if (!content) return [];
  const stream = Buffer.from(content);
  const globals = recordsFrom(stream, 0);
  const all = (type: number) => globals.filter((record) => record.type === type).map(({ data }) => data);
  const fonts = all(RECORD.font).map((font) => (font.readUInt16LE(2) & STRUCK) !== 0);
  if (!fonts.includes(true)) return [];
  // The XLS format skips the number 4 when it numbers fonts.
  fonts.splice(4, 0, false);
  const styles = all(RECORD.style).map((style) => style.readUInt16LE(0));
  const strings = runsOfStrings(globals);

  let sheetsEnd = 0;
  return all(RECORD.sheet).map((sheet) => {
    const cells: Unstruck = new Map();
    const note = (r: number, c: number, style: number, changes: Runs = []) => {
      const runs = [{ from: 0, font: styles[style] ?? 0 }, ...changes];
      if (!runs.some(({ font }) => fonts[font])) return;
      cells.set(utils.encode_cell({ r, c }), (text) =>
        runs.map(({ from, font }, at) => (fonts[font] ? '' : text.slice(from, runs[at + 1]?.from))).join(''),
      );
    };
    // A sheet that overlaps the previous one is ignored, so a crafted file cannot have the same records read many
    // times.
    const start = sheet.readUInt32LE(0);
    const records = start < sheetsEnd ? [] : recordsFrom(stream, start);
    sheetsEnd = records.reduce((end, { data }) => end + 4 + data.length, Math.max(start, sheetsEnd));
    for (const { type, data } of records) {
      const word = (at: number) => data.readUInt16LE(at);
      if (type === CELL.string) note(word(0), word(2), word(4), strings[data.readUInt32LE(6)]);
      else if (CELL.others.includes(type)) note(word(0), word(2), word(4));
      else if (type === CELL.numbers) {
        for (let n = 0; 6 * n + 12 <= data.length; n++) note(word(0), word(2) + n, word(4 + 6 * n));
      }
    }
    return cells;
  });
}

function recordsFrom(stream: Buffer, start: number): BiffRecord[] {
  const records: BiffRecord[] = [];
  for (let at = start; at + 4 <= stream.length && stream.readUInt16LE(at) !== RECORD.end;) {
    const data = stream.subarray(at + 4, at + 4 + stream.readUInt16LE(at + 2));
    records.push({ type: stream.readUInt16LE(at), data });
    at += 4 + data.length;
  }
  return records;
}

/**
 * The font runs of each shared string. The table spans several records, and a record that starts in the middle of a
 * string repeats the flag for the width of its characters.
 */
function runsOfStrings(records: BiffRecord[]): Runs[] {
  const first = records.findIndex(({ type }) => type === RECORD.strings);
  if (first < 0) return [];
  const end = records.findIndex(({ type }, at) => at > first && type !== RECORD.more);
  const pieces = records.slice(first, end < 0 ? undefined : end).map(({ data }) => data);
  const table = Buffer.concat(pieces);
  let [at, piece, pieceEnd] = [8, 0, pieces[0]!.length];
  const take = (bytes: number) => table.readUIntLE((at += bytes) - bytes, bytes);
  const strings: Runs[] = [];
  while (at + 3 <= table.length) {
    while (at >= pieceEnd) pieceEnd += pieces[++piece]!.length;
    let [left, flags] = [take(2), take(1)];
    const [runs, extra] = [flags & 8 ? take(2) : 0, flags & 4 ? take(4) : 0];
    while (left > 0) {
      if (at >= pieceEnd) [flags, pieceEnd] = [take(1), pieceEnd + pieces[++piece]!.length];
      const width = flags & 1 ? 2 : 1;
      const count = Math.min(left, Math.max(Math.ceil((pieceEnd - at) / width), 0));
      [at, left] = [at + count * width, left - count];
    }
    strings.push(Array.from({ length: runs }, () => ({ from: take(2), font: take(2) })));
    at += extra;
  }
  return strings;
}
