import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path/posix';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { ROOT } from './rigs/environment.js';

const filesUnder = (folder: string) =>
  readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' }).filter((path) =>
    path.endsWith('.ts'),
  );

/** Every import between files of src/, of types and on use too. */
const imports = filesUnder('src').flatMap((file) =>
  ts
    .preProcessFile(readFileSync(join(ROOT, 'src', file), 'utf8'))
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName }) => [file, join(dirname(file), fileName).replace(/\.js$/, '.ts')] as const),
);

function circlesIn(edges: (readonly [string, string])[]): string[] {
  const [circles, done] = [new Set<string>(), new Set<string>()];
  const visit = (node: string, path: string[]) => {
    if (path.includes(node)) circles.add([...path.slice(path.indexOf(node)), node].join(' > '));
    else if (!done.has(node)) {
      for (const [from, to] of edges) if (from === node) visit(to, [...path, node]);
      done.add(node);
    }
  };
  for (const [from] of edges) visit(from, []);
  return [...circles];
}

it('has no circle of files', () => {
  expect(imports.length).toBeGreaterThan(500);
  expect(circlesIn(imports)).toEqual([]);
});

it('has no circle among the folders that stand side by side', () => {
  const betweenFolders = imports.flatMap((ends) => {
    const [from, to] = ends.map((file) => file.split('/').slice(0, -1)) as [string[], string[]];
    const fork = from.findIndex((name, at) => name !== to[at]);
    const upToFork = (names: string[]) => names.slice(0, fork + 1).join('/');
    return fork >= 0 && fork < to.length ? [[upToFork(from), upToFork(to)] as const] : [];
  });
  expect(circlesIn(betweenFolders)).toEqual([]);
});

it('has at most four loose files in src/, and sixteen files in any folder', () => {
  const counts = new Map<string, number>();
  for (const top of ['src', 'test']) {
    for (const file of filesUnder(top)) {
      const folder = dirname(join(top, file));
      counts.set(folder, (counts.get(folder) ?? 0) + 1);
    }
  }
  expect([...counts].filter(([folder, count]) => count > (folder === 'src' ? 4 : 16))).toEqual([]);
});
