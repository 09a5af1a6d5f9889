import { spawnSync } from 'node:child_process';
import { hash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';

const { resolve } = createRequire(import.meta.url);
const SETTINGS = ['package.json', 'tsconfig.json', 'tsconfig.build.json'];

const contentOf = (path: string) => (existsSync(path) ? readFileSync(path, 'utf8') : undefined);

/** By their paths in the folder. */
function filesIn(folder: string): Map<string, string> {
  const entries = existsSync(folder) ? readdirSync(folder, { recursive: true, withFileTypes: true }) : [];
  const paths = entries.filter((entry) => entry.isFile()).map((entry) => join(entry.parentPath, entry.name));
  return new Map(paths.sort().map((path) => [relative(folder, path), readFileSync(path, 'utf8')]));
}

function compile(root: string): Map<string, string> {
  const output = mkdtempSync(join(tmpdir(), 'askonce-build-'));
  try {
    const args = [resolve('typescript/bin/tsc'), '-p', 'tsconfig.build.json', '--outDir', output];
    const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: root, encoding: 'utf8' });
    if (status !== 0) throw new Error(`The tests run the build, which failed:\n${stdout}${stderr}`);
    return filesIn(output);
  } finally {
    rmSync(output, { recursive: true, force: true });
  }
}

/**
 * Makes dist/ hold exactly what the sources compile to, and tells whether that took a build. It goes by content,
 * because files' times say nothing of a deleted source, an older copy or a build that was cut short.
 */
export function ensureBuild(root: string): boolean {
  const [dist, stamp] = [join(root, 'dist'), join(root, '.cache/build-hash')];
  const settings = [...SETTINGS.map((name) => join(root, name)), resolve('typescript/package.json')];
  const inputs = [...settings.map(contentOf), ...filesIn(join(root, 'src'))];
  const hashWith = (outputs: Map<string, string>) => hash('sha256', JSON.stringify([inputs, ...outputs]));
  const present = filesIn(dist);
  if (contentOf(stamp) === hashWith(present)) return false;

  const built = compile(root);
  // Only what differs is touched, since another run of the tests may be reading the rest.
  for (const path of present.keys()) if (!built.has(path)) rmSync(join(dist, path), { force: true });
  for (const [path, text] of built) if (present.get(path) !== text) write(join(dist, path), text);
  write(stamp, hashWith(built));
  return true;
}

function write(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}
