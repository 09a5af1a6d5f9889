import { execFileSync } from 'node:child_process';
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { create, insertMultiple } from '@orama/orama';
import { stemmer } from '@orama/stemmers/english';
import { eng } from 'stopword';
import { openCorpus } from '../../src/knowledge/open.js';
import { environmentOf, MAIN } from '../../test/rigs/environment.js';
import { compare, printTable, quantile, timed } from './report.js';
import { Rig } from './rig.js';

/** askonce is timed as the whole command, reading and writing included; Orama only while it indexes in memory. */
export function ingestBench(dataFolder: string): Promise<void> {
  return Rig.run(async (rig) => {
    const docs = join(dataFolder, 'aws-docs/docs');
    const peak = join(rig.folder(), 'peak.cjs');
    writeFileSync(peak, `process.on('exit', () => console.log(process.resourceUsage().maxRSS / 1000));`);
    const ingest = async (folder: string, dataDir: string) => {
      let output = '';
      const options = { env: environmentOf({ dataDir }), cwd: dataDir, encoding: 'utf8' } as const;
      const ms = await timed(
        () => (output = execFileSync(process.execPath, ['-r', peak, MAIN, 'ingest', folder], options)),
      );
      return { ms, megabytes: Number(output.trim().split('\n').at(-1)) };
    };

    const runs = [];
    for (let round = 0; round < 3; round++) {
      const dataDir = rig.folder();
      const [first, second] = [await ingest(docs, dataDir), await ingest(docs, dataDir)];
      const { db } = openCorpus(dataDir);
      const passages = db.all<{ heading: string; text: string }>('SELECT heading, text FROM passages');
      db.close();
      const index = (stems: boolean) => {
        const components = stems ? { tokenizer: { stemming: true, stemmer, stopWords: eng } } : {};
        return timed(() =>
          insertMultiple(create({ schema: { heading: 'string', text: 'string' }, components }), passages),
        );
      };
      runs.push({
        first: first.ms,
        second: second.ms,
        orama: await index(false),
        stemming: await index(true),
        megabytes: first.megabytes,
      });
    }
    const [first, second, orama, stemming, megabytes] = (
      ['first', 'second', 'orama', 'stemming', 'megabytes'] as const
    ).map((name) =>
      quantile(
        runs.map((run) => run[name]),
        0.5,
      ),
    ) as [number, number, number, number, number];

    const tenfold = rig.folder();
    for (let copy = 0; copy < 10; copy++) cpSync(docs, join(tenfold, String(copy)), { recursive: true });
    await sleep(2000);
    const large = await ingest(tenfold, rig.folder());
    printTable([
      ['Keyless ingest of aws-docs', 'Time, ms', 'Peak memory, MB', 'Ratio'],
      ['Orama, the same passages', orama.toFixed(0), '', ''],
      ['Orama with its stemmer and stop words', stemming.toFixed(0), '', ''],
      [
        'First',
        first.toFixed(0),
        megabytes.toFixed(0),
        `${compare('Keyless ingest: time, against Orama', first, orama)} of Orama`,
      ],
      ['Second, unchanged', second.toFixed(0), '', `${(second / first).toFixed(2)} of the first`],
      [
        'Ten copies',
        large.ms.toFixed(0),
        large.megabytes.toFixed(0),
        `${(large.ms / first).toFixed(1)} times the time, ${(large.megabytes / megabytes).toFixed(1)} the memory`,
      ],
    ]);
  });
}
