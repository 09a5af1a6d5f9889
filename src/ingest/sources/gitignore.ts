import { existsSync, lstatSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { dirname, join, relative, sep } from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { decodeText } from '../../text/decode.js';

/** One .gitignore file, and how a path under the scanned folder looks from where that file lies. */
export interface IgnoreFile {
  rules: Ignore;
  localize(path: string): string;
}

export const IGNORE_FILES = ['.gitignore', '.askonceignore'];

/** Follows a symbolic link, wherever it leads: the rules can only leave files out, and are never shown. */
export async function readIgnoreFile(
  location: string | Buffer,
  localize: IgnoreFile['localize'],
): Promise<IgnoreFile> {
  const stats = await stat(location).catch(() => undefined);
  if (!stats?.isFile()) throw new Error('it is neither a file nor a link to one');
  return { rules: ignore({ allowRelativePaths: true }).add(decodeText(await readFile(location))), localize };
}

/** As in git, the innermost file that speaks of a path decides. A folder's path ends with a slash. */
export function isIgnored(files: readonly IgnoreFile[], path: string): boolean {
  for (const file of files.toReversed()) {
    const { ignored, unignored } = file.rules.test(file.localize(path));
    if (ignored || unignored) return ignored;
  }
  return false;
}

/**
 * The .gitignore files between a folder and the root of its repository, outermost first. One that names the
 * folder itself is left out, since the operator asked for that folder.
 */
export async function inheritedIgnoreFiles(
  folder: string,
  onUnreadable: (path: string, error: unknown) => void,
): Promise<IgnoreFile[]> {
  const above: string[] = [];
  for (let at = folder; !existsSync(join(at, '.git')); at = dirname(at)) {
    if (at === dirname(at)) return [];
    above.unshift(dirname(at));
  }
  const files: IgnoreFile[] = [];
  for (const parent of above) {
    const location = join(parent, '.gitignore');
    if (!lstatSync(location, { throwIfNoEntry: false })) continue;
    const prefix = `${relative(parent, folder).replaceAll(sep, '/')}/`;
    try {
      const file = await readIgnoreFile(location, (path) => prefix + path);
      if (!file.rules.ignores(prefix) && !file.rules.ignores(`${prefix}any`)) files.push(file);
    } catch (error) {
      onUnreadable(relative(folder, location).replaceAll(sep, '/'), error);
    }
  }
  return files;
}
