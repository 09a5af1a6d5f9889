import { execFileSync } from 'node:child_process';
import { cpus, totalmem } from 'node:os';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { redisCommand } from '../../test/rigs/setup/redis-binary.js';
import { writeChart } from './report.js';

type Bench = (dataFolder: string) => Promise<void>;

const BENCHES: Record<string, () => Promise<Bench>> = {
  'cache-read': async () => (await import('./cache-read.js')).cacheReadBench,
  ingest: async () => (await import('./ingest.js')).ingestBench,
  growth: async () => (await import('./growth/index.js')).growthBench,
  cold: async () => (await import('./cost.js')).coldBench,
  replay: async () => (await import('./cost.js')).replayBench,
  days: async () => (await import('./days.js')).daysBench,
  daily: async () => (await import('./daily.js')).dailyBench,
  edit: async () => (await import('./cost.js')).editBench,
  whole: async () => (await import('./answers.js')).wholeBench,
  check: async () => (await import('./answers.js')).checkBench,
  unasked: async () => (await import('./unasked.js')).unaskedBench,
  scams: async () => (await import('./scams.js')).scamsBench,
  guards: async () => (await import('./matching.js')).guardsBench,
  pool: async () => (await import('./matching.js')).poolBench,
  'follow-ups': async () => (await import('./matching.js')).followUpBench,
  retrieval: async () => (await import('./retrieval.js')).retrievalBench,
  translations: async () => (await import('./translations.js')).translationsBench,
  'partly-embedded': async () => (await import('./quotas.js')).partlyEmbeddedBench,
  quota: async () => (await import('./quotas.js')).quotaBench,
  search: async () => (await import('./search.js')).searchBench,
  http: async () => (await import('./serving.js')).httpBench,
  outage: async () => (await import('./serving.js')).outageBench,
  'slow-models': async () => (await import('./slow-models.js')).slowModelsBench,
  stall: async () => (await import('./stall.js')).stallBench,
  curated: async () => (await import('./curated.js')).curatedBench,
  mirror: async () => (await import('./mirror.js')).mirrorBench,
  memory: async () => (await import('./serving.js')).memoryBench,
  files: async () => (await import('./files.js')).filesBench,
  commands: async () => (await import('./commands.js')).commandsBench,
  soak: async () => (await import('./soak.js')).soakBench,
};

const { values, positionals } = parseArgs({ allowPositionals: true, options: { chart: { type: 'string' } } });
const [folder, ...named] = positionals;
if (!folder || named.some((name) => !Object.hasOwn(BENCHES, name))) {
  console.error(
    `Usage: npm run bench -- <data folder> [${Object.keys(BENCHES).join('|')}]... [--chart file.svg]`,
  );
  process.exit(2);
}

const from = (path: string) => resolve(process.env.INIT_CWD ?? '', path);
const redisVersion = /v=(\S+)/.exec(execFileSync(redisCommand(), ['--version'], { encoding: 'utf8' }))?.[1];
console.log(
  `${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.version}, Redis ${redisVersion}.`,
);
console.log('Every model here is a stand-in: the figures show plumbing and cost, never answer quality.');
for (const name of named.length > 0 ? named : Object.keys(BENCHES)) {
  console.log(`\n## ${name}`);
  await (
    await BENCHES[name]!()
  )(from(folder));
}
if (values.chart) writeChart(from(values.chart));
