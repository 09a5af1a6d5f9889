import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './environment.js';

/** Writes each `js` example of docs/library.md into the folder, under the name in its first line. */
export function writeExamples(folder: string): string[] {
  const page = readFileSync(join(ROOT, 'docs/library.md'), 'utf8');
  return [...page.matchAll(/```js\n(\/\/ (\S+)\n[^]*?)```/g)].map(([, code, name]) => {
    writeFileSync(join(folder, name!), code!);
    return name!;
  });
}
