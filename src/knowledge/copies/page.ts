import { isWebUrl } from '../../platform/url.js';

/** What a page's `hreflang` links say of it. */
export interface Hreflang {
  language: string;
  /** Equal in the pages that list each other. */
  group: string;
  /** It is the `x-default`. */
  main?: boolean | undefined;
}

/** A document, as far as recognising its copies needs it. */
export interface Page {
  source: string;
  path: string;
  title: string;
  /** The languages that its passages were indexed in. Text that shows none counts as English there. */
  indexedIn: readonly string[];
  hreflang?: Hreflang | undefined;
  /** Its first passages. They are read for few pages. */
  sample(): string[];
}

/**
 * An operator's correction. The names in a list are taken without a check, and the first is the main language or the
 * current version. `none` turns recognition off.
 */
export type Correction = readonly string[] | 'none';

/** What is known of a source apart from its documents. */
export interface SourceFacts {
  languages?: Correction | undefined;
  versions?: Correction | undefined;
  /** The version that its generator serves by default. */
  served?: string | undefined;
}

export type FactsOf = (source: string) => SourceFacts;

/**
 * Where a page stands, with its source, since `docs/en` and `docs/es` may be two sources. A translation need not keep
 * the extension of a page, and a crawled page without one is a folder.
 */
export function addressOf({ source, path }: Page): string {
  if (isWebUrl(path)) {
    return path.replace(/(?<=\/)index\.html?(?=$|\?)/, '').replace(/(?<=^[^?]*\/[^/.?]+)(?=$|\?)/, '/');
  }
  const folder = source.replaceAll('\\', '/');
  const whole = folder.endsWith(`/${path}`) ? folder : `${folder}/${path}`;
  return whole.replace(/\.(?:mdx|markdown)$/i, '.md');
}

/** Adds to a map of lists. */
export function addTo<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  if (!lists.get(key)?.push(value)) lists.set(key, [value]);
}

export function groupBy<Key, Value>(
  values: Iterable<Value>,
  keyOf: (value: Value) => Key,
): Map<Key, Value[]> {
  const lists = new Map<Key, Value[]>();
  for (const value of values) addTo(lists, keyOf(value), value);
  return lists;
}
