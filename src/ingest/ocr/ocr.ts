import { hash } from 'node:crypto';
import { z } from 'zod';
import type { Corpus } from '../../knowledge/corpus.js';
import type { Chunk } from '../../knowledge/passage.js';
import { defineKind, RECORD } from '../../state/kind.js';
import { Records } from '../../state/records.js';
import type { Media } from '../../models/adapter.js';
import { mediaTypeOf } from '../../models/media/media.js';
import { messageOf } from '../../platform/errors.js';
import { chunkBlocks, type Heading } from '../chunking/index.js';
import { NO_TEXT, readingOf, type Reading } from '../readers/index.js';
import type { Place } from '../readers/links/surroundings.js';
import type { Transcript } from './by-model.js';
import { findTesseract } from './tesseract.js';

export interface OcrReport {
  by: 'tesseract' | 'model';
  /** The pages and pictures that were read in this run, or in a dry run would be. */
  pages: number;
  /** In a dry run. Null when the model has no known price. */
  estimatedUsd?: number | null;
}

export const isPicture = (path: string): boolean => /\.(?:png|jpe?g|webp|tiff?|bmp|heic)$/i.test(path);
export const mayNeedOcr = (path: string): boolean => isPicture(path) || /\.pdf$/i.test(path);

/** A page with less text than this counts as scanned: it may hold only a scanner's stamp or a page number. */
const LEAST_PAGE_CHARS = 50;
/** Where its pictures cannot be taken out, a short PDF goes to the model whole. */
const MOST_PAGES_AT_ONCE = 10;
const MAX_PICTURE_BYTES = 14 * 2 ** 20;

export const TRANSCRIPTS = defineKind({
  ...RECORD,
  name: 'The text that OCR has read from documents.',
  key: 'transcripts',
  schema: z.string(),
  retention: 'forever',
  backup: false,
});

/** Reads scans and pictures for one sync. The text is stored by the picture's hash, so that none is paid for twice. */
export class Ocr {
  report: OcrReport | undefined;
  readonly #transcripts: Records<string>;
  readonly #byModel: ((media: Media) => Promise<Transcript>) | undefined;
  readonly #dryRun: boolean;
  readonly #counted = new Set<string>();
  #tesseract: ReturnType<typeof findTesseract> | undefined;
  #fault: string | undefined;

  constructor({ db }: Corpus, byModel: ((media: Media) => Promise<Transcript>) | undefined, dryRun = false) {
    this.#transcripts = new Records(db, TRANSCRIPTS);
    this.#byModel = byModel;
    this.#dryRun = dryRun;
  }

  /** The reading of a picture, or of a PDF with the pages added that have no text layer. */
  async complete(path: string, bytes: Uint8Array, reading: Reading, place: Place): Promise<Reading> {
    const isScan = reading.kind === 'skipped' && reading.reason.includes('no text layer');
    if (reading.kind === 'skipped' && (reading.leftOut || (!isPicture(path) && !isScan))) return reading;
    const own = reading.kind === 'read' ? reading.content : undefined;
    let texts: Map<number, string | undefined>;
    try {
      texts = isPicture(path)
        ? new Map([[0, await this.#textOf(bytes)]])
        : await this.#pagesOf(bytes, own?.chunks);
    } catch (error) {
      return { kind: 'skipped', reason: messageOf(error) };
    }
    if (texts.size === 0) {
      return own
        ? reading
        : { kind: 'skipped', reason: 'it has no text layer, and no picture that OCR can read' };
    }
    if ([...texts.values()].includes(undefined)) {
      return { kind: 'skipped', reason: 'it would be read by OCR' };
    }

    const { markdownBlocks } = await import('../readers/markdown/index.js');
    const chunks: Chunk[] = [...(own?.chunks ?? [])];
    const open: Heading[] = [];
    for (const [page, text] of texts) {
      const blocks = await markdownBlocks(text!.replace(/^```(?:markdown|md)\n([^]*)\n```$/, '$1'));
      for (const chunk of await chunkBlocks(blocks, open)) chunks.push(page ? { ...chunk, page } : chunk);
    }
    if (chunks.length === 0) return { kind: 'skipped', reason: NO_TEXT };
    chunks.sort((a, b) => (a.page ?? 0) - (b.page ?? 0));
    return readingOf(path, () => Promise.resolve({ title: own?.title, chunks }), place);
  }

  async #pagesOf(bytes: Uint8Array, chunks: readonly Chunk[] = []): Promise<Map<number, string | undefined>> {
    const lengths = new Map<number | undefined, number>();
    for (const { page, text } of chunks) lengths.set(page, (lengths.get(page) ?? 0) + text.length);
    const { picturesOf } = await import('./pictures.js');
    const texts = new Map<number, string | undefined>();
    let count = 0;
    for await (const { page, pages, pictures } of picturesOf(
      bytes,
      (at) => (lengths.get(at) ?? 0) < LEAST_PAGE_CHARS,
    )) {
      const parts: (string | undefined)[] = [];
      for (const picture of pictures) parts.push(await this.#textOf(picture));
      if (parts.length > 0) texts.set(page, parts.includes(undefined) ? undefined : parts.join('\n\n'));
      count = pages;
    }
    const goesWhole = texts.size + chunks.length === 0 && count <= MOST_PAGES_AT_ONCE;
    if (goesWhole && !(await (this.#tesseract ??= findTesseract()))) {
      texts.set(0, await this.#textOf(bytes, count));
    }
    return texts;
  }

  /** The text of a picture or a short PDF. In a dry run it is undefined, unless an earlier run stored it. */
  async #textOf(bytes: Uint8Array, pages = 1): Promise<string | undefined> {
    const key = hash('sha256', bytes);
    const stored = this.#transcripts.get(key);
    if (stored !== undefined || this.#counted.has(key)) return stored;
    const mimeType =
      mediaTypeOf(bytes) ??
      (/^(?:II\*\0|MM\0\*|BM)/.test(String.fromCharCode(...bytes.subarray(0, 4))) ? 'image/tiff' : '');
    // Tesseract would take any other input for a list of files to open.
    if (!/^image|pdf$/.test(mimeType)) {
      throw new Error('broken picture: it is not PNG, JPEG, WebP, TIFF, BMP or HEIC');
    }
    const tesseract = await (this.#tesseract ??= findTesseract());
    let text: string | undefined;
    if (this.#dryRun) this.#counted.add(key);
    else text = (tesseract ? await tesseract(bytes) : await this.#ask({ bytes, mimeType, pages })).trim();
    if (text !== undefined) await this.#transcripts.set(key, text);
    this.report = { by: tesseract ? 'tesseract' : 'model', pages: (this.report?.pages ?? 0) + pages };
    return text;
  }

  async #ask(media: Media): Promise<string> {
    if (media.bytes.length > MAX_PICTURE_BYTES) {
      throw new Error('too large: a model takes a picture of up to 14 MB');
    }
    if (this.#fault || !this.#byModel) {
      throw new Error(this.#fault ?? 'OCR needs tesseract on PATH, or a model');
    }
    const reply = await this.#byModel(media);
    if ('text' in reply) return reply.text;
    if (reply.lasting) this.#fault = reply.fault;
    throw new Error(reply.fault);
  }
}
