import { resolve, sep } from 'node:path';
import type { Environment, Settings } from '../platform/settings.js';

export const onRailway = (env: Environment): boolean =>
  Object.keys(env).some((name) => /^RAILWAY_(ENVIRONMENT|DEPLOYMENT_ID|REPLICA_ID|P\w+_DOMAIN)/.test(name));

export function railwayWarnings(env: Environment, { dataDir, knowledgeStore }: Settings): string[] {
  if (!onRailway(env)) return [];
  const volume = env.RAILWAY_VOLUME_MOUNT_PATH;
  const onVolume = volume && `${resolve(dataDir)}${sep}`.startsWith(`${resolve(volume)}${sep}`);
  return [
    knowledgeStore === 'local' &&
      !onVolume &&
      'DATA_DIR is not on a Railway volume, so taught answers will not survive a deploy. Attach a volume, or set KNOWLEDGE_STORE=redis.',
    !Number(env.RAILWAY_DEPLOYMENT_DRAINING_SECONDS) &&
      'Set RAILWAY_DEPLOYMENT_DRAINING_SECONDS=30, or a deploy may cut off the answers in hand.',
  ].filter((warning) => typeof warning === 'string');
}
