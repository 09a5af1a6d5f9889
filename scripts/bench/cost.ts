import { appendFileSync, cpSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Assistant } from '../../src/assistant.js';
import { Trace } from '../../src/cache/trace.js';
import { toEvidence } from '../../src/pipeline/prompts.js';
import { shortlist } from '../../src/pipeline/stages/relevancy.js';
import { retrieve } from '../../src/pipeline/stages/retrieval.js';
import type { FakeGemini } from '../../test/fakes/gemini.js';
import { baseline, THRESHOLD, type Design } from './baseline.js';
import { compare, mean, percent, printTable, timed } from './report.js';
import { linesOf, Rig, seeded, type Row } from './rig.js';

const REPLAYED = 2000;

/** The chat calls and tokens that the server has billed since the last look. */
function bill(gemini: FakeGemini): { calls: number; tokens: number } {
  const calls = gemini.calls.splice(0).filter(({ task }) => task !== 'embed');
  return {
    calls: calls.length,
    tokens: calls.reduce((sum, { tokens }) => sum + tokens!.input + tokens!.output, 0),
  };
}

const ours = (assistant: Assistant) => async (question: string) =>
  (await assistant.answer(question, { asker: false })).matched?.text;

export function coldBench(dataFolder: string): Promise<void> {
  return Rig.run(async (rig) => {
    const rows = linesOf(dataFolder, 'aws-docs');
    const { gemini, settings } = await rig.world();
    const assistant = await rig.assistant(settings, join(dataFolder, 'aws-docs/docs'));
    gemini.take();
    gemini.fault = ({ task }) => (task === 'embed' ? undefined : sleep(400, undefined));
    const replay = async (ask: (question: string) => Promise<unknown>) => {
      const times = [];
      for (const { question } of rows) times.push(await timed(() => ask(question)));
      const { calls, tokens } = bill(gemini);
      return { calls: calls / rows.length, tokens: tokens / rows.length, ms: mean(times) };
    };
    const [own, usual] = [await replay(ours(assistant)), await replay(baseline(assistant, 'exact keys'))];
    let validated = 0;
    for (const { question, gold } of rows) {
      const passages = await assistant.services.pipeline.withContext({}, (context) =>
        retrieve(context, context.reader.question(question), new Trace()),
      );
      if (
        shortlist(
          passages.map((passage) => toEvidence(passage)),
          new Set(),
        ).some(({ passage }) => gold!.includes(passage.path))
      ) {
        validated++;
      }
    }
    printTable([
      ['A cold question on aws-docs', 'askonce', 'Baseline', 'Ratio'],
      [
        'Chat calls',
        own.calls.toFixed(2),
        usual.calls.toFixed(2),
        compare('Cold question: chat calls, against the baseline', own.calls, usual.calls),
      ],
      [
        'Tokens',
        own.tokens.toFixed(0),
        usual.tokens.toFixed(0),
        compare('Cold question: tokens, against the baseline', own.tokens, usual.tokens),
      ],
      [
        'Time at 400 ms a call, ms',
        own.ms.toFixed(0),
        usual.ms.toFixed(0),
        compare('Cold question: time, against the baseline', own.ms, usual.ms),
      ],
      ['Right document among those validated', percent(validated, rows.length), '', ''],
    ]);
  });
}

/** Edits pages that no question is about, one at a time, and asks all questions again after each. */
export function editBench(dataFolder: string): Promise<void> {
  return Rig.run(async (rig) => {
    const rows = linesOf(dataFolder, 'aws-docs');
    const { gemini, settings } = await rig.world();
    const docs = rig.folder();
    cpSync(join(dataFolder, 'aws-docs/docs'), docs, { recursive: true });
    const assistant = await rig.assistant(settings, docs);
    const freeAnswers = async () => {
      let free = 0;
      for (const { question } of rows) {
        if ((await assistant.answer(question)).answer.usage.calls === 0) free++;
      }
      gemini.take();
      return free;
    };
    await freeAnswers();
    const pages = readdirSync(docs, { recursive: true, encoding: 'utf8' })
      .filter((path) => path.endsWith('.md') && !rows.some(({ gold }) => gold!.includes(path)))
      .sort();
    const random = seeded(1);
    const counts = [];
    for (let edit = 0; edit < 20; edit++) {
      appendFileSync(
        join(docs, pages[Math.floor(random() * pages.length)]!),
        `\n\nThis page was reviewed, for the ${edit + 2}th time, by its authors.\n`,
      );
      await assistant.ingest([docs]);
      counts.push(await freeAnswers());
    }
    printTable([
      ['After an unrelated edit, 20 times', 'Mean', 'Worst'],
      [
        'Warmed aws-docs questions with no model call',
        percent(mean(counts), rows.length),
        percent(Math.min(...counts), rows.length),
      ],
    ]);
  });
}

/** A page for each group: its name, then its questions that are not replayed, or else those that are. */
export function writePages(folder: string, rows: Row[]): string {
  for (const [at, group] of [...new Set(rows.flatMap((row) => row.group ?? []))].entries()) {
    const inGroup = (some: Row[]) =>
      some.filter((row) => row.group === group).map(({ question }) => question);
    const heldOut = inGroup(rows.slice(REPLAYED));
    writeFileSync(
      join(folder, `${at}.md`),
      `# ${group.replaceAll('_', ' ')}\n\n${(heldOut.length > 0 ? heldOut : inGroup(rows)).join('\n\n')}\n`,
    );
  }
  return folder;
}

export async function replayBench(dataFolder: string): Promise<void> {
  const table: (string | number)[][] = [
    ['Set', 'Design', 'Chat calls', 'Tokens', 'Reused as a paraphrase', 'Of those, wrong'],
  ];
  for (const set of ['banking77', 'covid-q', 'ubuntu-irc']) {
    const all = linesOf(dataFolder, set);
    const rows = all.slice(0, REPLAYED);
    const tokens: Record<string, number> = {};
    await Rig.run(async (rig) => {
      const { gemini, settings } = await rig.world({
        groups: rows.flatMap(({ question, group }) => (group ? [[question, group] as const] : [])),
      });
      const assistant = await rig.assistant(settings, writePages(rig.folder(), all));
      const hashOf = (question: string) => assistant.services.reader.question(question).hash;
      const groups = new Map(rows.map(({ question, group }) => [hashOf(question), group]));
      for (const design of ['askonce', 'exact keys', 'no cache', 'threshold cache'] as (
        Design | 'askonce'
      )[]) {
        const ask = design === 'askonce' ? ours(assistant) : baseline(assistant, design);
        gemini.take();
        let [reused, wrong] = [0, 0];
        for (const { question, group } of rows) {
          const earlier = await ask(question);
          if (earlier === undefined || hashOf(earlier) === hashOf(question)) continue;
          reused++;
          const theirs = groups.get(hashOf(earlier));
          if (group && theirs && theirs !== group) wrong++;
        }
        const billed = bill(gemini);
        tokens[design] = billed.tokens;
        const name =
          design === 'askonce'
            ? design
            : `baseline, ${design === 'threshold cache' ? `cosine ≥ ${THRESHOLD}` : design}`;
        table.push([
          set,
          name,
          billed.calls,
          billed.tokens.toLocaleString('en'),
          percent(reused, rows.length),
          wrong,
        ]);
      }
    });
    compare(`${set}: tokens, against exact keys`, tokens.askonce!, tokens['exact keys']!);
  }
  printTable(table);
}
