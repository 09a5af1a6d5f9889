import { appendFileSync, cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { MAX_ENTRIES } from '../../src/community/inbox/log-entry.js';
import { MAX_QUESTION_LENGTH } from '../../src/pipeline/question/reader.js';
import { MINUTE } from '../../src/platform/time.js';
import { API_TOKEN } from '../../test/rigs/environment.js';
import { RedisServer } from '../../test/rigs/redis-server.js';
import { ask, probe, PROBED, questionMaker } from './probe.js';
import { printTable } from './report.js';
import { linesOf, Rig } from './rig.js';

const GAPS = 2000;

export async function stallBench(dataFolder: string): Promise<void> {
  await whileSyncing(dataFolder);
  await onTheDashboard(dataFolder);
}

/** Serves new questions one at a time while the background sync takes in an edit of every page. */
function whileSyncing(dataFolder: string): Promise<void> {
  return Rig.run(async (rig) => {
    const docsPath = rig.folder();
    cpSync(join(dataFolder, 'aws-docs/docs'), docsPath, { recursive: true });
    const { port, child } = await rig.service(
      { ...(await rig.world()).settings, docsPath, syncInterval: 5 },
      PROBED,
    );
    const questionOf = questionMaker(dataFolder);
    const table = [['While serving', 'Longest stall, ms (aim: under 250)']];
    let asked = 0;
    const serveUntil = async (phase: string, done: () => Promise<boolean> | boolean, nth = questionOf) => {
      do await Promise.all([ask(port, nth(asked++)), sleep(50)]);
      while (!(await done()) && asked < 3000);
      table.push([asked < 3000 ? phase : `${phase} (unfinished)`, (await probe(child)).stallMs.toFixed(0)]);
    };
    await probe(child);
    await serveUntil('the first 20 questions', () => asked >= 20);
    await serveUntil('the next 100', () => asked >= 120);
    const longest = (n: number) =>
      Array.from({ length: 200 }, (_, at) => questionOf(200 * n + at))
        .join(' ')
        .slice(0, MAX_QUESTION_LENGTH);
    await serveUntil('20 of the greatest length', () => asked >= 140, longest);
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

/** The operator uses the dashboard of a bot whose question log and list of gaps are full. */
function onTheDashboard(dataFolder: string): Promise<void> {
  return Rig.run(async (rig) => {
    const redis = rig.own(await RedisServer.start());
    const docsPath = join(dataFolder, 'aws-docs/docs');
    const settings = { redisUrl: redis.url, dataDir: rig.folder(), docsPath };
    const earlier = await rig.assistant(settings, docsPath);
    const { activity, gaps, reader } = earlier.services;
    const questions = linesOf(dataFolder, 'banking77').map(({ question }) => reader.question(question));
    await activity.log.store.import(
      Array.from({ length: MAX_ENTRIES }, (_, n) => ({
        id: String(n),
        at: Date.now() - n * MINUTE,
        hash: questions[n % questions.length]!.hash,
        type: 'question',
        question: questions[n % questions.length]!.text,
        answer: 'An answer of about one kilobyte. '.repeat(30),
        sources: [{ title: 'A page', path: 'page.md' }],
        outcome: 'generated',
        cache: 'none',
        times: 1,
      })),
    );
    for (const question of questions.slice(0, GAPS)) await gaps.record(question, [], 'not-found');
    await earlier.close();

    const { port, child } = await rig.service(settings, PROBED);
    const table = [['On the dashboard', 'Longest stall, ms', 'Time, ms']];
    const measure = async (action: string, path: string, body?: object) => {
      await probe(child);
      const started = performance.now();
      const response = await fetch(`http://127.0.0.1:${port}/dashboard/${path}`, {
        headers: { authorization: `Bearer ${API_TOKEN}`, 'content-type': 'application/json' },
        ...(body && { method: 'POST', body: JSON.stringify(body) }),
      });
      const text = await response.text();
      if (!response.ok) throw new Error(`${path}: ${text}`);
      const ms = performance.now() - started;
      await sleep(10);
      table.push([action, (await probe(child)).stallMs.toFixed(0), ms.toFixed(0)]);
    };
    await measure('opening it', 'data');
    await measure('the most asked questions', 'questions?days=30&order=asked');
    await measure('a search of the log', 'questions?days=30&search=zebra');
    await measure('the log as CSV', 'questions.csv?days=30');
    await measure('teaching an answer', 'curated/add', {
      question: 'Where is my card?',
      answer: 'On its way.',
    });
    printTable(table);
  });
}
