import { execFileSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { API_TOKEN, environmentOf, MAIN } from '../../test/rigs/environment.js';
import { freePort } from '../../test/rigs/ports.js';
import { postQueries } from './load.js';
import { compare, printTable, quantile, timed } from './report.js';
import { linesOf, listening, Rig } from './rig.js';

const BARE_SERVER = `require('node:http').createServer((request, response) => request.resume().on('end', () => {
  response.setHeader('content-type', 'application/json');
  response.end(body);
})).listen(process.env.PORT, '127.0.0.1');
const body = process.env.BODY;`;

/** Loaded into the service: on each message it reports its memory, and its longest stall since the last. */
const PROBE = `import { monitorEventLoopDelay } from 'node:perf_hooks';
const delay = monitorEventLoopDelay({ resolution: 1 });
delay.enable();
process.on('message', () => {
  process.send({ megabytes: process.memoryUsage.rss() / 1e6, stallMs: delay.max / 1e6 });
  delay.reset();
});`;
const PROBED = ['--import', `data:text/javascript,${encodeURIComponent(PROBE)}`];

async function probe(child: ChildProcess): Promise<{ megabytes: number; stallMs: number }> {
  child.send('report');
  return (await once(child, 'message'))[0];
}

async function ask(port: number, query: string): Promise<string> {
  const request = {
    method: 'POST',
    headers: { authorization: `Bearer ${API_TOKEN}` },
    body: JSON.stringify({ query }),
  };
  return (await fetch(`http://127.0.0.1:${port}/query`, request)).text();
}

export function httpBench(dataFolder: string): Promise<void> {
  return Rig.run(async (rig) => {
    const questions = linesOf(dataFolder, 'aws-docs').map(({ question }) => question);
    const { port } = await rig.service({
      ...(await rig.world()).settings,
      docsPath: join(dataFolder, 'aws-docs/docs'),
    });
    const bodies = [];
    for (const question of questions) bodies.push(await ask(port, question));
    const barePort = await freePort();
    rig.spawn(['-e', BARE_SERVER], {
      PORT: String(barePort),
      BODY: bodies.sort((a, b) => a.length - b.length)[bodies.length >> 1]!,
    });
    await listening(barePort);
    const rates: [number[], number[]] = [[], []];
    for (let round = 0; round < 7; round++) {
      for (const [at, target] of [port, barePort].entries()) {
        rates[at]!.push(
          40_000_000 /
            (await timed(() => postQueries(target, 40_000, 32, (n) => questions[n % questions.length]!))),
        );
      }
    }
    const [own, bare] = rates.map((all) => quantile(all, 0.5)) as [number, number];
    compare('Cached answer over HTTP: time, against bare node:http', 1 / own, 1 / bare);
    printTable([
      ['Cached answers a second, logging and counting on', 'Bare node:http', 'Ratio'],
      [own.toFixed(0), bare.toFixed(0), (own / bare).toFixed(2)],
    ]);
  });
}

/** Distinct questions, each about two words that stand in the documents' file names. */
function questionMaker(dataFolder: string): (n: number) => string {
  const names = readdirSync(join(dataFolder, 'aws-docs/docs'), { recursive: true, encoding: 'utf8' });
  const words = [
    ...new Set(
      names
        .sort()
        .join(' ')
        .match(/\b[a-z]{4,}\b/g),
    ),
  ];
  return (n) =>
    `What is the ${words[n % words.length]} of ${words[(Math.floor(n / words.length) + 7 * n) % words.length]}?`;
}

/** The longest of the benchmarks by far, so it reports as it goes. */
export function memoryBench(dataFolder: string): Promise<void> {
  return Rig.run(async (rig) => {
    const { gemini, settings } = await rig.world({}, [
      '--maxmemory',
      '1gb',
      '--maxmemory-policy',
      'volatile-lru',
    ]);
    const forgetting = setInterval(() => gemini.take(), 500);
    rig.own({ close: () => clearInterval(forgetting) });
    const { port, child } = await rig.service(
      { ...settings, docsPath: join(dataFolder, 'aws-docs/docs') },
      PROBED,
    );
    const table = [
      ['Distinct questions', 'Resident, MB'],
      [0, (await probe(child)).megabytes.toFixed(0)],
    ];
    const questionOf = questionMaker(dataFolder);
    const step = 10_000;
    for (let asked = 0; asked < 100_000; asked += step) {
      await postQueries(port, step, 8, (n) => questionOf(asked + n));
      table.push([(asked + step).toLocaleString('en'), (await probe(child)).megabytes.toFixed(0)]);
      console.error(table.at(-1)!.join(' questions, MB: '));
    }
    printTable(table);
  });
}

/** Serves new questions one at a time while the background sync takes in an edit of every page. */
export function stallBench(dataFolder: string): Promise<void> {
  return Rig.run(async (rig) => {
    const docsPath = rig.folder();
    cpSync(join(dataFolder, 'aws-docs/docs'), docsPath, { recursive: true });
    const { port, child } = await rig.service(
      { ...(await rig.world()).settings, docsPath, syncInterval: 5 },
      PROBED,
    );
    const questionOf = questionMaker(dataFolder);
    const table = [['While serving', 'Longest stall, ms']];
    let asked = 0;
    const serveUntil = async (phase: string, done: () => Promise<boolean> | boolean) => {
      do await Promise.all([ask(port, questionOf(asked++)), sleep(50)]);
      while (!(await done()) && asked < 3000);
      table.push([asked < 3000 ? phase : `${phase} (unfinished)`, (await probe(child)).stallMs.toFixed(0)]);
    };
    await probe(child);
    await serveUntil('the first 20 questions', () => asked >= 20);
    await serveUntil('the next 100', () => asked >= 120);
    for (const path of readdirSync(docsPath, { recursive: true, encoding: 'utf8' }).filter((name) =>
      name.endsWith('.md'),
    )) {
      appendFileSync(join(docsPath, path), `\n\nThe zebra reviewed this page.\n`);
    }
    await serveUntil('a sync of 1,000 edited pages', async () =>
      (await ask(port, 'Who is the zebra?')).includes('zebra reviewed'),
    );
    printTable(table);
  });
}

/** What a question pays for each fault, at the default deadline. */
export function outageBench(dataFolder: string): Promise<void> {
  return Rig.run(async (rig) => {
    const { redis, gemini, settings } = await rig.world();
    const assistant = await rig.assistant(
      { ...settings, redisTimeoutMs: undefined },
      join(dataFolder, 'xquad-en/docs'),
    );
    const questions = linesOf(dataFolder, 'xquad-en').map(({ question }) => question);
    const table = [['State', 'Slowest of 10 new questions, ms', 'Kind of answer']];
    const measure = async (state: string, count = 10) => {
      const answers = [];
      for (const question of questions.splice(0, count)) {
        answers.push((await assistant.answer(question, { chat: question })).answer);
      }
      const slowest = answers.sort((a, b) => b.ms - a.ms)[0]!;
      table.push([state, slowest.ms.toFixed(0), slowest.kind]);
    };
    await measure('warming up', 30).then(() => table.pop());
    await measure('All up');
    redis.freeze();
    await measure('Redis frozen');
    await redis.restart();
    await assistant.services.redis.comesUp(10_000);
    await redis.kill();
    await measure('Redis killed');
    gemini.fault = () => 'overloaded';
    await measure('Gemini answers 503');
    gemini.fault = () => undefined;
    await sleep(6000);
    await measure('recovering').then(() => table.pop());
    gemini.fault = () => 'hang';
    await measure('Gemini hangs');
    printTable(table);

    const starts = [];
    for (let n = 0; n < 20; n++) {
      starts.push(
        await timed(() => execFileSync(process.execPath, [MAIN, '--version'], { env: environmentOf({}) })),
      );
    }
    printTable([['`askonce --version`, median ms'], [quantile(starts, 0.5).toFixed(0)]]);
  });
}
