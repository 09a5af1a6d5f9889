import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { dirname, join, relative, sep } from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { decodeText } from '../../text/decode.js';

/** One .gitignore file, and how a path under the scanned folder looks from where that file lies. */
export interface IgnoreFile {
  rules: Ignore;
  localize(path: string): string;
}

export function parseIgnoreFile(bytes: Uint8Array, localize: IgnoreFile['localize']): IgnoreFile {
  return { rules: ignore({ allowRelativePaths: true }).add(decodeText(bytes)), localize };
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
export async function inheritedIgnoreFiles(folder: string): Promise<IgnoreFile[]> {
  const above: string[] = [];
  for (let at = folder; !existsSync(join(at, '.git')); at = dirname(at)) {
    if (at === dirname(at)) return [];
    above.unshift(dirname(at));
  }
  const files: IgnoreFile[] = [];
  for (const parent of above.filter((parent) => existsSync(join(parent, '.gitignore')))) {
    const prefix = `${relative(parent, folder).replaceAll(sep, '/')}/`;
    const file = parseIgnoreFile(await readFile(join(parent, '.gitignore')), (path) => prefix + path);
    if (!file.rules.ignores(prefix) && !file.rules.ignores(`${prefix}any`)) files.push(file);
  }
  return files;
}
