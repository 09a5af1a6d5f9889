import type { Hreflang } from '../../knowledge/copies/page.js';
import type { Content } from '../../knowledge/passage.js';
import type { Selection } from './selection.js';

/**
 * What a scan found at one path. A known path that a scan does not yield is gone. A source that cannot be
 * read at all makes the scan throw instead, so that nothing is taken for deleted.
 */
export type Entry =
  /** The stamp is opaque, and covers everything that decides the content. */
  | {
      kind: 'read';
      path: string;
      stamp: string;
      content: Content;
      noindex?: boolean;
      hadComments?: boolean;
      hreflang?: Hreflang;
    }
  /** The stamp still holds; nothing was parsed. */
  | { kind: 'unchanged'; path: string }
  /**
   * Named in the report. Its earlier version stays, unless it is `leftOut` on purpose, as a draft is. It has a stamp if
   * it passed a limit of memory or time. Nothing at or under a `barred` path is indexed, and the removal of what was is
   * never held back.
   */
  | { kind: 'skipped'; path: string; reason: string; stamp?: string; leftOut?: boolean; barred?: boolean }
  /** Known earlier, and could not be checked this time. It stays and is not reported. */
  | { kind: 'kept'; path: string };

export interface ScanOptions {
  /** The stamp of each path at the last sync. */
  known: ReadonlyMap<string, string>;
  /** Everything, unless given. */
  selection?: Selection | undefined;
  signal?: AbortSignal | undefined;
}
