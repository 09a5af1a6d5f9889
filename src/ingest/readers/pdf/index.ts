import { setImmediate } from 'node:timers/promises';
import { getDocumentProxy } from 'unpdf';
import type { Chunk } from '../../../knowledge/passage.js';
import { messageOf } from '../../../platform/errors.js';
import { chunkBlocks, type Heading } from '../../chunking/index.js';
import { MAX_PDF_PAGES, MAX_TEXT_BYTES, megabytes } from '../../limits.js';
import { ownTitle } from '../office/own-title.js';
import type { Reader } from '../reader.js';
import type { Pdf } from './drawing.js';
import { layOut } from './layout.js';
import { linesOf, type Line } from './lines.js';
import { withoutRunningHeads } from './running-heads.js';
import { runsOf } from './runs.js';

export const readPdf: Reader = async (bytes) => {
  // PDF.js takes the buffer away from its caller, so it gets a copy. It need not decode any picture.
  const pdf = await getDocumentProxy(new Uint8Array(bytes), { verbosity: 0, maxImageSize: 1 }).catch(refuse);
  try {
    if (pdf.numPages > MAX_PDF_PAGES) {
      throw new Error(`too large: ${pdf.numPages} pages, and the limit is ${MAX_PDF_PAGES}`);
    }
    const pages = layOut(withoutRunningHeads(await pagesOf(pdf)));
    const chunks: Chunk[] = [];
    const open: Heading[] = [];
    for (const [index, blocks] of pages.entries()) {
      for (const chunk of await chunkBlocks(blocks, open)) {
        // An empty cell is written with one space.
        const text = chunk.text.replace(/^\|.*/gm, (row) => row.replaceAll('|  ', '| '));
        chunks.push({ ...chunk, text, page: index + 1 });
      }
    }
    if (!chunks.some(({ text }) => /\p{L}/u.test(text))) {
      throw new Error('it has no text layer, so it is probably scanned; run OCR on it, or ingest with --ocr');
    }
    const first = pages[0]?.find((block): block is Heading => block.kind === 'heading' && block.level === 1);
    return { title: (await declaredTitle(pdf)) ?? first?.text, chunks };
  } finally {
    await pdf.loadingTask.destroy();
  }
};

async function pagesOf(pdf: Pdf): Promise<Line[][]> {
  const pages: Line[][] = [];
  const fonts = new Map<string, string>();
  let characters = 0;
  for (let number = 1; number <= pdf.numPages; number++) {
    const page = await pdf.getPage(number).catch(refuse);
    const { runs, borders } = await runsOf(page, fonts).catch(refuse);
    page.cleanup();
    characters += runs.reduce((sum, run) => sum + run.text.length, 0);
    if (characters > MAX_TEXT_BYTES) throw new Error(`too large: over ${megabytes(MAX_TEXT_BYTES)} of text`);
    pages.push(linesOf(runs, borders));
    await setImmediate();
  }
  return pages;
}

async function declaredTitle(pdf: Pdf): Promise<string | undefined> {
  const metadata = await pdf.getMetadata().catch(() => undefined);
  return ownTitle(metadata && Reflect.get(metadata.info, 'Title'));
}

function refuse(error: unknown): never {
  const locked = error instanceof Error && error.name === 'PasswordException';
  throw new Error(
    locked ? 'it is encrypted; save a copy without the password' : `broken PDF file: ${messageOf(error)}`,
  );
}
