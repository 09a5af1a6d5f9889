import { accessSync, constants, mkdirSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Environment } from '../platform/settings.js';
import { onRailway } from './railway.js';

/** Hosts mount a volume as root, and SQLite's own error for that names neither the cause nor the remedy. */
export function requireWritable(dataDir: string, env: Environment): void {
  const folder = resolve(dataDir);
  try {
    mkdirSync(folder, { recursive: true });
    const databases = readdirSync(folder).filter((name) =>
      /^(knowledge|state)\.db(-wal|-shm|-lock)?$/.test(name),
    );
    for (const name of ['.', ...databases]) accessSync(join(folder, name), constants.W_OK);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const user = process.getuid?.() ?? 'USER';
    const remedy = onRailway(env)
      ? 'Railway mounts a volume as root, so set RAILWAY_RUN_UID=0.'
      : `If it is a volume, mount it for writing, and give it to that user with \`chown -R ${user}\`.`;
    throw new Error(`DATA_DIR (${folder}) cannot be written by user ${user} (${code}). ${remedy}`, {
      cause: error,
    });
  }
}
