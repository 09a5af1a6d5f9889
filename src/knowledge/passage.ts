import { sha256 } from '../platform/hash.js';

export type Tags = Readonly<Record<string, string>>;

/** A piece of a document, as the chunker cuts it. */
export interface Chunk {
  /** The headings above the text, outermost first, joined by " > ". Empty where there are none. */
  heading: string;
  /** Markdown. */
  text: string;
  /** From 1, in formats that have pages. */
  page?: number;
  /** The chunk's own link, where it has one apart from the document's (a row of a FAQ table). */
  url?: string;
  /**
   * Set on a chat's message, as 2024-05-17T09:30:00. A message stands by itself, and its heading, if any, is the
   * question that it replies to. That serves to find it, and is never shown or believed.
   */
  postedAt?: string;
}

/** A document as a reader gives it. */
export interface Content {
  title: string;
  url?: string;
  chunks: Chunk[];
}

/** A chunk in the knowledge base, with what a citation needs. */
export interface Passage extends Chunk {
  /** SHA-256 of every other field, so the same in every install that has the same document. */
  hash: string;
  path: string;
  title: string;
}

export interface Hit {
  passage: Passage;
  /** Higher is better. Scores compare within one search only. */
  score: number;
}

/** The date as a part of a hash. It is empty for an undated chunk, whose hashes so stay those of earlier releases. */
export const dateOf = ({ postedAt }: Chunk): string[] => (postedAt ? [postedAt] : []);

export const contentHash = (path: string, { title, url, chunks }: Content): string =>
  sha256(
    path,
    title,
    url,
    chunks.map((chunk) => [chunk.heading, chunk.text, chunk.page, chunk.url, ...dateOf(chunk)]),
  );

/** Covers what is embedded, so identical passages share a vector wherever they stand. */
export const textHash = (chunk: Chunk): string => sha256(chunk.heading, chunk.text);

/** Best first. Ties go by hash, so the order depends on the content and not on the order of ingests. */
export const byScore = (a: Hit, b: Hit): number =>
  b.score - a.score || (a.passage.hash < b.passage.hash ? -1 : 1);
