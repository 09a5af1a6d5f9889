import { realpathSync } from 'node:fs';
import { delimiter, join, relative } from 'node:path';
import { PACKAGE_ROOT } from './package.js';

function sameFile(a: string, b: string): boolean {
  try {
    return realpathSync(a) === realpathSync(b);
  } catch {
    return false;
  }
}

const quoted = (word: string) =>
  /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;

/** How the operator's shell, in the working folder, reaches this very install. */
function program(): string {
  const main = join(PACKAGE_ROOT, 'dist/cli/main.js');
  // npm and npx add node_modules/.bin to PATH only while they run.
  const path = (process.env.PATH ?? '').split(delimiter).filter((folder) => !folder.includes('node_modules'));
  if (path.some((folder) => sameFile(join(folder, 'askonce'), main))) return 'askonce';
  // Anywhere else, npx would fetch a package of that name.
  if (['dist/cli/main.js', 'node_modules/.bin/askonce'].some((local) => sameFile(local, main))) {
    return 'npx askonce';
  }
  const near = relative('.', main);
  return `node ${quoted(near.length < main.length ? near : main)}`;
}

/** A command of askonce in a form that works as typed. */
export const commandLine = (...words: string[]): string => [program(), ...words.map(quoted)].join(' ');
