import { join, relative, resolve } from 'node:path';
import { configDefaults, defineConfig, type Plugin } from 'vitest/config';

// These need Chromium or the npm registry, so each has a script of its own.
const APART = ['browser', 'package'];
// These replace a module, which takes a process of their own and the source instead of the build.
const MOCKING = [
  'test/ingest/readers/bounded.test.ts',
  'test/ingest/sources/folder.test.ts',
  'test/knowledge/vectors/collection.test.ts',
];

const [SOURCE, BUILD] = ['src', 'dist'].map((name) => join(import.meta.dirname, name)) as [string, string];

/** Tests import the source's paths and get the build, so that no test or child process has to compile it again. */
const useBuild: Plugin = {
  name: 'use-build',
  enforce: 'pre',
  resolveId(id, importer) {
    const path = importer && id.startsWith('.') ? relative(SOURCE, resolve(importer, '..', id)) : '..';
    return path.startsWith('..') ? undefined : join(BUILD, path);
  },
};

export default defineConfig(({ mode }) => ({
  test: {
    // Generous, because tests wait on conditions and never measure speed.
    testTimeout: 120_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 30_000, interval: 20 } },
    // More than the cores, because many tests spend their time waiting for a server or a timer.
    maxWorkers: 4,
    // Files share a process, so each test undoes what it has replaced.
    setupFiles: 'test/rigs/setup/real-timers.ts',
    restoreMocks: true,
    unstubEnvs: true,
    tags: [
      {
        name: 'slow',
        description: 'Takes seconds: it starts processes, waits out a fault or runs many cases.',
      },
    ],
    projects: [
      {
        extends: true,
        plugins: [useBuild],
        test: {
          name: 'build',
          include: [`test/${APART.includes(mode) ? `${mode}/` : ''}**/*.test.ts`],
          exclude: [...MOCKING, ...APART.filter((name) => name !== mode).map((name) => `test/${name}/**`)],
          isolate: false,
          server: { deps: { external: [new RegExp(`^${BUILD.replace(/\W/g, '\\$&')}/`)] } },
        },
      },
      { extends: true, test: { name: 'mocked', include: APART.includes(mode) ? [] : MOCKING } },
    ],
    // No test imports a source itself, so in watch mode nothing else would notice that one has changed.
    forceRerunTriggers: [...configDefaults.forceRerunTriggers, `${SOURCE.replaceAll('\\', '/')}/**`],
    globalSetup: 'test/rigs/setup/global-setup.ts',
  },
}));
