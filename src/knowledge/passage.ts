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
