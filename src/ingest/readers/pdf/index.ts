import { setImmediate } from 'node:timers/promises';
import { getDocumentProxy } from 'unpdf';
import { messageOf } from '../../../platform/errors.js';
import type { Chunk } from '../../../knowledge/passage.js';
import { chunkBlocks, type Heading } from '../../chunking/index.js';
import { MAX_PDF_PAGES, MAX_TEXT_BYTES, megabytes } from '../../limits.js';
import type { Reader } from '../reader.js';
import { layOut } from './layout.js';
import { type Line, linesOf, type Run } from './lines.js';
import { withoutRunningHeads } from './running-heads.js';

type Pdf = Awaited<ReturnType<typeof getDocumentProxy>>;

/** What programs write as the title when the author gave none. */
const DEFAULT_TITLE = /^(?:untitled|microsoft \w+ -|document\d*$|powerpoint|slide \d|about:)|\.[a-z]{2,5}$/i;

export const readPdf: Reader = async (bytes) => {
  // PDF.js takes the buffer away from its caller, so it gets a copy.
  const pdf = await getDocumentProxy(new Uint8Array(bytes), { verbosity: 0 }).catch(refuse);
  try {
    if (pdf.numPages > MAX_PDF_PAGES) {
      throw new Error(`too large: ${pdf.numPages} pages, and the limit is ${MAX_PDF_PAGES}`);
    }
    const pages = layOut(withoutRunningHeads(await pagesOf(pdf)));
    const chunks: Chunk[] = [];
    const open: Heading[] = [];
    for (const [index, blocks] of pages.entries()) {
      for (const chunk of await chunkBlocks(blocks, open)) chunks.push({ ...chunk, page: index + 1 });
    }
    if (!chunks.some(({ text }) => /\p{L}/u.test(text))) {
      throw new Error('it has no text layer, so it is probably scanned; run OCR on it first');
    }
    const first = pages[0]?.find((block): block is Heading => block.kind === 'heading' && block.level === 1);
    return { title: (await declaredTitle(pdf)) ?? first?.text, chunks };
  } finally {
    await pdf.loadingTask.destroy();
  }
};

async function pagesOf(pdf: Pdf): Promise<Line[][]> {
  const pages: Line[][] = [];
  let characters = 0;
  for (let number = 1; number <= pdf.numPages; number++) {
    const page = await pdf.getPage(number).catch(refuse);
    const { items, styles } = await page.getTextContent().catch(refuse);
    const runs = items.flatMap((item): Run[] => {
      if (!('str' in item)) return [];
      const [a = 1, b = 0, c = 0, d = 0, e = 0, f = 0] = item.transform as number[];
      // Positions are taken along and across the writing, so that a rotated page reads like any other.
      const [cos, sin] = [a / (Math.hypot(a, b) || 1), b / (Math.hypot(a, b) || 1)];
      const monospace = styles[item.fontName]?.fontFamily === 'monospace';
      const place = { x: e * cos + f * sin, y: f * cos - e * sin, width: item.width, size: Math.hypot(c, d) };
      return [{ text: item.str, monospace, ...place }];
    });
    page.cleanup();
    characters += runs.reduce((sum, run) => sum + run.text.length, 0);
    if (characters > MAX_TEXT_BYTES) throw new Error(`too large: over ${megabytes(MAX_TEXT_BYTES)} of text`);
    pages.push(linesOf(runs));
    await setImmediate();
  }
  return pages;
}

async function declaredTitle(pdf: Pdf): Promise<string | undefined> {
  const metadata = await pdf.getMetadata().catch(() => undefined);
  const title: unknown = metadata && Reflect.get(metadata.info, 'Title');
  return typeof title === 'string' && title.trim() && !DEFAULT_TITLE.test(title.trim()) ? title : undefined;
}

function refuse(error: unknown): never {
  const locked = error instanceof Error && error.name === 'PasswordException';
  throw new Error(
    locked ? 'it is encrypted; save a copy without the password' : `broken PDF file: ${messageOf(error)}`,
  );
}
