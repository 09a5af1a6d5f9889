import { decodeText } from '../../../text/decode.js';
import type { Block } from '../../chunking/index.js';
import { fromBlocks, type Parsed, type Reader } from '../reader.js';
import { blocksOf } from './blocks.js';
import { parseHtml, type DomElement } from './dom.js';
import { mainContent } from './main-content.js';
import { spellOut } from './widgets.js';

export const readHtml: Reader = (bytes, charset) => readPage(parsePage(bytes, charset));

export function parsePage(bytes: Uint8Array, charset?: string): DomElement {
  const start = Buffer.from(bytes.subarray(0, 4096)).toString('latin1');
  const declared = /<(?:meta[^<>]+charset|\?xml[^<>]+encoding) *= *["']?([\w-]+)/i.exec(start)?.[1];
  return parseHtml(decodeText(bytes, charset ?? declared));
}

/** Takes the page apart as it reads, so collect its links first. */
export async function readPage(page: DomElement): Promise<Parsed> {
  const title = page.querySelectorAll('title').find((element) => !element.closest('svg'))?.textContent;
  const url = page.querySelector('link[rel=canonical]')?.getAttribute('href') ?? undefined;
  spellOut(page);
  const parsed = await fromBlocks(blocksOf(mainContent(page)));
  return { title: parsed.title ?? title, url, chunks: parsed.chunks };
}

/** HTML that is all content: a converted document, a table inside Markdown. */
export function htmlBlocks(html: string): Block[] {
  const root = parseHtml(html);
  spellOut(root);
  return blocksOf(root);
}
