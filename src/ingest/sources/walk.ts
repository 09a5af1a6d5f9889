import type { Dirent } from 'node:fs';
import { readdir, realpath } from 'node:fs/promises';
import { isAbsolute, relative, sep } from 'node:path';
import { messageOf } from '../../platform/errors.js';
import { decodeText } from '../../text/decode.js';
import {
  IGNORE_FILES,
  inheritedIgnoreFiles,
  isIgnored,
  readIgnoreFile,
  type IgnoreFile,
} from './gitignore.js';

/** `location` is bytes, because a name from an old archive need not be UTF-8. */
export type Found =
  | { kind: 'file'; path: string; location: Buffer }
  /** A file or a folder. What was known at or under the path cannot be checked. */
  | { kind: 'blocked'; path: string; reason: string; location?: Buffer };

export const LEFT_OUT = /^(?:\.|~\$|(?:node_modules|__MACOSX|Thumbs\.db|desktop\.ini)$)/i;

/** The files under a real path, in a stable order. Throws if the folder itself cannot be listed. */
export async function* walk(root: string, exclude: readonly string[]): AsyncGenerator<Found> {
  const excluded = new Set<string>();
  for (const folder of exclude) excluded.add(await realpath(folder).catch(() => folder));

  async function* visit(folder: Buffer, prefix: string, inherited: IgnoreFile[]): AsyncGenerator<Found> {
    const within = (name: Buffer | string): Buffer =>
      Buffer.concat([folder, Buffer.from(sep), Buffer.from(name)]);
    const listing = (await readdir(folder, {
      withFileTypes: true,
      encoding: 'buffer',
    })) as unknown as Listed[];
    const entries = listing.map((entry) => ({ entry, name: nameOf(entry.name) }));
    entries.sort((a, b) => (a.name < b.name ? -1 : a.name > b.name ? 1 : a.entry.name.compare(b.entry.name)));

    const ignoreFiles = [...inherited];
    for (const list of IGNORE_FILES) {
      const listed = entries.find(({ name }) => name === list)?.entry;
      if (!listed) continue;
      try {
        ignoreFiles.push(await readIgnoreFile(within(list), (path) => path.slice(prefix.length)));
      } catch (error) {
        // Without its rules, what the operator meant to keep private would be published. Git itself passes over a
        // .gitignore that is a link, so a repository may well have a broken one.
        if (list === '.gitignore' && !listed.isFile()) yield notObeyed(prefix + list, error);
        else throw new Error(`its ${list} cannot be read: ${describeFileError(error)}`, { cause: error });
      }
    }

    for (const [index, { entry, name }] of entries.entries()) {
      // Two names can differ in their Unicode form alone.
      const path = prefix + name + (name === entries[index - 1]?.name ? ` (${index})` : '');
      const location = within(entry.name);
      if (LEFT_OUT.test(name) || isIgnored(ignoreFiles, entry.isDirectory() ? `${path}/` : path)) continue;
      if (excluded.has(location.toString())) continue;
      try {
        if (entry.isDirectory()) yield* visit(location, `${path}/`, ignoreFiles);
        else if (entry.isFile()) yield { kind: 'file', path, location };
        else if (!entry.isSymbolicLink()) yield { kind: 'blocked', path, reason: 'not a regular file' };
        else yield* judgeLink(root, path, await realpath(location));
      } catch (error) {
        const broken = entry.isSymbolicLink();
        yield {
          kind: 'blocked',
          path,
          location,
          reason: broken ? 'a broken symbolic link' : describeFileError(error),
        };
      }
    }
  }
  const unreadable: Found[] = [];
  const inherited = await inheritedIgnoreFiles(root, (path, error) =>
    unreadable.push(notObeyed(path, error)),
  );
  yield* unreadable;
  yield* visit(Buffer.from(root), '', inherited);
}

const notObeyed = (path: string, error: unknown): Found => ({
  kind: 'blocked',
  path,
  reason: `its rules are not obeyed: ${describeFileError(error)}`,
});

type Listed = Omit<Dirent, 'name'> & { name: Buffer };

function nameOf(bytes: Buffer): string {
  const name = bytes.toString();
  try {
    return name.includes('\ufffd') ? decodeText(bytes) : name.normalize('NFC');
  } catch {
    return name;
  }
}

/** Links are not followed. A target inside the folder is read, or left out, under its own name. */
function* judgeLink(root: string, path: string, target: string): Generator<Found> {
  const steps = relative(root, target);
  if (isAbsolute(steps) || steps.split(sep)[0] === '..') {
    yield {
      kind: 'blocked',
      path,
      reason: 'a symbolic link out of the folder; ingest its target as a source',
    };
  } else if (steps.split(sep).some((step) => LEFT_OUT.test(step))) {
    yield { kind: 'blocked', path, reason: 'a symbolic link to a hidden file' };
  }
}

export function describeFileError(error: unknown): string {
  const code = (error as NodeJS.ErrnoException).code;
  if (code === 'ENOENT' || code === 'ENOTDIR') return 'no such file or folder';
  return code === 'EACCES' || code === 'EPERM' ? 'permission denied' : messageOf(error);
}
