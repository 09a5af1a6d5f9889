/** What every reader turns its format into. Text and table cells are Markdown; a heading is plain text. */
export type Block =
  | {
      kind: 'heading';
      level: number;
      text: string;
      /** The fragment of the address that leads to the section. */
      anchor?: string | undefined;
      /** Ends the sections of this level and deeper, and starts none. */
      closes?: boolean;
    }
  | { kind: 'text'; text: string; /** Follows with no blank line, as a list item does. */ tight?: boolean }
  | { kind: 'code'; language: string; code: string }
  | { kind: 'table'; header: string[]; rows: string[][] };

/** A paragraph or code block up to the hard limit is never cut. */
export const CHUNK_CHARS = { min: 400, target: 1000, max: 1400 } as const;

/** The terms of an API are headings below every ordinary one. */
export const TERM_LEVEL = 20;
