import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { FakeOpenAi } from './fakes/openai.js';
import { DOCS, openWorld, REFUND } from './rigs/assistant.js';
import { openTelegram } from './rigs/bot.js';
import { runCli, spawnCli } from './rigs/cli.js';
import { writeExamples } from './rigs/doc-examples.js';
import { ROOT } from './rigs/environment.js';
import { closing, tempFolder } from './rigs/scope.js';

function project(files: Record<string, string> = {}) {
  const cwd = tempFolder({
    ...Object.fromEntries(Object.entries(DOCS).map(([name, text]) => [`docs/${name}`, text])),
    ...files,
  });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(ROOT, join(cwd, 'node_modules/askonce'));
  for (const name of ['telegraf', '@langchain']) {
    symlinkSync(join(ROOT, 'node_modules', name), join(cwd, 'node_modules', name));
  }
  return { cwd, examples: writeExamples(cwd) };
}

it('exports one function, and importing it opens, reads and changes nothing', async () => {
  const probe = `import { readdirSync } from 'node:fs';
    const state = () => JSON.stringify([process.env, readdirSync('.'), process.eventNames(), Object.getOwnPropertyNames(globalThis)]);
    const before = state();
    console.log(Object.keys(await import('askonce')), before === state());`;
  const { cwd } = project({ 'probe.mjs': probe, '.env': 'PORT=wrong' });
  expect(await runCli([], {}, { cwd, program: 'probe.mjs' })).toEqual({
    code: 0,
    stdout: "[ 'createAssistant' ] true\n",
    stderr: '',
  });
});

it('has no example in the docs that is not run here', () => {
  expect(project().examples).toEqual(['ask.mjs', 'own-models.mjs', 'bot.mjs', 'retriever.mjs']);
});

it.each(['up', 'frozen', 'killed'])(
  'runs the first example, and then exits by itself, with Redis %s',
  { tags: 'slow' },
  async (state) => {
    const { base, redis } = await openWorld();
    if (state !== 'up') await (state === 'frozen' ? redis.freeze() : redis.kill());
    const { code, stdout } = await runCli([], base, { ...project(), program: 'ask.mjs' });
    expect([code, stdout]).toEqual([0, expect.stringMatching(/5 business days[^]*billing.md/)]);
  },
);

it('runs the example with LangChain models', { tags: 'slow' }, async () => {
  const server = closing(await new FakeOpenAi().listen());
  const { stdout } = await runCli(
    [],
    { openaiBaseUrl: `${server.url}/v1`, openaiApiKey: 'key' },
    { ...project(), program: 'own-models.mjs' },
  );
  expect([stdout, server.take()]).toEqual([
    expect.stringContaining('5 business days'),
    ['embed', 'embed', 'validate', 'generate'],
  ]);
});

it('runs the retriever example', async () => {
  expect((await runCli([], {}, { ...project(), program: 'retriever.mjs' })).stdout).toMatch(
    /^billing.md A refund takes/,
  );
});

it("runs the middleware example, which leaves the host bot's own commands alone", async () => {
  const { base } = await openWorld();
  const { say, press, settings } = await openTelegram();
  spawnCli([], { ...base, ...settings }, { ...project(), program: 'bot.mjs' });
  const answer = await say(1, REFUND);
  expect([answer.text, await press(1, answer, '👍')]).toEqual([
    expect.stringContaining('5 business days'),
    expect.stringContaining('Thank you'),
  ]);
  expect((await say(2, '/ping')).text).toBe('pong');
});
