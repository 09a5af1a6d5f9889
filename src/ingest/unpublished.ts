import type { Source } from '../knowledge/corpus.js';
import type { Entry } from './sources/source.js';

/**
 * No real file has this stamp, so a kept noindex page is read again at every sync. It is then dropped once its source
 * has pages without the mark.
 */
const NOINDEX_STAMP = 'noindex';
const ATTACHMENT = /\.(?!(?:[sx]?html?|mdx?|markdown|rst|php|aspx?)$)[a-z]{2,5}$/i;

/**
 * Leaves out the pages that are marked `noindex`. Where all are, the mark is meant for search engines and not for
 * the bot, as on an internal site. They are then kept, and `onWhollyNoindex` is called.
 */
export async function* withoutNoindex(
  entries: AsyncIterable<Entry> | Iterable<Entry>,
  { kind }: Source,
  known: ReadonlyMap<string, string>,
  onWhollyNoindex: () => void,
): AsyncGenerator<Entry> {
  const marked: Extract<Entry, { kind: 'read' }>[] = [];
  const others = { pages: 0, attachments: 0 };
  for await (const entry of entries) {
    if (entry.kind === 'read' && entry.noindex) {
      marked.push(entry);
      continue;
    }
    const stays = known.has(entry.path) && known.get(entry.path) !== NOINDEX_STAMP;
    if (entry.kind === 'read' || (stays && !(entry.kind === 'skipped' && entry.leftOut))) {
      others[ATTACHMENT.test(entry.path) ? 'attachments' : 'pages']++;
    }
    yield entry;
  }
  // A PDF cannot carry the mark, so it says little about the source.
  const isWhole = others.pages === 0 && marked.length > (kind === 'site' ? 0 : others.attachments);
  if (isWhole) onWhollyNoindex();
  for (const entry of marked) {
    yield isWhole
      ? { ...entry, stamp: NOINDEX_STAMP }
      : { kind: 'skipped', path: entry.path, reason: 'it is marked noindex', leftOut: true };
  }
}
