import type { Chunk } from '../../knowledge/passage.js';
import { type Block, chunkBlocks } from '../chunking/index.js';

/** What a format says about itself. The file name stands in for a missing title. */
export interface Parsed {
  title?: string;
  /** As written, so perhaps relative. */
  url?: string;
  chunks: Chunk[];
}

/** Throws an Error whose message is the reason that the operator is given. */
export type Reader = (bytes: Uint8Array, charset?: string) => Promise<Parsed>;

export async function fromBlocks(blocks: readonly Block[]): Promise<Parsed> {
  const first = blocks.find((block) => block.kind === 'heading' && block.level === 1 && block.text.trim());
  return { title: first?.kind === 'heading' ? first.text : undefined, chunks: await chunkBlocks(blocks) };
}
