import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, it, vi } from 'vitest';
import { commandLine } from '../../src/platform/command-line.js';
import { MAIN } from '../rigs/environment.js';
import { tempFolder } from '../rigs/scope.js';

afterEach(() => void vi.unstubAllEnvs());

it('says askonce only where PATH leads to this install, and quotes what a shell would split', () => {
  const [ours, other] = [tempFolder(), tempFolder({ askonce: '' })];
  symlinkSync(MAIN, join(ours, 'askonce'));
  vi.stubEnv('PATH', other);
  expect(commandLine('remove', "Ann's docs")).toBe(`npx askonce remove 'Ann'\\''s docs'`);
  vi.stubEnv('PATH', ours);
  expect(commandLine('start')).toBe('askonce start');
});
