import { byId, changed, counted, element, fill, fold, moment, request, row, tag, whileBusy } from './page.js';
import { spaceQuery, spaceTags } from './spaces.js';

function sourceRow({ name, kind, spaces, tags, documents, passages, changedAt, lastSync }) {
  const { at, fault, skipped = [], skippedCount = 0 } = lastSync ?? {};
  return row([
    element('span.words', kind === 'manual' ? "askonce's own manual" : name),
    element(
      'small',
      `${counted(documents, 'document')}, ${counted(passages, 'passage')} · `,
      at ? (fault ? 'last tried ' : 'last synced ') : 'last changed ',
      moment(at ?? changedAt),
    ),
    element(
      'div.tags',
      ...spaceTags(spaces),
      fault && tag(`Not read: ${fault}`, 'bad'),
      ...Object.entries(tags).map((pair) => tag(pair.join('='))),
    ),
    skippedCount > 0 &&
      fold(
        `${counted(skippedCount, 'file')} skipped`,
        ...skipped.map(({ path, reason }) => element('small', `${path}: ${reason}`)),
        skippedCount > skipped.length && element('small', `and ${skippedCount - skipped.length} more`),
      ),
  ]);
}

let poll;

export function showSources({ sources, sync }) {
  fill(
    'sources',
    sources,
    sourceRow,
    spaceQuery().space ? 'Nothing matches.' : 'Nothing has been ingested yet.',
  );
  const text = sync.running ? 'Syncing…' : (sync.outcome ?? '');
  if (byId('sync-state').textContent !== text) byId('sync-state').textContent = text;
  byId('sync-state').classList.toggle('trouble', !!sync.failed);
  clearTimeout(poll);
  if (sync.running) poll = setTimeout(changed, 1500);
}

byId('sync').onclick = () => whileBusy(byId('sync'), () => request('sync', {}).then(changed));
