import { keepApart } from './ingest/spaces/placing.js';
import type { CustomModels } from './models/open.js';
import type { Log } from './platform/log.js';
import type { Environment, Settings } from './platform/settings.js';
import { answeringServices, type AnsweringServices } from './services/answering.js';
import {
  accessServices,
  communityServices,
  type AccessServices,
  type CommunityServices,
} from './services/community.js';
import { documentServices, type DocumentServices } from './services/documents.js';
import { startHousekeeping, type Housekeeping } from './services/housekeeping.js';
import { closeResources, openResources, type Resources } from './services/resources.js';

/** Everything behind the assistant. The doors (CLI, HTTP, MCP and Telegram) never see it. */
export interface Services
  extends Resources, AccessServices, AnsweringServices, DocumentServices, CommunityServices, Housekeeping {}

/** Constructs the services, a group at a time. Each group in services/ is given those that came before it. */
export async function openServices(
  settings: Settings,
  env: Environment,
  log: Log,
  custom: CustomModels = {},
): Promise<Services> {
  const resources = await openResources(settings, env, log, custom);
  try {
    // spaces.yaml may have put a part of a source in a space.
    if (resources.spacesFile.size > 0) await keepApart(resources.knowledge);
    const base = { ...resources, ...accessServices(resources), ...answeringServices(resources) };
    const withDocuments = {
      ...base,
      ...documentServices(resources, base.cache, () => base.access.adminIds()),
    };
    const all = { ...withDocuments, ...communityServices(withDocuments) };
    return { ...all, ...startHousekeeping(all) };
  } catch (error) {
    // A mistake in a file of config/ is found here.
    await closeResources(resources);
    throw error;
  }
}
