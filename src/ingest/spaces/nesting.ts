import { sep } from 'node:path';
import { isWebUrl } from '../../platform/url.js';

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
