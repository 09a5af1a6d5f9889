import { sep } from 'node:path';
import { isWebUrl } from '../../platform/url.js';
import type { Corpus } from '../corpus.js';
import type { SourceChange } from '../publish.js';

/**
 * Gives a test of whether a document of `source` also belongs to one of the `others`, as a folder's subfolder or a
 * site's section does. A page that is kept for a space must not be served through the source around it.
 */
export function insideAnyOf(source: string, others: readonly string[]): (path: string) => boolean {
  const isSite = isWebUrl(source);
  const base = isSite ? source.replace(/\/[^/]*$/, '/') : source.endsWith(sep) ? source : source + sep;
  const starts = others
    .filter((other) => other !== source && other.startsWith(base))
    .map((other) =>
      (isSite ? other : other.slice(base.length).replaceAll(sep, '/')).replace(/\/$/, '').normalize('NFC'),
    )
    // A source that lies within one of the others is that one's part, and not the other way round.
    .filter((start) => !isSite || !`${source}/`.startsWith(`${start}/`));
  return (path) => starts.some((start) => `${path.normalize('NFC')}/`.startsWith(`${start}/`));
}

/**
 * The changes that take the pages of the `placed` sources out of any source around them. Later syncs leave those pages
 * out by themselves, but the source around them may not be synced for a long time.
 */
export function changesToKeepApart(corpus: Corpus, placed: readonly string[]): SourceChange[] {
  return (placed.length > 0 ? corpus.sourceList() : []).flatMap((source) => {
    const drop = corpus
      .documents(source.name)
      .map(({ path }) => path)
      .filter(insideAnyOf(source.name, placed));
    return drop.length > 0 ? [{ kind: 'update', source, put: [], drop }] : [];
  });
}
