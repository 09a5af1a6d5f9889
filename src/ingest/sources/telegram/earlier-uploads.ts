import type { Corpus } from '../../../knowledge/corpus.js';
import { publish } from '../../../knowledge/publish.js';
import type { Notices } from '../../../state/notices.js';
import { isArchive } from '../../readers/index.js';
import { attachmentsFolder } from './attachments.js';

/**
 * Version 0.2 indexed the attachments of an uploaded export. An upload's file is not kept, so only the paths are left
 * to go by. This removes what is certain by its path, asks the admins about an archive that merely looks like it, and
 * gives the number of documents removed.
 */
export async function dropUploadedAttachments(corpus: Corpus, notices: Notices): Promise<number> {
  let removed = 0;
  for (const source of corpus.sourceList().filter(({ kind }) => kind === 'uploads')) {
    const drop: string[] = [];
    const isSuspect = new Map<string, boolean>();
    for (const { path, stamp } of corpus.documents(source.name)) {
      const archive = path.split('/', 1)[0]!;
      if (!isArchive(archive)) continue;
      if (attachmentsFolder(path, () => false)) drop.push(path);
      else if (stamp || !attachmentsFolder(path.slice(archive.length), () => true)) {
        isSuspect.set(archive, false);
      } else if (!isSuspect.has(archive)) isSuspect.set(archive, true);
    }
    if (drop.length > 0) await publish(corpus, [{ kind: 'update', source, put: [], drop }]);
    removed += drop.length;
    for (const [archive] of [...isSuspect].filter(([, suspect]) => suspect)) {
      const values = { source: source.name, name: archive };
      await notices.raise({
        key: `attachments:${source.name}/${archive}`,
        text: 'uploadMayBeExport',
        values,
      });
    }
  }
  return removed;
}
