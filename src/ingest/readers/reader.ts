import type { Hreflang } from '../../knowledge/copies/page.js';
import { chunkBlocks, type AnchoredChunk, type Block } from '../chunking/index.js';
import type { Surroundings } from './links/surroundings.js';

/** What a format says about itself. The file name stands in for a missing title. */
export interface Parsed {
  title?: string;
  /** As written, so perhaps relative. */
  url?: string;
  /** It asks search engines to leave it out. */
  noindex?: boolean;
  hreflang?: Hreflang | undefined;
  chunks: AnchoredChunk[];
}

/** Throws an Error whose message is the reason that the operator is given. */
export type Reader = (bytes: Uint8Array, charset?: string, around?: Surroundings) => Promise<Parsed>;

/**
 * Thrown for a valid file that must not be quoted, such as a draft. Its earlier version is removed from the index too.
 */
export class LeftOut extends Error {}

export async function fromBlocks(blocks: readonly Block[]): Promise<Parsed> {
  const first = blocks.find((block) => block.kind === 'heading' && block.level === 1 && block.text.trim());
  return { title: first?.kind === 'heading' ? first.text : undefined, chunks: await chunkBlocks(blocks) };
}

/** For a page with no title: a heading that opens it and stands above all the others. */
export function leadingHeading([first, ...others]: readonly Block[]): string | undefined {
  if (first?.kind !== 'heading') return undefined;
  return others.some((block) => block.kind === 'heading' && block.level <= first.level)
    ? undefined
    : first.text;
}

/** Whether the value of a robots `meta` element or header forbids indexing. */
export const saysNoindex = (directives: string): boolean => /\bnoindex\b|(?:^|,) ?none\b/i.test(directives);
