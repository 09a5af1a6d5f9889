// Measures shared knowledge on a folder of documents, with the compiled code:
//   npm run build && npx tsx test/knowledge/measure-mirror.ts FOLDER [local|redis]
// Another process ingests a copy of the folder, then edits one page five times. This one mirrors and searches.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, cpSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { pathToFileURL } from 'node:url';
import { createLog } from '../../src/log.js';
import { readSettings } from '../../src/settings.js';
import { sleep } from '../../src/time.js';
import { toUnit } from '../../src/vector.js';
import { redis8Command } from '../rigs/redis-binary.js';
import { RedisServer } from '../rigs/redis-server.js';

const SPACE = 'random/768';
const dist = pathToFileURL(process.env.DIST ?? 'dist').href;
const { openKnowledge }: typeof import('../../src/knowledge/open.js') = await import(
  `${dist}/knowledge/open.js`
);
const { sync }: typeof import('../../src/ingest/sync.js') = await import(`${dist}/ingest/sync.js`);

const randomVector = () => toUnit(Array.from({ length: 768 }, () => Math.random() - 0.5));

async function open(env: NodeJS.ProcessEnv) {
  const settings = readSettings({ ...env, KNOWLEDGE_STORE: 'redis' });
  const log = createLog(settings, { stream: process.stderr, json: false });
  return { settings, ...(await openKnowledge(settings, SPACE, log)) };
}

async function ingestOnRequest(docs: string) {
  const { corpus, settings, share } = await open(process.env);
  const request = {
    sources: [{ name: docs, kind: 'folder' as const, tags: {} }],
    remove: [],
    settings,
    space: SPACE,
  };
  process.on('disconnect', () => process.exit());
  process.on('message', async () => {
    await sync(corpus, request, { embed: async (inputs) => inputs.map(randomVector) });
    await share();
    process.send!({ version: corpus.snapshot().version, at: Date.now() });
  });
  process.send!('ready');
}

async function measure(folder: string, index = 'local') {
  const work = mkdtempSync(join(tmpdir(), 'askonce-'));
  const docs = join(work, 'docs');
  cpSync(folder, docs, { recursive: true });
  const page = readdirSync(docs, { recursive: true, encoding: 'utf8' }).find((path) => path.endsWith('.md'))!;
  const server = await RedisServer.start([], index === 'redis' ? redis8Command() : undefined);
  const env = { ...process.env, REDIS_URL: server.url };
  const writer = fork(import.meta.filename, [docs], { env: { ...env, DATA_DIR: join(work, 'writer') } });
  await once(writer, 'message');
  const replica = await open({ ...env, DATA_DIR: join(work, 'replica'), VECTOR_INDEX: index });
  const search = () =>
    replica.vectors!.search(randomVector(), { k: 20 }).catch(() => sleep(20).then(() => undefined));
  await search();

  for (let round = 0; round <= 5; round++) {
    appendFileSync(join(docs, page), `\nEdit ${round}.\n`);
    await server.call('CONFIG', 'RESETSTAT');
    const stalls = monitorEventLoopDelay({ resolution: 1 });
    stalls.enable();
    writer.send('ingest');
    const [{ version, at }] = await once(writer, 'message');
    while (replica.corpus.snapshot().version !== version) await sleep(10);
    const mirroredMs = Date.now() - at;
    while (!(await search()));
    const searchableMs = Date.now() - at;
    await sleep(1000);
    const longestStallMs = Math.round(stalls.max / 1e6);
    stalls.disable();
    const info = await server.call<string>('INFO');
    const [sent, memory] = [/total_net_input_bytes:(\d+)/, /used_memory:(\d+)/].map((field) =>
      Math.round(Number(field.exec(info)![1]) / 1000),
    );
    const { passages } = replica.corpus.snapshot();
    console.log(
      JSON.stringify({
        round,
        passages,
        mirroredMs,
        searchableMs,
        longestStallMs,
        sentKb: sent,
        redisKb: memory,
      }),
    );
  }
  writer.disconnect();
  await Promise.all([once(writer, 'exit'), replica.close()]);
  await server.close();
  rmSync(work, { recursive: true });
}

await (process.send && process.env.DATA_DIR
  ? ingestOnRequest(process.argv[2]!)
  : measure(process.argv[2]!, process.argv[3]));
