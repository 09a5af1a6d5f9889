import type { Chunk } from '../../knowledge/passage.js';
import type { Block } from './block.js';
import { pack } from './pack.js';
import { piecesOf } from './pieces.js';

export { TERM_LEVEL, type Block } from './block.js';

/** The anchor becomes the chunk's link once the document's own is known. */
export type AnchoredChunk = Chunk & { anchor?: string };

export type Heading = Extract<Block, { kind: 'heading' }>;

const MAX_HEADING_CHARS = 250;

/**
 * Cuts blocks into chunks, none of which spans two sections. `open` holds the headings in force and is
 * updated, so that a reader can carry them from one page to the next.
 */
export async function chunkBlocks(blocks: readonly Block[], open: Heading[] = []): Promise<AnchoredChunk[]> {
  const chunks: AnchoredChunk[] = [];
  let body: Exclude<Block, Heading>[] = [];
  let started: Heading | undefined;

  const endSection = async (nextLevel: number): Promise<void> => {
    // A heading with nothing under it, not even a deeper heading, would otherwise be in no chunk.
    if (started && body.length === 0 && nextLevel <= started.level) {
      body = [{ kind: 'text', text: started.text }];
    }
    const heading = open.map(({ text }) => text).join(' > ');
    const anchor = open.findLast((section) => section.anchor)?.anchor;
    for (const text of pack(await piecesOf(body))) {
      if (text.trim()) chunks.push({ heading, text, ...(anchor && { anchor }) });
    }
    body = [];
  };

  for (const block of blocks) {
    if (isBlank(block)) continue;
    if (block.kind !== 'heading') {
      body.push(block);
      continue;
    }
    await endSection(block.level);
    while ((open.at(-1)?.level ?? -Infinity) >= block.level) open.pop();
    started = block.closes ? undefined : { ...block, text: shorten(block.text) };
    if (!started) continue;
    open.push(started);
    if (started.text.endsWith('…') && started.text !== block.text) {
      body.push({ kind: 'text', text: block.text });
    }
  }
  await endSection(-Infinity);
  return chunks;
}

/** A heading or title on one line, and short enough to go with every chunk under it. */
export function shorten(text: string): string {
  const line = text.replace(/\s+/g, ' ').trim();
  if (line.length <= MAX_HEADING_CHARS) return line;
  return `${line.slice(0, MAX_HEADING_CHARS).replace(/ \S{0,30}$|[\ud800-\udbff]$/, '')}…`;
}

function isBlank(block: Block): boolean {
  if (block.kind === 'heading' && block.closes) return false;
  if (block.kind === 'table') return block.rows.length === 0 && !block.header.some(Boolean);
  return !/\S/.test(block.kind === 'code' ? block.code : block.text);
}
