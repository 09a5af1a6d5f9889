import { messageOf } from '../platform/errors.js';
import type { Settings } from '../platform/settings.js';
import { SECOND, within } from '../platform/time.js';
import type { Knowledge } from './open.js';

export interface SharingServices {
  knowledge: Pick<Knowledge, 'share'>;
  settings: Pick<Settings, 'knowledgeStore'>;
}

/** An admin is waiting for the reply. */
const REPLY_WAIT_MS = 5 * SECOND;

/** Exchanges changes with the shared store, if there is one, and gives the reason where that fails. */
export async function sharingFault(
  { knowledge, settings }: SharingServices,
  waitMs?: number,
): Promise<string | undefined> {
  if (settings.knowledgeStore !== 'redis') return undefined;
  const shared = knowledge.share();
  return (waitMs ? within(waitMs, shared) : shared).then(() => undefined, messageOf);
}

export const describeSharingFault = (fault: string): string =>
  `The change has not reached Redis: ${fault}. It is kept here, and goes out when Redis takes it or with the next ` +
  'command or start. It is lost if DATA_DIR is lost first, as in a deploy on a host with no volume.';

/** For the end of a change: what to tell its author, if Redis has not taken it. */
export async function sharingWarning(services: SharingServices): Promise<string | undefined> {
  const fault = await sharingFault(services, REPLY_WAIT_MS);
  return fault && describeSharingFault(fault);
}
