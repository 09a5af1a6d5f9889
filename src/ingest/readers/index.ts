import { posix } from 'node:path';
import type { Hreflang } from '../../knowledge/copies/page.js';
import type { Content } from '../../knowledge/passage.js';
import { messageOf } from '../../platform/errors.js';
import { isWebUrl } from '../../platform/url.js';
import { shorten } from '../chunking/index.js';
import { MAX_FILE_BYTES, MAX_TEXT_BYTES, megabytes } from '../limits.js';
import { isLfsPointer, LFS_POINTER } from './lfs.js';
import { encodeAnchor } from './links/address.js';
import { Surroundings, type Place } from './links/surroundings.js';
import { LeftOut, type Parsed, type Reader } from './reader.js';
import { exportFormatOf, HTML_EXPORT } from './telegram/recognise.js';

/** Raise it when the same bytes would give other chunks: every document is then read again. */
export const READER_VERSION = 6;

export type Reading = (
  | { kind: 'read'; content: Content; noindex?: boolean; hadComments?: boolean; hreflang?: Hreflang }
  /** With `leftOut`, the file is sound but must not be quoted. With `barred`, neither may anything under its path. */
  | { kind: 'skipped'; reason: string; leftOut?: boolean; barred?: boolean }
) & {
  /** The lookups that the reader made about other files, each a `Lookup` as JSON. */
  lookups?: string[];
};

export interface ReadOptions extends Place {
  /** The encoding that came with the bytes, as in a Content-Type header. */
  charset?: string;
}

/** The reason for a file that is sound but empty. */
export const NO_TEXT = 'it holds no text';

const FORMATS: { extensions: string[]; load: () => Promise<Reader>; maxBytes?: number }[] = [
  { extensions: ['md', 'markdown'], load: async () => (await import('./markdown/index.js')).readMarkdown },
  { extensions: ['mdx'], load: async () => (await import('./markdown/index.js')).readMdx },
  { extensions: ['txt', 'text'], load: async () => (await import('./markdown/index.js')).readText },
  { extensions: ['html', 'htm', 'xhtml'], load: async () => (await import('./html/index.js')).readHtml },
  { extensions: ['rst'], load: async () => (await import('./rst/index.js')).readRst },
  { extensions: ['csv', 'tsv'], load: async () => (await import('./faq/csv.js')).readCsv },
  { extensions: ['json', 'jsonl', 'ndjson'], load: async () => (await import('./data.js')).readJson },
  { extensions: ['yaml', 'yml'], load: async () => (await import('./data.js')).readYaml },
  {
    extensions: ['adoc', 'asciidoc'],
    load: async () => (await import('./publications/asciidoc.js')).readAsciidoc,
  },
  { extensions: ['ipynb'], load: async () => (await import('./publications/notebook.js')).readNotebook },
  {
    extensions: ['epub'],
    load: async () => (await import('./publications/epub.js')).readEpub,
    maxBytes: MAX_FILE_BYTES,
  },
  { extensions: ['eml'], load: async () => (await import('./messages/mail.js')).readMail },
  { extensions: ['mbox'], load: async () => (await import('./messages/mail.js')).readMailbox },
  {
    extensions: ['srt', 'vtt', 'sbv'],
    load: async () => (await import('./messages/subtitles.js')).readSubtitles,
  },
  {
    // An archive is many documents, so the source that holds it takes it apart: see sources/archive.ts.
    extensions: ['zip'],
    load: () => Promise.reject(new Error('an archive is read from a folder or an upload; download it first')),
    maxBytes: MAX_FILE_BYTES,
  },
  {
    extensions: ['pdf'],
    load: async () => (await import('./pdf/index.js')).readPdf,
    maxBytes: MAX_FILE_BYTES,
  },
  {
    extensions: ['docx'],
    load: async () => (await import('./office/word/index.js')).readDocx,
    maxBytes: MAX_FILE_BYTES,
  },
  {
    extensions: ['xlsx'],
    load: async () => (await import('./office/workbook.js')).readXlsx,
    maxBytes: MAX_FILE_BYTES,
  },
  {
    extensions: ['xls'],
    load: async () => (await import('./office/workbook.js')).readXls,
    maxBytes: MAX_FILE_BYTES,
  },
  {
    extensions: ['ods'],
    load: async () => (await import('./office/ods.js')).readOds,
    maxBytes: MAX_FILE_BYTES,
  },
  {
    extensions: ['odt'],
    load: async () => (await import('./office/opendocument.js')).readOdt,
    maxBytes: MAX_FILE_BYTES,
  },
  {
    extensions: ['pptx'],
    load: async () => (await import('./office/slides.js')).readPptx,
    maxBytes: MAX_FILE_BYTES,
  },
  {
    extensions: ['rtf'],
    load: async () => (await import('./office/rtf.js')).readRtf,
    maxBytes: MAX_FILE_BYTES,
  },
];

const SAVE_AS: Record<string, string> = { doc: 'docx', ppt: 'pptx', odp: 'pptx' };
const USUALLY_TEXT = /^(?:readme|faq|changelog|changes|install|contributing|news)$/i;

/** A Telegram export has a reader of its own, and any other would index members' names. */
export const EXPORT_REFUSALS = new Map<string | undefined, string>([
  ['html', HTML_EXPORT],
  ['json', 'it is a Telegram export, which is read only from a folder, an archive or an upload'],
]);

/** Reads a file by its extension. Bad input is a skipped reading with its reason, never an exception. */
export async function readDocument(
  name: string,
  bytes: Uint8Array,
  options: ReadOptions = {},
): Promise<Reading> {
  if (isLfsPointer(bytes)) return { kind: 'skipped', reason: LFS_POINTER, leftOut: true };
  const format = formatOf(name);
  const reason = refusalOf(name, bytes.length) ?? EXPORT_REFUSALS.get(exportFormatOf(bytes));
  if (reason || !format) return { kind: 'skipped', reason: reason ?? NO_TEXT };
  return readingOf(name, async (around) => (await format.load())(bytes, options.charset, around), options);
}

/** Why a file will not be read, judged by its name and size alone, so that it need not be fetched. */
export function refusalOf(name: string, size: number): string | undefined {
  const format = formatOf(name);
  if (!format) {
    const extension = extensionOf(name);
    if (!extension) return 'unsupported format: the name has no extension';
    const remedy = Object.hasOwn(SAVE_AS, extension) ? `; save it as .${SAVE_AS[extension]}` : '';
    return `unsupported format .${extension}${remedy}`;
  }
  const limit = format.maxBytes ?? MAX_TEXT_BYTES;
  return size > limit ? `too large: ${megabytes(size)}, and the limit is ${megabytes(limit)}` : undefined;
}

/** Runs a reader and makes a reading of its result or its failure. */
export async function readingOf(
  name: string,
  read: (around: Surroundings) => Promise<Parsed>,
  place: Place = {},
): Promise<Reading> {
  const around = new Surroundings(place);
  try {
    const { title, url, noindex, hreflang, chunks } = await read(around);
    const asked = around.lookups.size > 0 && { lookups: [...around.lookups] };
    if (chunks.length === 0) return { kind: 'skipped', reason: NO_TEXT, ...asked };
    const given = url ? URL.parse(url, place.baseUrl)?.href : undefined;
    const link = given && isWebUrl(given) ? given : around.address;
    const content: Content = {
      title: shorten(title ?? '') || titleFromName(name),
      ...(link && { url: link }),
      chunks: chunks.map(({ anchor, ...chunk }) =>
        anchor && link && !link.includes('#') ? { url: `${link}#${encodeAnchor(anchor)}`, ...chunk } : chunk,
      ),
    };
    const { hadComments } = around;
    return {
      kind: 'read',
      content,
      ...asked,
      ...(noindex && { noindex }),
      ...(hreflang && { hreflang }),
      ...(hadComments && { hadComments }),
    };
  } catch (error) {
    if (error instanceof LeftOut) return { kind: 'skipped', reason: error.message, leftOut: true };
    const tooDeep = error instanceof RangeError && /call stack/.test(error.message);
    return { kind: 'skipped', reason: tooDeep ? 'it is nested too deeply' : shorten(messageOf(error)) };
  }
}

export const isArchive = (name: string): boolean => extensionOf(name) === 'zip';

export function titleFromName(name: string): string {
  return posix.parse(name).name.normalize('NFC');
}

function extensionOf(name: string): string {
  return posix.extname(name).slice(1).toLowerCase();
}

function formatOf(name: string): (typeof FORMATS)[number] | undefined {
  const extension = USUALLY_TEXT.test(posix.basename(name)) ? 'txt' : extensionOf(name);
  return FORMATS.find(({ extensions }) => extensions.includes(extension));
}
