import { text } from 'node:stream/consumers';
import { describe, expect, it } from 'vitest';
import type { SpaceChoice } from '../../../src/knowledge/spaces/filter.js';
import {
  DOCS,
  openAssistant,
  openWorld,
  REFUND,
  RESET,
  RESET_AGAIN,
  UNKNOWN,
  UNKNOWN_AGAIN,
  type TestAssistant,
} from '../../rigs/assistant.js';
import { runCli } from '../../rigs/cli.js';
import { runCommand } from '../../rigs/command.js';
import { API_TOKEN, ROOT } from '../../rigs/environment.js';
import { serveHttp } from '../../rigs/http.js';
import { closing, tempFolder } from '../../rigs/scope.js';

const ZEBRAS = '# Zebras\n\nZebras juggle pineapples on Sundays.';
const WEEK = { days: 7, order: 'asked', limit: 20 } as const;

/** The spaces of each open gap. */
const openGaps = async ({ inbox }: TestAssistant, choice?: SpaceChoice) =>
  (await inbox.gaps(choice)).map(({ spaces }) => spaces.join()).sort();

async function askIn(assistant: TestAssistant, question: string, ...askers: string[][]) {
  await assistant.spaces.create(['a', 'b']);
  for (const space of askers) await assistant.ask(question, { space });
}

async function downvote(assistant: TestAssistant, asked: string, space: string) {
  const { question, answer, spaces } = await assistant.answer(asked, { space });
  const voted = { id: asked + space, kind: answer.kind, question: question!, spaces };
  await assistant.vote(voted, { id: '1', asked: false }, false);
}

describe('gaps', () => {
  it('are kept apart by space, and a taught answer closes those that it serves', async () => {
    const { assistant } = await openWorld();
    await askIn(assistant, UNKNOWN, [], ['a'], ['a'], ['b'], ['b', 'a']);
    await askIn(assistant, UNKNOWN_AGAIN, ['a'], ['b']);
    expect(await openGaps(assistant)).toEqual(['', 'a', 'b', 'b,a']);
    expect(await openGaps(assistant, { space: 'A' })).toEqual(['a', 'b,a']);
    expect(await openGaps(assistant, { space: 'shared' })).toEqual(['']);
    expect(await openGaps(assistant, { within: ['a'] })).toEqual(['', 'a']);

    await assistant.teach(UNKNOWN, 'No.', '7', ['a']);
    expect(await assistant.gaps({ space: 'b' })).toMatchObject([{ asked: 2 }]);
    expect(await openGaps(assistant)).toEqual(['', 'b']);
    await assistant.teach(UNKNOWN, 'Never.', '7');
    expect(await openGaps(assistant)).toEqual([]);
  });

  it('are answered into their own space, and dismissed one at a time', async () => {
    const assistant = await openAssistant();
    const { inbox } = assistant;
    await askIn(assistant, UNKNOWN, [], ['a'], ['b']);
    const idIn = async (space: string) => (await inbox.gaps({ space }))[0]!.id;
    const [a, b, draft] = [await idIn('a'), await idIn('b'), { question: 'Who juggles?', answer: 'Ida.' }];
    expect(await inbox.answerGap(a, draft, '7')).toMatchObject({ spaces: ['a'] });
    await inbox.answerGap(b, { ...draft, spaces: ['a'] }, '7');
    expect(await openGaps(assistant)).toEqual(['', 'b']);
    await inbox.dismissGap(b);
    expect(await openGaps(assistant)).toEqual(['']);
    await expect(inbox.answerGap(b, draft, '7')).rejects.toThrow('Say which space');
  });

  it('close where the documents now answer, also from an answer that another space paid for', async () => {
    const { assistant } = await openWorld();
    await askIn(assistant, UNKNOWN, [], ['a'], ['b']);
    await assistant.ingest([tempFolder({ 'zebras.md': ZEBRAS })], { space: ['a', 'b'] });
    await assistant.ask(UNKNOWN, { space: 'a' });
    await expect.poll(() => openGaps(assistant)).toEqual(['', 'b']);
    expect((await assistant.ask(UNKNOWN, { space: 'b' })).cache).toBe('exact');
    await expect.poll(() => openGaps(assistant)).toEqual(['']);
  });

  it("from a downvote stay open while only another space's documents change", async () => {
    const { assistant } = await openWorld();
    await assistant.spaces.create(['a', 'b']);
    await downvote(assistant, REFUND, 'a');
    const afterIngestInto = async (space: string) => {
      await assistant.ingest([tempFolder({ 'zebras.md': ZEBRAS })], { space });
      await assistant.ask(REFUND, { space: 'a' });
      return openGaps(assistant);
    };
    expect([await afterIngestInto('b'), await afterIngestInto('a')]).toEqual([['a'], []]);
  });
});

it("keeps each space's answers, votes and matched pairs apart, in the log and its CSV", async () => {
  const { assistant } = await openWorld();
  const { inbox } = assistant;
  await assistant.ingest([tempFolder({ 'zebras.md': ZEBRAS })], { space: 'a' });
  await askIn(assistant, UNKNOWN, [], ['b'], ['b']);
  await downvote(assistant, UNKNOWN, 'a');
  await assistant.ask(UNKNOWN);
  expect(await inbox.questions({ ...WEEK, space: 'a' })).toMatchObject([
    { outcome: 'generated', times: 1, votes: { down: 1 }, spaces: ['a'] },
  ]);
  expect(await inbox.questions({ ...WEEK, space: 'b' })).toMatchObject([
    { outcome: 'not-found', times: 2, votes: { down: 0 } },
  ]);
  expect(await inbox.gaps({ space: 'a' })).toMatchObject([
    { given: { answer: expect.stringContaining('Sundays') } },
  ]);
  expect(await text(await inbox.questionsCsv({ ...WEEK, space: 'b' }))).toMatch(
    /"spaces"\r\n[^\r]*,"b"\r\n$/,
  );

  for (const question of [RESET, RESET_AGAIN]) await askIn(assistant, question, ['a'], ['b']);
  await expect.poll(() => assistant.recentMatches()).toHaveLength(2);
  expect(await assistant.recentMatches({ space: 'b' })).toMatchObject([{ matched: RESET, spaces: ['b'] }]);
});

it('splits the figures and the spend among the spaces, across replicas', async () => {
  const { assistant, another } = await openWorld();
  const other = await another();
  await askIn(assistant, REFUND, ['a'], ['b'], ['b']);
  await askIn(other, RESET, [], ['b']);
  await downvote(other, UNKNOWN, 'a');
  await other.services.store.flush();

  const choices = [{}, { space: 'a' }, { space: 'b' }, { space: 'shared' }];
  const [whole, ...parts] = await Promise.all(choices.map((choice) => assistant.stats(choice)));
  expect(parts).toMatchObject([
    { questions: 2, hitRate: 0, hours: expect.toSatisfy((hours) => hours.length > 0) },
    { questions: 3, hitRate: 1, tokens: { spent: 0 }, stages: { response: { hits: 3, misses: 0 } } },
    { questions: 1, hitRate: 0, stages: { response: { hits: 0, misses: 1 } } },
  ]);
  const sum = (kind: 'spent' | 'saved') => parts.reduce((all, { dollars }) => all + dollars![kind], 0);
  expect(Math.min(parts[0]!.dollars!.spent, parts[1]!.dollars!.saved, whole!.ingest.dollars)).toBeGreaterThan(
    0,
  );
  expect(sum('spent') + whole!.ingest.dollars).toBeCloseTo(whole!.dollars!.spent, 9);
  expect(sum('saved')).toBeCloseTo(whole!.dollars!.saved, 9);
  expect(await Promise.all(choices.map((choice) => assistant.inbox.figures(7, choice)))).toMatchObject([
    { questions: 6, answered: 5, votes: { down: 1 } },
    {
      questions: 2,
      answered: 1,
      votes: { down: 1 },
      dollars: { answers: expect.closeTo(parts[0]!.dollars!.spent, 9) },
    },
    { questions: 3, reused: 3, votes: { down: 0 } },
    { questions: 1, answered: 1, votes: { down: 0 } },
  ]);
});

it(
  "gives a space's stats to the terminal, HTTP and the library, and refuses a slip",
  { tags: 'slow' },
  async () => {
    const assistant = await openAssistant({ apiToken: API_TOKEN, host: '127.0.0.1' });
    const { dataDir } = assistant.settings;
    await assistant.ingest([tempFolder(DOCS)]);
    await askIn(assistant, REFUND, [], ['a'], ['a'], ['b']);
    const { port } = closing(await serveHttp(assistant, { port: 0 }));
    const get = async (path: string) =>
      (
        await fetch(`http://127.0.0.1:${port}/${path}`, { headers: { authorization: `Bearer ${API_TOKEN}` } })
      ).json();
    const queries = ['', 'space=a', 'space=a&space=b', 'space=c', 'spaces=a'];
    expect(await Promise.all(queries.map((query) => get(`stats?${query}`)))).toMatchObject([
      { questions: 4 },
      { questions: 2 },
      { questions: 3 },
      { error: 'There is no space named "c".' },
      { error: expect.stringContaining('space') },
    ]);
    expect(await get('dashboard/data?space=c')).toEqual({ error: 'There is no space named "c".' });

    const run = (space: string) => runCommand(['stats', '--space', space], { dataDir });
    expect([await run('a'), await run('c')]).toMatchObject([
      { stdout: expect.stringContaining('Questions: 2') },
      { code: 2 },
    ]);

    const program = `import { createAssistant } from ${JSON.stringify(`${ROOT}/dist/index.js`)};
    const assistant = await createAssistant();
    console.log((await assistant.stats({ space: 'b' })).questions);
    await assistant.stats({ spaces: 'b' }).catch(() => console.log('refused'));
    await assistant.close();`;
    const cwd = tempFolder({ 'stats.mjs': program });
    expect((await runCli([], { dataDir }, { cwd, program: 'stats.mjs' })).stdout).toBe('1\nrefused\n');
  },
);
