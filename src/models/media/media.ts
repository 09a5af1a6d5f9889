import type { Media } from '../adapter.js';
import type { CallOptions, Meter } from '../service.js';

export type ReadOptions = Pick<CallOptions, 'priority' | 'waitMs'>;

/** A model that turns a picture, a recording or a PDF into text. */
export interface MediaReader {
  readonly id: string;
  reads(mimeType: string): boolean;
  read(
    prompt: { system: string; user: string },
    media: Media,
    meter: Meter,
    options?: ReadOptions,
  ): Promise<string>;
}

/** Gemini's rates, which stand in where a provider reports no count. */
const TOKENS = { picture: 1120, page: 560, second: 25 };
/** Opus at 32 kbit/s, as in a voice note. */
const BYTES_A_SECOND = 4000;

export function estimateMediaTokens({ mimeType, bytes, seconds, pages = 1 }: Media): number {
  if (mimeType.startsWith('image/')) return TOKENS.picture;
  if (!mimeType.startsWith('audio/')) return TOKENS.page * pages;
  return Math.ceil(TOKENS.second * (seconds ?? bytes.length / BYTES_A_SECOND));
}

/* eslint-disable no-control-regex -- these are the first bytes of binary formats */
const SIGNATURES: [mimeType: string, start: RegExp][] = [
  ['image/png', /^\x89PNG/],
  ['image/jpeg', /^\xff\xd8\xff/],
  ['image/webp', /^RIFF.{4}WEBP/s],
  ['image/heic', /^.{4}ftyphe[iv][cx]/s],
  ['image/heif', /^.{4}ftypm[is]f1/s],
  ['audio/ogg', /^OggS/],
  ['audio/wav', /^RIFF.{4}WAVE/s],
  ['audio/flac', /^fLaC/],
  ['audio/mp4', /^\x00.{3}ftypM4A/s],
  ['audio/mpeg', /^(?:ID3|\xff[\xe2\xe3\xf2\xf3\xfa\xfb])/],
  ['application/pdf', /^%PDF-/],
];
/* eslint-enable no-control-regex */

/** The type that the bytes themselves show. Names and declared types are often wrong, and providers check. */
export function mediaTypeOf(bytes: Uint8Array): string | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, 12));
  return SIGNATURES.find(([, signature]) => signature.test(start))?.[0];
}
