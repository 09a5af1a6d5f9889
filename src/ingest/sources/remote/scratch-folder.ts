import { mkdtempSync, rmSync } from 'node:fs';
import { readdir, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DAY } from '../../../platform/time.js';

export interface ScratchFolder {
  path: string;
  /** Aborts when the folder is taken away because the process is ending. */
  signal: AbortSignal;
  remove(): Promise<void>;
}

const PREFIX = 'askonce-git-';
const ENDING_SIGNALS = ['SIGTERM', 'SIGINT', 'SIGHUP'] as const;
const WHOLE = { recursive: true, force: true, maxRetries: 3 };

/** A temporary folder for a repository, which may be private. It does not outlive the process, unless that is killed. */
export async function openScratchFolder(): Promise<ScratchFolder> {
  await removeAbandoned();
  const ending = new AbortController();
  const removeNow = () => {
    ending.abort(new Error('The process is ending.'));
    rmSync(path, WHOLE);
  };
  const onSignal = (name: NodeJS.Signals) => {
    // It listens until the folder is gone, or a second signal would end the process halfway.
    removeNow();
    process.off(name, onSignal);
    // A listener takes away the signal's own effect, so it is sent again unless another listener will act on it.
    if (process.listenerCount(name) === 0) process.kill(process.pid, name);
  };
  process.once('exit', removeNow);
  for (const name of ENDING_SIGNALS) process.prependListener(name, onSignal);
  const leave = () => {
    process.off('exit', removeNow);
    for (const name of ENDING_SIGNALS) process.off(name, onSignal);
  };
  let path: string;
  try {
    path = mkdtempSync(join(tmpdir(), PREFIX));
  } catch (error) {
    leave();
    throw error;
  }
  return { path, signal: ending.signal, remove: () => rm(path, WHOLE).finally(leave) };
}

/** What a killed process left behind. Another user's folder cannot be removed, and need not be. */
async function removeAbandoned(): Promise<void> {
  const names = await readdir(tmpdir()).catch(() => []);
  await Promise.allSettled(
    names
      .filter((name) => name.startsWith(PREFIX))
      .map(async (name) => {
        const path = join(tmpdir(), name);
        if (Date.now() - (await stat(path)).mtimeMs > DAY) await rm(path, WHOLE);
      }),
  );
}
