import type { Hit, Passage, Tags } from './passage.js';

/** Who asks, as a door knows it. */
export interface Asker {
  /** The spaces that the asker belongs to. Without any, they see only what is shared. An unknown one is an error. */
  space?: string | readonly string[];
  /** Only sources that have all these tags. */
  tags?: Tags;
}

/** One asker's choice among the copies of each page. */
export interface CopyChoice {
  /** A part of cache keys. It is equal where the same copies stand in for the same others, on any replica. */
  readonly key: string;
  /** The most copies that a page has. */
  readonly mostCopies: number;
  hides(document: number): boolean;
  /** The language of the translation that holds this passage, if that one is not shown. */
  hiddenLanguageOf(passage: Passage): string | undefined;
  /** The versions that these shown pages belong to. */
  versionsOf(pages: readonly Pick<Passage, 'path' | 'title'>[]): string[];
  /** The first `k` hits, with each one in a copy that is not shown replaced by the same place in the copy that is. */
  only(hits: readonly Hit[], options: SearchOptions): Hit[];
}

/**
 * What one asker may see, in one state of the knowledge base. Every search, key and prompt takes it, and only
 * `Spaces.scopeOf` makes one.
 */
export interface Scope {
  /** The first is the one that the asker's chat teaches into. */
  readonly spaces: readonly string[];
  readonly tags: Tags;
  /** The language of the question, or else of the asker's Telegram. */
  readonly language: string | undefined;
  /** The versions of the documents that the asker's spaces name. */
  readonly versions: readonly string[];
  /** The translation and version of each page that one question gets. Absent where the sources have no copies. */
  readonly copies?: CopyChoice;
  /** The descriptions of the asker's spaces. */
  readonly about: readonly string[];
  /** The sources that the asker's spaces may see. Ranking and spelling know of no others. */
  readonly visible: ReadonlySet<string>;
  /** Those of them that have the tags. */
  readonly sources: ReadonlySet<string>;
  /** Whether some source is left out of `sources`. */
  readonly isNarrow: boolean;
  /** A hash of the visible documents and the tags. */
  readonly documents: string;
  /**
   * Under which names the asker's own words are kept for others, and looked for: their own first, then that of what is
   * shared. A question may repeat what an answer said, so a name changes when a source is taken out of its sight.
   */
  readonly audiences: readonly [own: string, ...others: string[]];
}

export interface SearchOptions {
  k: number;
  scope: Scope;
}

/**
 * The scope as a part of a cache key. It holds what the asker sees and not who they are, so two spaces that see the same
 * share their entries.
 */
export const scopeKey = (scope: Scope): string => scope.documents + (scope.copies?.key ?? '');

/** What is in no space is seen by all. Anything else is seen by those who share a space with it. */
export const sees = (asker: Pick<Scope, 'spaces'>, spaces: readonly string[] = []): boolean =>
  spaces.length === 0 || spaces.some((space) => asker.spaces.includes(space));
