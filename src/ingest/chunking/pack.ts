import { CHUNK_CHARS } from './block.js';
import type { Piece } from './pieces.js';

/** Each round cuts stretches longer than `over`, where that leaves at least `least` on both sides. */
const ROUNDS = [
  { over: CHUNK_CHARS.target, least: CHUNK_CHARS.min },
  { over: CHUNK_CHARS.max, least: CHUNK_CHARS.min / 3 },
  { over: CHUNK_CHARS.max, least: 0 },
];

/**
 * Joins pieces into chunks. Filling each chunk in turn would let one new sentence move every later
 * boundary, and all those chunks would be embedded again. So the seams are tried in an order that their
 * own text decides, and whether one is cut depends only on the cuts within a chunk's length of it.
 */
export function pack(pieces: readonly Piece[]): string[] {
  const offsets = [0];
  for (const piece of pieces) offsets.push(offsets.at(-1)! + piece.glue.length + piece.text.length);
  const size = (from: number, to: number): number => {
    const { reopen, glue } = pieces[from]!;
    return reopen.length + offsets[to]! - offsets[from]! - glue.length + (pieces[to]?.close.length ?? 0);
  };

  const cut = new Uint8Array(pieces.length + 1);
  cut[0] = cut[pieces.length] = 1;
  const seams = pieces.length > 1 && size(0, pieces.length) > CHUNK_CHARS.target ? seamsInOrder(pieces) : [];
  for (const { over, least } of ROUNDS) {
    const done = cut.slice();
    for (const at of seams) {
      if (done[at]) continue;
      let from = at - 1;
      let to = at + 1;
      while (!cut[from] && offsets[at]! - offsets[from + 1]! <= over) from--;
      while (!cut[to] && offsets[to]! - offsets[at]! <= over) to++;
      if (size(from, to) <= over) done.fill(1, from, to);
      else if (size(from, at) >= least && size(at, to) >= least) cut[at] = 1;
    }
  }

  const chunks: string[] = [];
  let text = '';
  for (const [index, piece] of pieces.entries()) {
    text = cut[index] ? piece.reopen + piece.text : text + piece.glue + piece.text;
    if (cut[index + 1]) chunks.push(text + (pieces[index + 1]?.close ?? ''));
  }
  return chunks;
}

function seamsInOrder(pieces: readonly Piece[]): number[] {
  const hashes = pieces.map(({ text }) => fnv1a(text));
  const rank = pieces.map(({ seam }, at) => {
    const around = Math.imul(hashes[at]! ^ ((hashes[at - 1] ?? 0) >>> 1), 0x9e3779b1) >>> 0;
    return seam * 2 ** 32 + around;
  });
  return [...pieces.keys()].slice(1).sort((a, b) => rank[b]! - rank[a]!);
}

function fnv1a(text: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < Math.min(text.length, 64); at++) {
    hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  }
  return hash;
}
