/** Stand-in pictures and recordings: a format's first bytes, and then the words that a model would find there. */
const MARK = 'WORDS:';
const holding = (start: string) => (words: string) =>
  Buffer.concat([Buffer.from(start, 'latin1'), Buffer.from(MARK + words)]);

export const pngOf = holding('\x89PNG\r\n\x1a\n');
export const jpegOf = holding('\xff\xd8\xff\xe0');
export const oggOf = holding('OggS\0');
export const pdfOf = holding('%PDF-1.7\n');

/** A picture of just so many bytes. */
export function jpegOfSize(size: number, words: string): Buffer {
  const [start, end] = [jpegOf('').subarray(0, -MARK.length), Buffer.from(MARK + words)];
  return Buffer.concat([start, Buffer.alloc(size - start.length - end.length), end]);
}

/** Empty for any other bytes. */
export function wordsIn(bytes: Buffer): string {
  const at = bytes.indexOf(MARK);
  return at < 0 ? '' : bytes.toString('utf8', at + MARK.length);
}

export interface SentMedia {
  mimeType: string;
  bytes: Buffer;
}

/** Gemini's rates. A recording is taken for 32 kbit/s, and a PDF for one page. */
export function mediaTokens(media: SentMedia | undefined): number {
  if (!media) return 0;
  if (media.mimeType.startsWith('audio/')) return 25 * Math.ceil(media.bytes.length / 4000);
  return media.mimeType.startsWith('image/') ? 1120 : 560;
}
