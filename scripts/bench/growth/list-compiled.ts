// Prints the patterns that the product compiles as it runs. It is a process of its own, to see each module load.
import type { Found } from './patterns.js';

const found: Found[] = [];
globalThis.RegExp = new Proxy(RegExp, {
  construct(Original, args: [string, string?]) {
    const pattern = new Original(...args);
    const callers = new Error().stack!.split('\n').slice(2, 4);
    const caller = callers.find((line) => !line.includes('text/lexicon.ts')) ?? '';
    const file = caller.includes('node_modules') ? undefined : /src\/[\w/-]+\.ts/.exec(caller)?.[0];
    if (file) found.push({ file, source: pattern.source, flags: pattern.flags });
    return pattern;
  },
});

const [{ Rig }, { steps }] = [await import('../rig.js'), await import('./steps.js')];
await import('../../../src/telegram/bot.js');
await import('../../../src/ingest/readers/markdown/index.js');
await Rig.run(async (rig) => {
  for (const { run } of await steps(rig)) await run('Is the plan of 3 May 2026 still `2 * 5` = $10 [S1]?');
});
console.log(JSON.stringify(found));
