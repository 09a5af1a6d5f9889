import { unescape } from 'node:querystring';
import { messageOf } from '../../../platform/errors.js';
import { shorten } from '../../chunking/index.js';
import { MAX_FILE_BYTES } from '../../limits.js';
import { readBounded } from '../../readers/bounded/index.js';
import { NO_TEXT, READER_VERSION } from '../../readers/index.js';
import type { Entry, ScanOptions } from '../source.js';
import { download, type Connection } from './download.js';
import type { GoogleLocation } from './google-location.js';

const NOT_SHARED = 'it is not shared. Choose Share, and set General access to "Anyone with the link"';

/** Reads a Doc as a Word file and a Sheet as a workbook. Each export differs, so only its text tells of a change. */
export async function* scanGoogleFile(
  location: GoogleLocation,
  options: ScanOptions & Connection,
): AsyncIterable<Entry> {
  const { name: path, format } = location;
  try {
    const { bytes, title } = await exportOf(location, options);
    const { reading } = await readBounded(`Untitled.${format}`, bytes, { signal: options.signal });
    const isEmptied = reading.kind === 'skipped' && reading.reason === NO_TEXT && options.known.has(path);
    if (reading.kind === 'skipped' && !isEmptied) throw new Error(reading.reason);
    const content = reading.kind === 'read' ? reading.content : { title: 'Untitled', chunks: [] };
    const stamp = String(READER_VERSION);
    yield { kind: 'read', path, stamp, content: { ...content, title: title || content.title, url: path } };
  } catch (error) {
    options.signal?.throwIfAborted();
    throw new Error(`Cannot read ${path}: ${messageOf(error)}`, { cause: error });
  }
}

async function exportOf({ download: url }: GoogleLocation, connection: Connection) {
  const alsoFrom = ({ protocol, hostname }: URL) =>
    protocol === url.protocol && (hostname === url.hostname || hostname.endsWith('.googleusercontent.com'));
  const result = await download(url, { maxBytes: MAX_FILE_BYTES, alsoFrom }, connection);
  if (result.kind === 'status') {
    if (result.status === 404 || result.status === 410) {
      throw new Error('there is no such file, or it is not shared');
    }
    if (result.status === 403) throw new Error(`${NOT_SHARED}, and let viewers download it`);
    throw new Error(result.status === 401 ? NOT_SHARED : `HTTP ${result.status}`);
  }
  // A visitor without access is led to the sign-in page.
  if (result.kind === 'elsewhere' || result.headers.get('content-type')?.startsWith('text/html')) {
    throw new Error(NOT_SHARED);
  }
  const disposition = result.headers.get('content-disposition') ?? '';
  const encoded = /filename\*=UTF-8''([^;]+)/i.exec(disposition)?.[1];
  const name = encoded ? unescape(encoded) : (/filename="([^"]+)"/.exec(disposition)?.[1] ?? '');
  return { bytes: result.bytes, title: shorten(name.replace(/\.(?:docx|xlsx)$/, '').normalize('NFC')) };
}
