import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SECOND } from '../../src/platform/time.js';
import { FakeGemini } from '../../test/fakes/gemini.js';
import type { Call } from '../../test/fakes/model-server.js';
import { printTable } from './report.js';
import { linesOf, Rig } from './rig.js';

const hangs = (which: (call: Call) => boolean): Partial<FakeGemini> => ({
  fault: (call) => (which(call) ? 'hang' : undefined),
});
const takes = (seconds: number): Partial<FakeGemini> => ({
  fault: ({ task }) => (task === 'embed' ? undefined : sleep(seconds * SECOND, undefined)),
});

const STATES: Record<string, Partial<FakeGemini>> = {
  'Every call hangs': hangs(() => true),
  'The chat model hangs': hangs(({ task }) => task !== 'embed'),
  'Only the writing hangs': hangs(({ task }) => task === 'generate'),
  'Only the validation hangs': hangs(({ task }) => task === 'validate'),
  'Only the embedding hangs': hangs(({ task }) => task === 'embed'),
  'A chat call takes 7 s': takes(7),
  'A chat call takes 5 s, one at a time': { ...takes(5), limits: { oneAtATime: true } },
  'The writer sends 24 characters every 3 s': { betweenPieces: () => sleep(3 * SECOND) },
};
const QUESTIONS = 4;
const APART_MS = 3 * SECOND;

/** New questions at the default deadlines, each time to a bot that has not yet seen the model fail. */
export async function slowModelsBench(dataFolder: string): Promise<void> {
  const questions = linesOf(dataFolder, 'xquad-en').slice(0, QUESTIONS);
  const table = [['State of the model', 'First answer, s', 'Slowest, s', 'Kinds of answer']];
  for (const [state, behaviour] of Object.entries(STATES)) {
    await Rig.run(async (rig) => {
      const gemini = rig.own(await new FakeGemini().listen());
      const settings = { geminiApiKey: 'bench', geminiBaseUrl: gemini.url };
      const assistant = await rig.assistant(settings, join(dataFolder, 'xquad-en/docs'));
      Object.assign(gemini, behaviour);
      const answers = await Promise.all(
        questions.map(async ({ question }, at) => {
          await sleep(at * APART_MS);
          return (await assistant.answer(question)).answer;
        }),
      );
      const seconds = answers.map(({ ms }) => ms / SECOND);
      const kinds = [...new Set(answers.map(({ kind }) => kind))].join(', ');
      table.push([state, seconds[0]!.toFixed(1), Math.max(...seconds).toFixed(1), kinds]);
    });
  }
  printTable(table);
}
