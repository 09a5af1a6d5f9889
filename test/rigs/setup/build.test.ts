import { readdirSync, readFileSync, renameSync, rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { tempFolder, writeFiles } from '../scope.js';
import { ensureBuild } from './build.js';

const tsconfig = (more = {}) =>
  JSON.stringify({
    compilerOptions: { target: 'ES2023', lib: ['ES5'], types: [], noCheck: true, rootDir: 'src', ...more },
    include: ['src'],
  });

it('builds when dist/ is not what the sources give, and only then', { tags: 'slow' }, () => {
  const root = tempFolder({
    'tsconfig.build.json': tsconfig(),
    'src/a.ts': 'export const a = 1; // Note',
    'src/b.ts': 'export const b = 1;',
  });
  const at = (path: string) => join(root, path);
  const built = () => {
    ensureBuild(root);
    const names = readdirSync(at('dist'));
    return Object.fromEntries(names.map((name) => [name, readFileSync(at(`dist/${name}`), 'utf8').trim()]));
  };
  const first = built();
  expect(first).toEqual({ 'a.js': 'export const a = 1; // Note', 'b.js': 'export const b = 1;' });
  utimesSync(at('src/a.ts'), new Date(), new Date(Date.now() + 60_000));
  expect(ensureBuild(root), 'a source that was only touched').toBe(false);

  writeFiles(root, { 'dist/a.js': 'export con' });
  rmSync(at('dist/b.js'));
  expect(built(), 'a build that was cut short').toEqual(first);

  writeFiles(root, { 'src/b.ts': 'export const b = 0;' });
  utimesSync(at('src/b.ts'), 0, 0);
  expect(built()['b.js'], 'an older copy of a source').toBe('export const b = 0;');

  renameSync(at('src/b.ts'), at('src/c.ts'));
  expect(Object.keys(built()), 'a renamed source').toEqual(['a.js', 'c.js']);

  writeFiles(root, { 'tsconfig.build.json': tsconfig({ removeComments: true }) });
  expect(built()['a.js'], "the compiler's settings").toBe('export const a = 1;');

  writeFiles(root, { 'src/a.ts': 'export const = ;' });
  expect(built).toThrow('src/a.ts');
  expect(built, 'a build that failed before').toThrow('src/a.ts');
});
