import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { labelledSchema } from '../../src/evaluation/evaluate.js';
import { toUnit } from '../../src/knowledge/vectors/arithmetic.js';
import { toPoolEntry, nominate } from '../../src/pipeline/match/nominate.js';
import { sha256 } from '../../src/platform/hash.js';
import { DAY } from '../../src/platform/time.js';
import { embedWords } from '../../test/fakes/word-model.js';
import { percent, printTable, quantile, timed } from './report.js';
import { linesOf, Rig } from './rig.js';

type Pair = { a: string; b: string; same: boolean };

/** With a judge that always says yes, only the keys, the nomination and the guards stand in the way. */
export function guardsBench(dataFolder: string): Promise<void> {
  return Rig.run(async (rig) => {
    const assistant = await rig.assistant((await rig.world({ judgeYes: true })).settings);
    const table = [['Pairs', 'Different, passed by the guards alone', 'Different, reused', 'Same, reused']];
    for (const [set, file] of [
      ['../cases', 'question-keys.jsonl'],
      ['paws', 'pairs.jsonl'],
      ['banking77', 'pairs.jsonl'],
    ] as const) {
      if (!existsSync(join(dataFolder, set, file))) continue;
      const pairs = linesOf<Pair>(dataFolder, set, file);
      const { same, reused, wrongHits } = await assistant.evaluatePairs(pairs);
      const passed = pairs.filter(
        (pair) => !pair.same && !assistant.services.matcher.guards.against(pair.a)(pair.b),
      ).length;
      const of = (part: number, whole: number) => `${part} of ${whole} (${percent(part, whole)})`;
      table.push([
        set.replace('../', ''),
        of(passed, pairs.length - same),
        of(wrongHits, pairs.length - same),
        of(reused, same),
      ]);
    }
    printTable(table);
  });
}

export function poolBench(dataFolder: string): Promise<void> {
  return Rig.run(async (rig) => {
    const { redis, settings } = await rig.world();
    const { services } = await rig.assistant(settings);
    const texts = ['banking77', 'covid-q', 'ubuntu-irc'].flatMap((set) =>
      linesOf(dataFolder, set).map(({ question }) => question.slice(0, 300)),
    );
    const entry = (text: string) =>
      toPoolEntry(
        { text, hash: sha256(text) },
        { embedderId: 's', vector: toUnit(embedWords(text, 768)) },
        Date.now() + DAY,
      );
    const table: (string | number)[][] = [
      ['Remembered questions', 'Nomination p50, ms', 'p99, ms', 'Redis memory'],
    ];
    let filled = 0;
    for (const size of [1000, 50_000]) {
      for (; filled < size; filled++) {
        services.matcher.shared.add(entry(`${texts[filled % texts.length]} topic${filled % 997}`));
        if (filled % 100 === 99) await services.redis.flush();
      }
      const times = [];
      for (const text of texts.slice(0, 500)) {
        times.push(await timed(() => nominate(services.matcher.shared, entry(text))));
      }
      const memory = /used_memory_human:(\S+)/.exec(await redis.call<string>('INFO', 'memory'))![1]!;
      table.push([
        await redis.call<number>('ZCARD', 'askonce:{questions}:order'),
        quantile(times, 0.5).toFixed(1),
        quantile(times, 0.99).toFixed(1),
        memory,
      ]);
    }
    printTable(table);
  });
}

export async function followUpBench(dataFolder: string): Promise<void> {
  const table = [['Set', 'Run with', 'MRR@10, last turn alone', 'MRR@10, with history']];
  for (const set of ['mtrag-cloud', 'mtrag-govt']) {
    const rows = linesOf(dataFolder, set).map((line) => labelledSchema.parse(line));
    for (const keyed of [false, true]) {
      await Rig.run(async (rig) => {
        const assistant = await rig.assistant(
          keyed ? (await rig.world()).settings : {},
          join(dataFolder, set, 'docs'),
        );
        const scores = await assistant.evaluate(rows, false);
        table.push([
          set,
          keyed ? 'the stand-in' : 'no model',
          scores['mrr@10'].toFixed(3),
          scores.withHistory!['mrr@10'].toFixed(3),
        ]);
      });
    }
  }
  printTable(table);
}
