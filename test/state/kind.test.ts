import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { ESLint } from 'eslint';
import ts from 'typescript-eslint';
import { expect, it } from 'vitest';
import { CURATED } from '../../src/community/curated.js';
import { defineKind } from '../../src/state/kind.js';
import { ROOT } from '../rigs/environment.js';

it(
  'has every kind in docs/storage.md as it is declared (`npm run docs:kinds`)',
  { tags: 'slow' },
  async () => {
    const script = ['--import', 'tsx', 'scripts/kept-data.ts'];
    const { stdout: table } = await promisify(execFile)(process.execPath, script, { cwd: ROOT });
    expect(table).toMatch(/`source-selection`[^]*`conversation`/);
    expect(readFileSync(join(ROOT, 'docs/storage.md'), 'utf8')).toContain(table);
  },
);

it("refuses a second kind under another's key", () => {
  expect(() => defineKind({ ...CURATED })).toThrow('Two kinds are stored as the record curated.');
});

it('keeps Redis out of the rules and the handlers, but for the rate limiter', { tags: 'slow' }, async () => {
  const eslint = new ESLint({ cwd: ROOT, overrideConfig: [ts.configs.disableTypeChecked] });
  const objections = async (file: string, code: string) =>
    (await eslint.lintText(code, { filePath: join(ROOT, 'src', file) }))[0]!.messages.filter(({ message }) =>
      message.includes('speaks Redis'),
    ).length;
  const code = `import type { Redis } from '../storage/redis/connection.js';
    export const ping = (services: { redis: Redis }): unknown => services.redis.attempt(['PING']);`;
  for (const file of ['community/inbox/a.ts', 'accounting/a.ts', 'telegram/handlers/support/a.ts']) {
    expect(await objections(file, code)).toBe(2);
  }
  expect(await objections('accounting/rate-limit.ts', code)).toBe(0);
});
