import type { Named } from '../community/access/access-list.js';
import { importData } from '../community/transfer.js';
import type { IngestReport } from '../ingest/ingestor.js';
import type { Services } from '../services.js';

export interface Imported {
  records: number;
  uploads: number;
  /** The report on the sites that were crawled again, or else on the uploads, if there were any. */
  ingest?: IngestReport;
}

/** Is given those whom an import has made admins, if any. It is called before the slow steps, which may fail. */
export type AdminsRestored = (admins: Named[]) => void;

/** Takes in an export's records, activity and uploads, and crawls the sites that admins had added. */
export async function restore(
  services: Services,
  json: string,
  onAdmins?: AdminsRestored,
): Promise<Imported> {
  await services.eraser.catchUp().catch(() => {});
  const before = services.access.adminIds();
  const { records, uploads, activity } = await importData(
    services.knowledge.corpus,
    json,
    services.eraser.recordFilter,
  );
  const admins = services.access.admins().filter(({ id }) => !before.includes(id));
  if (admins.length > 0) onAdmins?.(admins);
  if (activity) await services.store.import(activity);
  const ingest = uploads.length > 0 ? await services.ingestor.addUploads(uploads) : undefined;
  const sites = await services.addedSources.restoreSites();
  return { records, uploads: uploads.length, ingest: sites ?? ingest };
}
