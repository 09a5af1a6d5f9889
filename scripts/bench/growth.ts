import { readDocument } from '../../src/ingest/readers/index.js';
import { printTable } from './report.js';

/** Markup that opens and never closes, or repeats on one line: what makes a parser look at the same text again. */
const UNITS = {
  mdx: [
    '<A {',
    '<A b="',
    '<Tab\n',
    '<!--a-->',
    '<!--',
    '%% ',
    '{% a ',
    '{{< a ',
    '[[a',
    '[a](',
    '~~a ',
    '`a``',
    '<pre></pre>',
    '!!! a\n ',
  ],
  html: [
    '<div>a',
    '<a b ',
    '<!--',
    '<del>a',
    '<td><svg/>',
    '<dl><dt class=sig>a',
    '<table><tr><td>',
    '<p role=tablist><b role=tab>a</b></p>',
  ],
  rst: ['.. function:: a\n ', '.. meta::\n', '`a', 'a\n==\n'],
};
const SMALL = 25_000;
const FACTOR = 4;
/** Below this, the ratio of two times is noise. */
const LEAST_MS = 50;

async function cpuMs(extension: string, unit: string, chars: number): Promise<number> {
  const bytes = Buffer.from(`a\n\n${unit.repeat(chars / unit.length)}z`);
  const before = process.cpuUsage();
  await readDocument(`a.${extension}`, bytes);
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

/** Four times the input takes four times as long in a linear parser, and sixteen times in a quadratic one. */
export async function growthBench(): Promise<void> {
  const rows: [string, string, string, number][] = [];
  for (const [extension, units] of Object.entries(UNITS)) {
    let worst = { unit: '', ratio: 0 };
    let slowest = 0;
    for (const unit of units) {
      await cpuMs(extension, unit, SMALL / 10);
      const small = Math.max(await cpuMs(extension, unit, SMALL), LEAST_MS / FACTOR);
      const ms = await cpuMs(extension, unit, SMALL * FACTOR);
      if (ms / small > worst.ratio) worst = { unit, ratio: ms / small };
      slowest = Math.max(slowest, ms);
    }
    rows.push([extension, JSON.stringify(worst.unit), worst.ratio.toFixed(1), Math.round(slowest)]);
  }
  printTable([['Format', 'Worst input', 'Times that of 25 KB', 'Slowest 100 KB, ms'], ...rows]);
  if (rows.some((row) => Number(row[2]) > FACTOR * 2.5)) {
    throw new Error('A reader grows faster than its input.');
  }
}
