import type { Surroundings } from '../links/surroundings.js';

export interface TabNames {
  byValue: Map<string, string>;
  /** Those of the tabs that are still to come. */
  inOrder: string[];
}

/** What the rest of the document says about a piece of inline text. */
export interface InlineContext {
  /** Link definitions, by label in lower case. */
  links: ReadonlyMap<string, string>;
  /** Names that have a closing tag. Without one, `<table>` or `<code>` is a placeholder and stays. */
  closed: ReadonlySet<string>;
  jsx: boolean;
  around: Surroundings;
  /** The path of the file that holds the text, which may be an included one. */
  from: string;
  /** What variables stand for, by name in lower case. */
  values: ReadonlyMap<string, string>;
  /** The text of the components that are imported from other pages. */
  partials: ReadonlyMap<string, string>;
  tabNames: TabNames;
  inCell?: boolean;
}
