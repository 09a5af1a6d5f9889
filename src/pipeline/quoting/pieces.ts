import { sentences } from '../../text/sentences.js';

/** The smallest part of a passage that can be quoted, from `start` up to `end` in its text. */
export type Piece = { start: number; end: number } & (
  | { kind: 'sentence' }
  | { kind: 'code' }
  /** `header` is the table's first two lines, without which a row is not a table. */
  | { kind: 'row'; header: string }
);

const CODE = /^[ \t>]*(`{3,}(?!`)|~{3,}(?!~))[^\n`]*\n(?:[^]*?\n)??[ \t>]*\1[`~]*[ \t]*$/;
const TABLE = /^(\|.*\n\|[ :|]*-[ :|-]*\n)((?:\|.*(?:\n|$))+)/;
const BLOCK = new RegExp(`${CODE.source}|${TABLE.source}`, 'gm');

/** Cuts Markdown into sentences, table rows and whole code blocks. A sentence over `longest` is cut at spaces. */
export function piecesOf(text: string, longest: number): Piece[] {
  const pieces: Piece[] = [];
  let done = 0;
  const addProse = (end: number): void => {
    for (const part of sentences(text.slice(done, end)).flatMap((sentence) => cut(sentence, longest))) {
      const start = text.indexOf(part, done);
      pieces.push({ kind: 'sentence', start, end: (done = start + part.length) });
    }
  };
  for (const { 0: block, 2: header, 3: rows, index } of text.matchAll(BLOCK)) {
    addProse(index);
    done = index + block.length;
    if (header === undefined) {
      pieces.push({ kind: 'code', start: index, end: done });
      continue;
    }
    for (const { 0: row, index: at } of rows!.matchAll(/.+/g)) {
      const start = index + header.length + at;
      pieces.push({ kind: 'row', header, start, end: start + row.length });
    }
  }
  addProse(text.length);
  return pieces;
}

function cut(sentence: string, longest: number): string[] {
  if (sentence.length <= longest) return [sentence];
  const half = Math.floor(longest / 2);
  return sentence.match(new RegExp(`\\S(?:[^]{0,${half}}(?<=\\S)(?=\\s|$)|[^]{0,${half}})`, 'gu')) ?? [];
}
