import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const FOLDER = join(import.meta.dirname, '../../../.cache/redis');
const HOW_TO_GET_ONE =
  'The tests need redis-server 7 or later on PATH: `brew install redis` on macOS, `dnf install redis` on Fedora, ' +
  '`apk add redis` on Alpine, `pacman -S redis` on Arch, or WSL on Windows.';

const runs = (command: string) => spawnSync(command, ['--version']).status === 0;

/** The command that starts Redis: from PATH, or else unpacked from the distribution's packages, without root. */
export function redisCommand(): string {
  if (runs('redis-server')) return 'redis-server';
  const wrapper = join(FOLDER, 'redis-server');
  if (runs(wrapper)) return wrapper;
  if (!runs('apt-get') || !runs('dpkg-deb')) throw new Error(HOW_TO_GET_ONE);
  try {
    unpack(wrapper);
  } catch (error) {
    throw new Error(`Could not unpack Redis into ${FOLDER}. ${HOW_TO_GET_ONE}`, { cause: error });
  }
  return wrapper;
}

function unpack(wrapper: string) {
  rmSync(FOLDER, { recursive: true, force: true });
  for (const part of ['lists/partial', 'cache/archives/partial', 'debs']) {
    mkdirSync(join(FOLDER, part), { recursive: true });
  }
  const own = [
    '-o',
    `Dir::State::lists=${FOLDER}/lists`,
    '-o',
    `Dir::Cache=${FOLDER}/cache`,
    '-o',
    'Debug::NoLocking=1',
  ];
  const debs = join(FOLDER, 'debs');
  const apt = (...args: string[]) =>
    execFileSync('apt-get', [...own, ...args], { cwd: debs, encoding: 'utf8', stdio: 'pipe' });
  apt('update');
  // A simulated install names the libraries that this system lacks.
  const plan = apt('--simulate', '--no-install-recommends', 'install', 'redis-tools');
  apt(
    'download',
    ...new Set(['redis-tools', ...[...plan.matchAll(/^Inst (lib\S+)/gm)].map((line) => line[1]!)]),
  );
  const root = join(FOLDER, 'root');
  for (const deb of readdirSync(debs)) execFileSync('dpkg-deb', ['-x', join(debs, deb), root]);

  const libraries = ['usr/lib', 'lib']
    .map((folder) => join(root, folder))
    .filter((folder) => existsSync(folder))
    .flatMap((folder) => [folder, ...readdirSync(folder).map((name) => join(folder, name))]);
  // Debian ships one binary under the name redis-check-rdb; argv[0] picks its mode.
  const script = `#!/bin/bash\nLD_LIBRARY_PATH='${libraries.join(':')}' exec -a redis-server '${root}/usr/bin/redis-check-rdb' "$@"\n`;
  writeFileSync(wrapper, script, { mode: 0o755 });
  for (const part of ['lists', 'cache', 'debs']) rmSync(join(FOLDER, part), { recursive: true });
  if (!runs(wrapper)) throw new Error('the unpacked server does not start');
}

/** The command that starts Redis 8 or later, if there is one. scripts/redis8.sh provides it on Debian 12. */
export function redis8Command(): string | undefined {
  if (process.env.TEST_REDIS8_SERVER) return process.env.TEST_REDIS8_SERVER;
  const version = spawnSync('redis-server', ['--version'], { encoding: 'utf8' }).stdout;
  return Number(/ v=(\d+)/.exec(version ?? '')?.[1]) >= 8 ? 'redis-server' : undefined;
}
