import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { ROOT } from '../../../test/rigs/environment.js';
import { hardTextsFor } from './hard-texts.js';
import type { Subject } from './measure.js';

export interface Found {
  /** Such as `src/text/fold.ts`. */
  file: string;
  source: string;
  flags: string;
}

/** Where a member's or a model's text goes. */
const FOLDERS = [
  'assistant',
  'community',
  'ingest/readers/markdown',
  'knowledge/keywords',
  'models/replies',
  'pipeline',
  'telegram',
  'text',
  'tools',
].map((folder) => `src/${folder}/`);

function literalsIn(file: string): Found[] {
  const found: Found[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isRegularExpressionLiteral(node)) {
      const end = node.text.lastIndexOf('/');
      found.push({ file, source: node.text.slice(1, end), flags: node.text.slice(end + 1) });
    }
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(file, readFileSync(join(ROOT, file), 'utf8'), ts.ScriptTarget.Latest));
  return found;
}

/** Every regular expression that is written in those folders, or that their code puts together. */
export function patterns(): Subject[] {
  const literals = FOLDERS.flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' })
      .filter((name) => name.endsWith('.ts'))
      .flatMap((name) => literalsIn(folder + name)),
  );
  const script = join(ROOT, 'scripts/bench/growth/list-compiled.ts');
  const listed = execFileSync(process.execPath, [...process.execArgv, script], { maxBuffer: Infinity });
  const compiled = (JSON.parse(listed.toString()) as Found[]).filter(({ file }) =>
    FOLDERS.some((folder) => file.startsWith(folder)),
  );
  const distinct = new Map([...literals, ...compiled].map((one) => [`${one.source}/${one.flags}`, one]));
  return [...distinct.values()].map(({ file, source, flags }) => {
    const pattern = new RegExp(source, flags);
    return {
      name: `${file} /${source.slice(0, 40)}/`,
      texts: hardTextsFor(pattern),
      run: (text) => text.replace(pattern, ''),
    };
  });
}
