import { stripVTControlCharacters } from 'node:util';
import { CHUNK_CHARS, type Block } from './block.js';
import { fragments, SEAM, type Fragment } from './fragments.js';

/** A run of text that is never cut, with the text to add on each side of a cut just before it. */
export interface Piece extends Fragment {
  /** Ends the chunk before the cut: a closing fence. */
  close: string;
  /** Starts the chunk after the cut: an opening fence, a table's header. */
  reopen: string;
}

const MAX_REPEATED_HEADER = 800;

/** A section's blocks as pieces, each of which fits in a chunk with what it must reopen and close. */
export async function piecesOf(blocks: readonly Exclude<Block, { kind: 'heading' }>[]): Promise<Piece[]> {
  const all: Piece[] = [];
  for (const block of blocks) {
    const pieces =
      block.kind === 'text'
        ? framed(await fragments(withoutColours(block.text), CHUNK_CHARS.max, 'prose'), '', '')
        : block.kind === 'code'
          ? await codePieces(withoutColours(block.code), block.language)
          : await tablePieces(block.header, block.rows);
    const [first] = pieces;
    if (!first) continue;
    const tight = block.kind === 'text' && block.tight;
    first.glue = tight ? '\n' : '\n\n';
    first.seam = introduces(all.at(-1)?.text ?? '') ? SEAM.afterLeadIn : tight ? SEAM.line : SEAM.block;
    for (const piece of pieces) all.push(piece);
  }
  return all;
}

/** Output that was pasted from a terminal. */
const withoutColours = (text: string): string =>
  text.includes('\x1b') ? stripVTControlCharacters(text) : text;

/** "Run this:" and a bold label belong with what follows them. */
function introduces(text: string): boolean {
  return text.endsWith(':') || text.endsWith('：') || (text.length < 100 && text.endsWith('**'));
}

function framed(parts: Fragment[], reopen: string, close: string): Piece[] {
  return parts.map(({ text, glue, seam }, index) => ({
    text: (index === 0 ? reopen : '') + text + (index === parts.length - 1 ? close : ''),
    glue,
    seam,
    reopen: index === 0 ? '' : reopen,
    close: index === 0 ? '' : close,
  }));
}

async function codePieces(code: string, language: string): Promise<Piece[]> {
  const longest = (pattern: RegExp): number =>
    (code.match(pattern) ?? []).reduce((most, run: string) => Math.max(most, run.length), 2);
  const ticks = longest(/`{3,}/g);
  const fence = ticks < 20 ? '`'.repeat(ticks + 1) : '~'.repeat(Math.min(longest(/~{3,}/g) + 1, 100));
  const [open, close] = [`${fence}${language.slice(0, 30)}\n`, `\n${fence}`];
  return framed(await fragments(code, CHUNK_CHARS.max - open.length - close.length, 'code'), open, close);
}

async function tablePieces(header: string[], rows: string[][]): Promise<Piece[]> {
  const top = `${rowOf(header)}\n${rowOf(header.map(() => '---'))}`;
  const whole = [top, ...rows.map(rowOf)].join('\n');
  if (whole.length <= CHUNK_CHARS.target || rows.length === 0) {
    return framed(await fragments(whole, CHUNK_CHARS.max, 'prose'), '', '');
  }
  if (top.length > MAX_REPEATED_HEADER) return recordPieces(header, rows);

  const pieces: Piece[] = [];
  for (const row of rows) {
    const text = rowOf(row);
    if (top.length + text.length < CHUNK_CHARS.max) {
      pieces.push({ text, glue: '\n', seam: SEAM.line, reopen: `${top}\n`, close: '' });
    } else {
      for (const piece of await longRowPieces(top, row)) pieces.push(piece);
    }
  }
  const [first] = pieces;
  if (first) Object.assign(first, { text: first.reopen + first.text, reopen: '' });
  return pieces;
}

/** A row longer than a chunk goes on in the same column, under the header and beside its first cell. */
async function longRowPieces(top: string, row: string[]): Promise<Piece[]> {
  const cells = row.map(cellOf);
  const key = cells[0] && cells[0].length <= 100 ? cells[0] : '';
  const pieces: Piece[] = [];
  for (const [column, cell] of cells.entries()) {
    const before = column === 0 ? '' : `${key} | ${'| '.repeat(Math.min(column - 1, 100))}`;
    const reopen = `${top}\n| ${before}`;
    const parts = await fragments(cell, CHUNK_CHARS.max - reopen.length - 4, 'prose');
    for (const [index, part] of parts.entries()) {
      if (index > 0) pieces.push({ ...part, reopen, close: ' |' });
      else if (column > 0) pieces.push({ ...part, glue: ' | ', seam: SEAM.word, reopen, close: ' |' });
      else {
        pieces.push({ text: `| ${part.text}`, glue: '\n', seam: SEAM.line, reopen: `${top}\n`, close: '' });
      }
    }
  }
  const last = pieces.at(-1);
  if (last) last.text += ' |';
  return pieces;
}

/** A header too wide to repeat: each value carries its column's name instead. */
async function recordPieces(header: string[], rows: string[][]): Promise<Piece[]> {
  const named = header.map((name) => name.slice(0, 60));
  const records = rows.map((row) =>
    row.flatMap((cell, column) => (cell ? [named[column] ? `${named[column]}: ${cell}` : cell] : [])),
  );
  const text = [header, ...records].map((cells) => cells.join('; ')).join('\n');
  return framed(await fragments(text, CHUNK_CHARS.max, 'prose'), '', '');
}

function rowOf(cells: string[]): string {
  return `| ${cells.map(cellOf).join(' | ')} |`;
}

function cellOf(cell: string): string {
  return cell.replace(/\n+/g, ' ').replaceAll('|', '\\|');
}
