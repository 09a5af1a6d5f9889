import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { environmentOf, MAIN } from '../../test/rigs/environment.js';
import { freePort } from '../../test/rigs/ports.js';
import { postQueries } from './load.js';
import { ask, probe, PROBED, questionMaker } from './probe.js';
import { compare, printTable, quantile, timed } from './report.js';
import { linesOf, listening, Rig } from './rig.js';

const BARE_SERVER = `require('node:http').createServer((request, response) => request.resume().on('end', () => {
  response.setHeader('content-type', 'application/json');
  response.end(body);
})).listen(process.env.PORT, '127.0.0.1');
const body = process.env.BODY;`;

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
      ['Cached answers a second, logging and counting on', 'Bare node:http', 'Ratio (aim: 0.5)'],
      [own.toFixed(0), bare.toFixed(0), (own / bare).toFixed(2)],
    ]);
  });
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
      ['Distinct questions', 'Resident, MB (aim: 300)'],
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
