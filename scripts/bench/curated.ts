import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { evidenceFor } from '../../src/community/evidence.js';
import { sha256 } from '../../src/platform/hash.js';
import { API_TOKEN } from '../../test/rigs/environment.js';
import { ask, probe, PROBED, questionMaker } from './probe.js';
import { printTable } from './report.js';
import { linesOf, Rig } from './rig.js';

const ANSWERS = 5000;
const SPACES = ['cards', 'wallet', 'loans', 'staff'];

/** The processor time of a service with aws-docs and thousands of curated answers, a fifth of them in spaces. */
export function curatedBench(dataFolder: string): Promise<void> {
  return Rig.run(async (rig) => {
    const docsPath = join(dataFolder, 'aws-docs/docs');
    const settings = { ...(await rig.world()).settings, docsPath };
    const questionOf = questionMaker(dataFolder);
    const replies = linesOf<{ reply: string }>(dataFolder, 'mtrag-replies', 'replies.jsonl');
    const earlier = await rig.assistant(settings, docsPath);
    const { keywords, spaces } = earlier.services.knowledge;
    for (const name of SPACES) await spaces.create(name);
    const records = Array.from({ length: ANSWERS }, (_, n) => {
      const [question, space] = [questionOf(n), SPACES.slice(n % 20, (n % 20) + 1)];
      const evidence = evidenceFor(keywords, question, spaces.scopeOf({ space }));
      const answer = replies[n % replies.length]!.reply.slice(0, 500);
      const value = { question, answer, by: '1', at: n + 1, evidence, spaces: space };
      return { kind: 'curated', key: sha256(n), value, changedAt: Date.now() };
    });
    await earlier.importData(JSON.stringify({ askonce: 'export', format: 1, records, uploads: [] }));
    await earlier.close();

    const { port, child } = await rig.service(settings, PROBED);
    let [spent, asked] = [0, ANSWERS];
    const table = [[`With ${ANSWERS} curated answers`, 'Processor time, ms']];
    const measure = async (name: string, work?: () => Promise<unknown>) => {
      await work?.();
      const { cpuMs } = await probe(child);
      table.push([name, (cpuMs - spent).toFixed(0)]);
      spent = cpuMs;
    };
    const untilIdle = async () => {
      for (let busy = true; busy;) {
        const before = await probe(child);
        await sleep(3000);
        busy = (await probe(child)).cpuMs - before.cpuMs > 150;
      }
    };
    const askInEachSpace = async () => {
      for (const space of SPACES) await ask(port, questionOf(asked++), space);
    };
    await measure('starting, until it is healthy');
    await measure('the first curated answer', () => ask(port, questionOf(4)));
    await measure('the first new question', () => ask(port, questionOf(asked++)));
    await measure('the rest of the work in the background', untilIdle);
    await measure('a new question in each of four spaces', askInEachSpace);
    await measure('teaching an answer, and the next two seconds', async () => {
      const response = await fetch(`http://127.0.0.1:${port}/dashboard/curated/add`, {
        method: 'POST',
        headers: { authorization: `Bearer ${API_TOKEN}`, 'content-type': 'application/json' },
        body: JSON.stringify({ question: 'Where is my card?', answer: 'On its way.' }),
      });
      if (!response.ok) throw new Error(await response.text());
      await sleep(2000);
    });
    await measure('a new question in each space after that', askInEachSpace);
    printTable(table);
  });
}
