import { defineConfig } from 'vitest/config';

// These need Chromium or the npm registry, so each has a script of its own.
const apart = ['browser', 'package'];

export default defineConfig(({ mode }) => ({
  test: {
    include: [`test/${apart.includes(mode) ? `${mode}/` : ''}**/*.test.ts`],
    exclude: apart.filter((name) => name !== mode).map((name) => `test/${name}/**`),
    // Generous, because tests wait on conditions and never measure speed.
    testTimeout: 120_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 30_000, interval: 20 } },
    maxWorkers: 2,
    globalSetup: 'test/rigs/global-setup.ts',
  },
}));
