import { printTable } from '../report.js';
import { Rig } from '../rig.js';
import { files } from './files.js';
import { growthOf, TOO_STEEP, type Growth, type Subject } from './measure.js';
import { patterns } from './patterns.js';
import { readers } from './readers.js';
import { steps } from './steps.js';

const shown = ({ name, text }: Growth) =>
  `${name}: ${JSON.stringify([text.start, text.unit.slice(0, 30)].join('…'))}`;

export function growthBench(): Promise<void> {
  return Rig.run(async (rig) => {
    const groups: [name: string, subjects: Subject[], chars: number][] = [
      ['Patterns', patterns(), 16_000],
      ['Steps', await steps(rig), 16_000],
      ['Files', await files(rig), 1_000_000],
      ['Readers', readers(), 100_000],
    ];
    const table = [['Group', 'Measured', 'Texts', 'Characters', 'Worst ratio', 'Slowest, ms', 'On']];
    const steep: Growth[] = [];
    for (const [name, subjects, chars] of groups) {
      const results: Growth[] = [];
      for (const subject of subjects) results.push(...(await growthOf(subject, chars)));
      steep.push(...results.filter(({ ratio }) => ratio > TOO_STEEP));
      const slowest = results.toSorted((a, b) => b.ms - a.ms)[0]!;
      const worst = Math.max(...results.map(({ ratio }) => ratio)).toFixed(1);
      const figures = [subjects.length, results.length, chars, worst, Math.round(slowest.ms)];
      table.push([name, ...figures.map(String), shown(slowest)]);
    }
    printTable(table);
    if (steep.length > 0) {
      throw new Error(`These grow faster than their input:\n${steep.map(shown).join('\n')}`);
    }
  });
}
